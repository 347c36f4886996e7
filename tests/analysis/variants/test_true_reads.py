"""`variants` on simulated reads, whose molecules are known."""

import random

import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from molecules import ILLUMINA_ADAPTER, edit_of, masked, on_either_strand, rotated, shotgun_reads, tail_of

from nearalign import variants
from nearalign.analysis.variants.reading import Reader
from nearalign.inputs.prepare_sample import Sample

KINDS = [
    ("substitution", 1),
    ("deletion", 1),
    ("deletion", 12),
    ("deletion", 60),
    ("deletion", 400),
    ("insertion", 1),
    ("insertion", 12),
    ("insertion", 45),
    ("duplication", 8),
    ("duplication", 30),
]


def the_row_of(edit, found):
    return max((variant for variant in found if edit.is_reported_as(variant)), key=lambda variant: variant.reads)


@pytest.mark.parametrize(("kind", "size"), KINDS)
def test_masking_never_makes_a_variant(kind, size):
    generator = random.Random(f"{kind} {size}")
    reference = random_letters(generator, 300 + size)
    edit = edit_of(generator, reference, kind, 150, size)
    for molecule, edits in [(reference, []), (edit.applied_to(reference), [edit])]:
        reads = []
        for _ in range(150):
            read = molecule
            for _ in range(generator.randint(1, 3)):
                start = generator.choice([generator.randrange(len(read)), generator.randint(110, 190)])
                read = masked(read, start, generator.choice([1, 2, 5, 9, 10, 30, 80]))
            reads.append(on_either_strand(generator, read))
        found = variants(reference, reads)
        assert bool(found) == bool(edits)
        for variant in found:
            assert edit.is_reported_as(variant)
            assert "N" * 10 not in variant.alt


@pytest.mark.parametrize("kind", ["poly-A", "poly-G", "adapter", "random"])
@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_a_tail_never_makes_a_variant(kind, circular):
    """The reference has runs of A, G and their complements, to which a tail could be joined by a deletion."""
    generator = random.Random(kind)
    reference = "".join(random_letters(generator, 500) + letter * 40 for letter in "TCAG")
    reads = []
    for _ in range(400):
        start = 540 * generator.randrange(4) + generator.randrange(380)
        read = on_either_strand(generator, reference[start : start + generator.randint(40, 100)])
        reads.append(on_either_strand(generator, read + tail_of(generator, kind)))
    found = variants(reference, reads, circular=circular)
    assert list(found) == []
    assert found.counts[0].aligned > 390  # a few have more of a tail than of the molecule


def test_a_tail_leaves_a_true_variant_in_place():
    generator = random.Random(1)
    reference = random_letters(generator, 600) + "A" * 40
    edit = edit_of(generator, reference, "deletion", 100, 200)
    (variant,) = variants(reference, edit.applied_to(reference)[50:150] + "A" * 35)
    assert edit.is_reported_as(variant)


@pytest.mark.parametrize(("kind", "size"), KINDS)
@pytest.mark.parametrize("layout", ["shotgun", "shotgun on a circle", "amplicon", "from one primer"])
def test_the_share_is_that_of_the_molecules(layout, kind, size):
    """The reads have 120 letters, so they are shorter than some of the variants."""
    generator = random.Random(f"{layout} {kind} {size}")
    truth = generator.choice([0.2, 0.5, 0.8])
    flank = 250 if layout.startswith("shotgun") else 40
    reference = random_letters(generator, 2 * flank + (0 if kind == "insertion" else size))
    edit = edit_of(generator, reference, kind, flank, size)
    reads = []
    for molecule, depth in [(edit.applied_to(reference), 600 * truth), (reference, 600 * (1 - truth))]:
        if layout.startswith("shotgun"):
            reads += shotgun_reads(generator, molecule, 120, depth, is_circular="circle" in layout)
        else:
            reads += [molecule if layout == "amplicon" else molecule[:120]] * round(depth)
    if "circle" in layout:
        reference = rotated(reference, flank - 20)
        edit = edit._replace(start=20, end=edit.end - edit.start + 20)
    found = variants(reference, reads, circular="circle" in layout)
    assert the_row_of(edit, found).share == pytest.approx(truth, abs=0.1)


