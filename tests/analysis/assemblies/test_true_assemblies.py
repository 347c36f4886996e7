"""`variants` with `assemblies`, on simulated molecules whose edits are known."""

import random

import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from molecules import (
    edit_of,
    is_the_same_circle,
    masked,
    on_either_strand,
    rotated,
    tail_of,
    with_edits,
    with_variants,
)

from nearalign import variants

NEAR = 22  # letters, which is more than a landmark has
EDITS = [
    ("substitution", 1),
    *[(kind, size) for kind in ("deletion", "insertion") for size in (1, 7, 40, 300, 2000)],
    *[("duplication", size) for size in (3, 15, 60, 400)],
    *[("inversion", size) for size in (40, 90, 700)],
]


def by_sample(reference, assemblies, **options):
    """Return the summary and the variants of each."""
    found = variants(reference, assemblies, assemblies=True, **options)
    return [(row, [variant for variant in found if variant.sample == row.sample]) for row in found.summary]


def some_edits(generator, reference, count):
    """They lie well apart, and are of every kind."""
    room = len(reference) // count
    edits = []
    for start in range(0, room * count, room):
        kind = generator.choice(["substitution", "deletion", "insertion", "duplication", "inversion"])
        size = generator.randint(40 if kind == "inversion" else 1, generator.choice([45, room - 200]))
        edits.append(edit_of(generator, reference, kind, start + 100, size))
    return edits