def test_the_depth_of_a_substitution_is_the_reads_that_would_have_shown_it():
    generator = random.Random(2)
    reference = random_letters(generator, 200)
    edit = edit_of(generator, reference, "substitution", 100)
    mutant = edit.applied_to(reference)
    slices = [slice(start, start + 50) for start in range(40, 110)]
    would_show = [part for part in slices if variants(reference, mutant[part])]
    (variant,) = variants(reference, [mutant[80:130], *(reference[part] for part in slices)])
    assert variant.depth == 1 + len(would_show)
    assert 40 < len(would_show) < 50


def test_reads_with_an_n_there_cannot_tell():
    generator = random.Random(3)
    reference = random_letters(generator, 150)
    edit = edit_of(generator, reference, "substitution", 74)
    reads = [edit.applied_to(reference)] * 4 + [masked(reference, 74, 1)] * 6 + [masked(reference, 60, 30), reference]
    found = variants(reference, reads, regions="70..80")
    assert [(variant.reads, variant.depth) for variant in found] == [(4, 5)]
    assert [(region.modified, region.unmodified) for region in found.regions] == [(4, 1)]


def test_a_pair_with_an_n_scores_nothing():
    reference = random_letters(random.Random(4), 100)
    (row,) = variants(reference, masked(reference, 40, 7), per_read=True).per_read
    assert row.score == 2 * 93


@pytest.mark.parametrize(("written", "is_a_variant"), [(9, True), (10, False), (30, False), (200, False)])
def test_a_long_run_of_n_has_no_length(written, is_a_variant):
    generator = random.Random(5)
    before, after = random_letters(generator, 200, "ACG"), random_letters(generator, 230, "ACG")
    found = variants(before + "T" * 70 + after, before + "N" * written + after)
    assert [variant.shift for variant in found] == [written - 70] * is_a_variant
    assert found.not_covered["reference"] == ([] if is_a_variant else [(201, 270)])


@pytest.mark.parametrize(("kind", "distance"), [("substitution", 0), ("deletion", 8)])
def test_a_variant_beside_a_run_of_n_is_just_itself(kind, distance):
    generator = random.Random(6)
    reference = random_letters(generator, 900)
    edit = edit_of(generator, reference, kind, 600 + distance, 6)
    read = masked(edit.applied_to(reference), 300, 300)
    for letters in (read, reverse_complement(read)):
        found = variants(reference, letters)
        assert [edit.is_reported_as(variant) for variant in found] == [True]
        assert found.not_covered["reference"] == [(301, 600)]


def test_min_depth():
    generator = random.Random(7)
    reference = random_letters(generator, 200)
    deep, shallow = (edit_of(generator, reference, "substitution", start) for start in (50, 150))
    reads = [deep.applied_to(reference)[:100]] * 3 + [shallow.applied_to(reference)]
    assert [(each.start, each.depth) for each in variants(reference, reads)] == [(51, 4), (151, 1)]
    found = variants(reference, reads, min_depth=2, per_read=True)
    assert [each.start for each in found] == [51]
    assert found.not_covered == {"reference": [(101, 200)]}
    assert found.per_read[-1].variants == ()
    assert variants(reference, reads, min_depth=5).summary[0].verdict == "incomplete"


def test_the_summary():
    generator = random.Random(8)
    references = [random_letters(generator, 200) for _ in range(3)]
    first = references[0]
    in_frame = first[:60] + first[61:120] + first[122:]  # its two shifts make up for each other
    reads = [in_frame, first[:60] + first[61:], first, first, references[1][:150], random_letters(generator, 200)]
    assert [row[1:] for row in variants(references, reads).summary] == [
        ("reference1", 6, 4, 1, 2, 0.5, 0.25, None, "differs"),
        ("reference2", 6, 1, 0.75, 0, 0, 0, None, "incomplete"),
        ("reference3", 6, 0, 0, 0, None, None, None, "incomplete"),
    ]
    assert variants(first, [first]).summary[0].verdict == "identical"
    assert [row[1:] for row in variants(references, reads[-1:]).summary] == [
        (None, 1, 0, 0, 0, None, None, None, "unaligned")
    ]


def test_the_last_letter_can_be_deleted_in_global_mode():
    reference = random_letters(random.Random(9), 100) + "CA"
    (variant,) = variants(reference, reference[:-1], mode="global")
    assert variant[1:6] == (102, 102, "A", "", "deletion")


def test_a_read_in_two_copies_of_a_repeat_is_ambiguous_wherever_a_circle_starts():
    generator = random.Random(10)
    repeat = random_letters(generator, 80)
    circle = repeat + random_letters(generator, 70) + repeat + random_letters(generator, 50)
    read = edit_of(generator, repeat, "substitution", 40).applied_to(repeat)[10:70]
    for origin in range(0, len(circle), 5):
        (row,) = variants(rotated(circle, origin), read, circular=True, per_read=True).per_read
        assert row.status == "ambiguous"


def test_an_adapter_beyond_the_amplicon_hides_no_variant():
    generator = random.Random(11)
    reference = random_letters(generator, 100)
    edit = edit_of(generator, reference, "substitution", 95)
    reads = [edit.applied_to(reference) + ILLUMINA_ADAPTER, reference + ILLUMINA_ADAPTER]
    assert [(each.start, each.reads, each.depth) for each in variants(reference, reads)] == [(96, 1, 2)]


def test_reads_with_strong_flanks_give_the_same_without_their_shortcut(monkeypatch):
    generator = random.Random(11)
    reference = random_letters(generator, 150)
    reads = []
    kinds_that_fit = [(kind, size) for kind, size in KINDS if size < len(reference)]
    for kind, size in kinds_that_fit:
        for start in range(2, 88, 2):
            read = edit_of(generator, reference, kind, start, size).applied_to(reference)
            reads.append(read + tail_of(generator, "random"))
    has_strong_flanks = Reader._has_strong_flanks
    answers = []

    def recorded(reader, differences):
        answers.append(has_strong_flanks(reader, differences))
        return answers[-1]

    monkeypatch.setattr(Reader, "_has_strong_flanks", recorded)
    with_the_shortcut = list(variants(reference, reads))
    assert answers.count(True) > 100
    assert answers.count(False) > 20
    monkeypatch.setattr(Reader, "_has_strong_flanks", lambda reader, differences: False)
    assert list(variants(reference, reads)) == with_the_shortcut


def test_how_long_calls_wait_to_be_tallied_changes_nothing(monkeypatch):
    generator = random.Random(12)
    reference = random_letters(generator, 100)
    molecules = [edit_of(generator, reference, "deletion", start, 5).applied_to(reference) for start in (30, 45, 60)]
    reads = [molecules[0]] * 5000 + generator.choices(molecules, k=5000)  # more than two batches
    tallied_at_the_end = list(variants(reference, reads, min_depth=2))
    monkeypatch.setattr(Sample, "bytes_for_waiting_calls", 0)
    assert list(variants(reference, reads, min_depth=2)) == tallied_at_the_end
    assert [variant.reads for variant in tallied_at_the_end] == [reads.count(molecule) for molecule in molecules]


@pytest.mark.parametrize("kind", ["deletion", "insertion"])
def test_the_depth_on_a_circle_does_not_depend_on_its_origin(kind):
    generator = random.Random(kind)
    circle = random_letters(generator, 500)
    mutant = edit_of(generator, circle, kind, 250, size=8).applied_to(circle)
    reads = [read for molecule in (circle, mutant) for read in shotgun_reads(generator, molecule, 70, 60, True)]
    found = [variants(rotated(circle, origin), reads, circular=True, min_share=0.1) for origin in (0, 225, 245, 280)]
    assert len({(row.shift, row.reads, row.depth) for (row,) in found}) == 1