@pytest.mark.parametrize(("kind", "size"), EDITS)
def test_a_circle_is_the_same_from_every_start_near_its_edit_and_on_both_strands(kind, size):
    generator = random.Random(f"{kind} {size}")
    reference = random_letters(generator, 900 + (0 if kind == "insertion" else size))
    edit = edit_of(generator, reference, kind, 400, size)
    clone = edit.applied_to(reference)
    junctions = {edit.start, edit.start + len(edit.new) // 2, edit.start + len(edit.new)}
    starts = sorted({junction + step for junction in junctions for step in range(-NEAR, NEAR + 1)})
    assemblies = [rotated(clone, start) for start in starts]
    if kind == "duplication" and size >= 20:
        # Opened between its two copies, it is letter for letter the reference with an assembler's overlap.
        with_an_overlap = [each for each in assemblies if each in 3 * reference]
        assert 1 <= len(with_an_overlap) < 10
        assemblies = [each for each in assemblies if each not in with_an_overlap]
    assemblies += map(reverse_complement, assemblies.copy())

    results = by_sample(reference, assemblies, circular=True)
    assert len({(summary[1:], *(variant[1:] for variant in found)) for summary, found in results}) == 1
    summary, (variant,) = results[0]
    assert edit.is_reported_as(variant)
    assert (summary.verdict, summary.covered, summary.copies) == ("differs", 1, 1)
    assert is_the_same_circle(with_variants(reference, [variant], is_circular=True), clone)


@pytest.mark.parametrize(
    ("kind", "size"), [("substitution", 1), ("deletion", 50), ("duplication", 9), ("inversion", 80)]
)
def test_the_origin_of_the_reference_only_moves_a_variant(kind, size):
    generator = random.Random(kind)
    reference = random_letters(generator, 900)
    edit = edit_of(generator, reference, kind, 400, size)
    clone = edit.applied_to(reference)
    seen = set()
    for origin in range(edit.start - 3, edit.end + 4, 1 + size // 20):
        (variant,) = variants(rotated(reference, origin), clone, circular=True, assemblies=True)
        seen.add(((variant.start + origin) % 900, variant.ref, variant.alt, variant.kind))
    assert len(seen) == 1


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
@pytest.mark.parametrize("seed", range(8))
def test_the_variants_are_the_edits_and_give_the_assembly_back(seed, circular):
    generator = random.Random(seed)
    reference = random_letters(generator, 3000)
    edits = some_edits(generator, reference, 5)
    molecule = with_edits(reference, edits)
    assembly = on_either_strand(generator, rotated(molecule, generator.randrange(3000) * circular))
    ((summary, found),) = by_sample(reference, [assembly], circular=circular)
    assert len(found) == len(edits)
    assert all(edit.is_reported_as(variant) for edit, variant in zip(edits, found, strict=True))
    rebuilt = with_variants(reference, found, circular)
    assert is_the_same_circle(rebuilt, molecule) if circular else rebuilt == molecule
    assert summary.covered == 1


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
@pytest.mark.parametrize("seed", range(4))
def test_masking_an_assembly_makes_no_variant(seed, circular):
    """A run of N may also be too long or too short, as in a scaffold."""
    generator = random.Random(seed)
    reference = random_letters(generator, 1500)
    edits = [
        edit_of(generator, reference, kind, start, 6)
        for kind, start in [("substitution", 300), ("deletion", 700), ("insertion", 1100)]
    ]
    molecule = with_edits(reference, edits)
    assemblies = []
    for _ in range(40):
        start = generator.choice([0, 300, 700, 1100, 1400]) + generator.randint(0, 30)
        length = generator.choice([10, 25, 100, 400])
        start = max(0, start - generator.choice([0, length, length + 30]))
        assembly = masked(molecule, start, length)
        assembly = assembly.replace("N" * 10, "N" * generator.choice([10, 10, 11, 60]), 1)
        assemblies.append(on_either_strand(generator, assembly))

    results = by_sample(reference, assemblies, circular=circular)
    for summary, found in results:
        assert summary.covered < 1
        assert summary.verdict == ("differs" if found else "incomplete")
        for variant in found:
            assert any(edit.is_reported_as(variant) for edit in edits)
            assert "N" not in variant.alt
    assert sum(len(found) for _, found in results) > 60


@pytest.mark.parametrize("kind", ["poly-A", "poly-G", "adapter", "random"])
def test_a_tail_on_an_assembly_is_no_variant_but_has_no_place(kind):
    generator = random.Random(kind)
    reference = random_letters(generator, 1000) + "A" * 30 + random_letters(generator, 200) + "G" * 25
    assemblies = [reference[: generator.randint(500, 900)] + tail_of(generator, kind) for _ in range(40)]
    found = variants(reference, [on_either_strand(generator, each) for each in assemblies], assemblies=True)
    assert list(found) == []
    assert all(found.unplaced.values())
    assert {row.verdict for row in found.summary} == {"differs"}


@pytest.mark.parametrize("copies", [2, 3, 5])
def test_each_copy_of_a_multimer_counts_as_a_read(copies):
    generator = random.Random(copies)
    reference = random_letters(generator, 1000)
    in_all = edit_of(generator, reference, "substitution", 200)
    in_one = edit_of(generator, reference, "deletion", 600, 30)
    multimer = with_edits(reference, [in_all, in_one]) + (copies - 1) * in_all.applied_to(reference)
    assemblies = [on_either_strand(generator, rotated(multimer, start)) for start in range(3, len(multimer), 100)]
    for summary, (first, second) in by_sample(reference, assemblies, circular=True):
        assert (summary.copies, summary.reads, summary.verdict) == (copies, copies, "differs")
        assert in_all.is_reported_as(first)
        assert in_one.is_reported_as(second)
        assert (first.reads, first.depth, second.reads, second.depth) == (copies, copies, 1, copies)


def test_a_perfect_dimer_differs():
    reference = random_letters(random.Random(1), 800)
    ((summary, found),) = by_sample(reference, [rotated(2 * reference, 123)], circular=True)
    assert (summary.copies, summary.verdict, found) == (2, "differs", [])


@pytest.mark.parametrize("overlap", [20, 55, 127, 600])
def test_an_assemblers_overlap_is_no_difference_but_gets_a_note(overlap, caplog):
    caplog.set_level("INFO", "nearalign")
    generator = random.Random(overlap)
    reference = random_letters(generator, 1500)
    edit = edit_of(generator, reference, "substitution", 700)
    circles = [rotated(reference, 300), *(rotated(edit.applied_to(reference), start) for start in (0, 695, 701))]
    assemblies = [on_either_strand(generator, circle + circle[:overlap]) for circle in circles]
    (good, nothing), *clones = by_sample(reference, assemblies, circular=True)
    assert (good.verdict, good.copies, nothing) == ("identical", 1, [])
    for _, (variant,) in clones:
        assert edit.is_reported_as(variant)
        assert (variant.reads, variant.depth) == (1, 1)
    assert caplog.text.count(f"repeats its first {overlap} letters") == 4


def test_a_deletion_in_a_repeat_is_found_when_the_circle_starts_there():
    generator = random.Random(2)
    before, after = random_letters(generator, 500) + "C", "G" + random_letters(generator, 500)
    clone = before + "A" * 87 + after
    assemblies = [rotated(clone, start) for start in range(495, 595, 7)]
    for _, (variant,) in by_sample(before + "A" * 120 + after, assemblies, circular=True):
        assert (variant.start, variant.end, variant.shift) == (502, 621, -33)


@pytest.mark.parametrize("position", [0, 1, 2, 4, 295, 297, 298, 299])
def test_a_substitution_at_an_end_is_not_clipped(position):
    generator = random.Random(position)
    reference = random_letters(generator, 300)
    edit = edit_of(generator, reference, "substitution", position)
    assembly = edit.applied_to(reference)
    for summary, (variant,) in by_sample(reference, [assembly, reverse_complement(assembly)]):
        assert (variant.start, variant.alt, summary.covered) == (position + 1, edit.new, 1)


def test_an_inversion_of_most_of_a_straight_assembly():
    generator = random.Random(3)
    reference = random_letters(generator, 3000)
    kinds = [("substitution", 299), ("inversion", 600), ("substitution", 2799)]
    edits = [edit_of(generator, reference, kind, start, 1800) for kind, start in kinds]
    assembly = with_edits(reference, edits)
    for _, found in by_sample(reference, [assembly, reverse_complement(assembly)]):
        assert all(edit.is_reported_as(variant) for edit, variant in zip(edits, found, strict=True))


def test_letters_that_are_out_of_order_are_named():
    reference = random_letters(random.Random(4), 2000)
    found = variants(reference, [reference[1500:] + reference[:1500]], assemblies=True)
    ((start, end, fits),) = found.unplaced["read1"]
    assert (start, end, fits) == (1, 500, ("reference", 1501, 2000, "+"))
    assert found.summary[0].verdict == "differs"


def test_each_assembly_goes_to_its_own_reference():
    generator = random.Random(5)
    backbone = random_letters(generator, 900)
    maps = [backbone + random_letters(generator, 300) for _ in range(3)]
    assemblies = [rotated(maps[2], 50), reverse_complement(maps[0]), random_letters(generator, 1200), "N" * 50]
    found = variants(maps, assemblies, circular=True, assemblies=True)
    assert [(row.a, row.verdict) for row in found.summary] == [
        ("reference3", "identical"),
        ("reference1", "identical"),
        (None, "unaligned"),
        (None, "unaligned"),
    ]


def test_workers_give_the_same():
    generator = random.Random(6)
    reference = random_letters(generator, 1500)
    assemblies = [with_edits(reference, some_edits(generator, reference, 3)) for _ in range(6)]
    found = variants(reference, assemblies, circular=True, assemblies=True, jobs=2)
    assert list(found) == list(variants(reference, assemblies, circular=True, assemblies=True))
    assert "inversion" in {variant.kind for variant in found}


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_a_run_of_n_inside_an_inversion_is_not_covered(circular):
    generator = random.Random(7)
    reference = random_letters(generator, 2000)
    edit = edit_of(generator, reference, "inversion", 600, 800)
    found = variants(reference, masked(edit.applied_to(reference), 700, 100), assemblies=True, circular=circular)
    assert [edit.is_reported_as(variant) for variant in found] == [True]
    assert (found.not_covered, found.unplaced) == ({"read": {"reference": [(1201, 1300)]}}, {"read": []})


def test_two_copies_head_to_head_differ_from_any_start():
    reference = random_letters(random.Random(8), 700)
    assemblies = [rotated(reference + reverse_complement(reference), start) for start in range(0, 1400, 67)]
    results = by_sample(reference, assemblies, circular=True)
    assert {(summary.verdict, *(variant.shift for variant in found)) for summary, found in results} == {
        ("differs", 700)
    }


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_foreign_letters_in_place_of_the_reference_s_are_one_variant(circular):
    generator = random.Random(9)
    reference = random_letters(generator, 3000)
    inserts = [random_letters(generator, generator.randint(200, 900)) for _ in range(30)]
    assemblies = [reference[:1000] + insert + reference[1700:] for insert in inserts]
    for assembly, (_, found) in zip(assemblies, by_sample(reference, assemblies, circular=circular), strict=True):
        assert [variant.kind for variant in found] == ["complex"]
        assert with_variants(reference, found) == assembly


def test_the_letters_of_a_distant_relative_are_not_foreign():
    generator = random.Random(10)
    reference = random_letters(generator, 2000)
    relative = list(reference)
    for index in range(500, 1500, 8):
        relative[index] = reverse_complement(reference[index])
    relative[1203:1203] = random_letters(generator, 150)
    del relative[703:803]
    found = list(variants(reference, ["".join(relative)], assemblies=True))
    assert [variant.shift for variant in found if variant.shift] == [-100, 150]
    assert sum(variant.kind == "substitution" for variant in found) >= 108  # of 113, since a gap may take in one or two
