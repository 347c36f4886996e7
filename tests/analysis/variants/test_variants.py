"""What `variants` finds in a read, and how it counts, against brute force and Biopython."""

import contextlib
import itertools
import random
from collections import Counter
from fractions import Fraction

import brute_force
import pytest
from Bio import Align
from Bio.Align import substitution_matrices
from Bio.Seq import reverse_complement
from cases import EVERY_MODEL, OVERLAP, mode_options, mutated, random_letters, small_cases
from spies import CorridorSpy, spy_on

from nearalign import Neighborhood, Scheme, variants
from nearalign.core.records import Record
from nearalign.engine.search import _placing

NO_FILTER = {"max_evalue": "1e300"}
AMPLICON = "GATCCTGAACTTGCATCAAGCTCAGGGTCATTCGAGCCATAGTTACCGGATACGTTAGCACTGACTGGTCAAGTC"


def row_of(a, b, *scheme, **options):
    (row,) = variants(a, [b], *scheme, per_read=True, **options).per_read
    return row


def assert_is_as_expected(row, expected):
    if expected is None:
        assert (row.status, row.variants) == ("ambiguous", ())
    else:
        (first, _), (last, _), its_variants = expected
        assert (row.status, row.start_a, row.end_a, list(row.variants)) == ("aligned", first, last, its_variants)


def applied(reference, row):
    """The reference between a read's outer anchors, with the read's variants."""
    letters = (2 * reference)[: row.end_a]
    turned = [(start + len(reference) * (start < row.start_a), ref, alt) for start, _, ref, alt in row.variants]
    for start, ref, alt in sorted(turned, key=lambda each: (each[0], len(each[1])), reverse=True):
        assert letters[start - 1 : start - 1 + len(ref)] == ref
        letters = letters[: start - 1] + alt + letters[start - 1 + len(ref) :]
    return letters[row.start_a - 1 :]


def noisy_reads(generator, references, count, is_circular=False):
    """Parts of the references on either strand, with long gaps, adapters and junk."""
    reads = [random_letters(generator, 70)]
    for _ in range(count):
        reference = generator.choice(references)
        start = generator.randrange(len(reference) if is_circular else 30)
        read = (reference * (1 + is_circular))[start : start + generator.randint(60, len(reference))]
        if generator.random() < 0.3:
            read = read[:25] + read[generator.randint(26, 45) :]
        read = mutated(generator, read, generator.choice([0, 0.02, 0.1]))
        read += random_letters(generator, generator.choice([0, 0, 12]))
        reads.append(reverse_complement(read) if generator.random() < 0.5 else read)
    return reads + reads[::3]


@pytest.mark.parametrize("model", EVERY_MODEL, ids="-".join)
def test_tiny_reads_against_brute_force(model):
    for case in small_cases(model):
        a, b = (text.replace("u", "t") for text in (case.a, case.b))
        optimal = [listed for listed in case.everything if listed.excess == 0]
        row = row_of(a, b, Scheme(**case.rules), strand="plus", **mode_options(case.mode), **NO_FILTER)
        free_ends = OVERLAP if case.rules["end_gaps"] == "free" else case.mode
        assert_is_as_expected(row, brute_force.variants(a, b, optimal, free_ends))
        assert row.score == optimal[0].score


@pytest.mark.parametrize("letters", ["ACGT", "AAAC", "ACGTACGTN"])
@pytest.mark.slow
def test_longer_reads_against_all_of_biopythons_alignments(letters):
    """Its aligner takes any w(k). The reads are aligned from end to end, since it leaves out some local ties."""
    scores = substitution_matrices.Array("ACGTN", dims=2)
    for x, y in itertools.product("ACGT", repeat=2):
        scores[x, y] = 2 if x == y else -3
    aligner = Align.PairwiseAligner(substitution_matrix=scores)
    aligner.gap_score = lambda _, length: -min(5 + 2 * length, 30)
    generator = random.Random(letters)
    kinds = Counter()
    for _ in range(25):
        a = random_letters(generator, 50, letters)
        b = mutated(generator, a[:15] + a[generator.choice([15, 15, 33]) :], 0.15, letters)
        optimal = [brute_force.Listed(0, 0, 1, 1, *alignment) for alignment in aligner.align(a, b)]
        row = row_of(a, b, mode="global", strand="plus", **NO_FILTER)
        assert_is_as_expected(row, brute_force.variants(a, b, optimal, "global"))
        kinds.update(variant.kind for variant in row.variants)
    assert len(kinds) == 4


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
@pytest.mark.parametrize("is_long", [False, True], ids=["short", "as if long"])
def test_each_read_gets_its_best_reference_and_strand(circular, is_long, monkeypatch):
    generator = random.Random(f"{circular} {is_long}")
    first = random_letters(generator, 130, "AACGTT")
    references = [first, first[:60] + random_letters(generator, 70), random_letters(generator, 110)]
    reads = [*noisy_reads(generator, references, 40, circular), first[:55]]
    spy = CorridorSpy()
    with monkeypatch.context() as patch, spy.forcing() if is_long else contextlib.nullcontext():
        samplings = spy_on(patch, _placing, "long_kmers_in_common")
        if is_long:
            patch.setattr(_placing, "MOST_INDEXED_LETTERS", 0)  # as for a reference that is too long to index
            patch.setattr(_placing, "CELLS_WORTH_A_CORRIDOR", 0)
            patch.setattr(_placing, "LETTERS_WORTH_LONG_KMERS", 0)
        rows = variants(references, reads, circular=circular, per_read=True).per_read
    assert bool(samplings) == is_long
    assert spy.left_cells_out == is_long

    for read, row in zip(reads, rows, strict=True):
        everywhere = {
            (number, strand): Neighborhood(
                a, read, "long-gaps", within=0, mode="local", strand=strand, circular=circular
            )
            for number, a in enumerate(references, 1)
            for strand in "+-"
        }
        assert row.score == max(near.optimum for near in everywhere.values())
        best = {place: near for place, near in everywhere.items() if near.optimum == row.score}
        if all(near[0].evalue > 0.001 for near in best.values()):
            assert row.status == "unaligned"
        elif len(best) > 1:
            assert row.status == "ambiguous"
        else:
            (((number, strand), near),) = best.items()
            assert (row.a, row.strand, row.evalue) == (f"reference{number}", strand, near[0].evalue)
            oriented = read if strand == "+" else reverse_complement(read)
            assert applied(references[number - 1], row) in oriented
            if not circular:
                starts_b = [each.start_b if strand == "+" else len(read) + 1 - each.end_b for each in near]
                optimal = [
                    brute_force.Listed(0, 0, each.start_a, start_b, each.aligned_a, each.aligned_b)
                    for each, start_b in zip(near, starts_b, strict=True)
                ]
                expected = brute_force.variants(references[number - 1], oriented, optimal)
                # A weak end is clipped, and all that lies further in stays.
                (first, _), (last, _), its_variants = expected
                assert first <= row.start_a < row.end_a <= last
                inside = [each for each in its_variants if row.start_a < each[0] and each[1] < row.end_a]
                assert list(row.variants) == inside
                whole = row_of(references[number - 1], read, **NO_FILTER)
                assert_is_as_expected(whole, expected)
                assert applied(references[number - 1], whole) == oriented[expected[0][1] - 1 : expected[1][1]]
    assert {row.status for row in rows} == {"aligned", "unaligned", "ambiguous"}


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_the_counts_are_those_of_the_reads(circular):
    generator = random.Random(circular)
    reference = random_letters(generator, 120, "AACGTT")
    reads = noisy_reads(generator, [reference], 150, circular) + [reference[26:44]] * 2
    found = variants(reference, reads, circular=circular, per_read=True, alleles=True)
    aligned = [row for row in found.per_read if row.status == "aligned"]

    def spans(row, start, end):
        turns = [-len(reference), 0, len(reference)] if circular else [0]
        return any(row.start_a <= start + turn and end + turn <= row.end_a for turn in turns)

    reads_by_variant = Counter(variant for row in aligned for variant in row.variants)
    assert [tuple(each[1:5]) for each in found] == sorted(reads_by_variant)
    for each in found:
        assert each.reads == reads_by_variant[each[1:5]]
        reach = 30 + max(0, each.shift)
        with_ample_flanks = sum(spans(row, each.start - reach, each.end + reach) for row in aligned)
        at_an_edge = sum(
            spans(row, each.start, each.start - 1) or spans(row, each.end + 1, each.end) for row in aligned
        )
        assert max(each.reads, with_ample_flanks) <= each.depth <= at_an_edge
        assert each.share == Fraction(each.reads, each.depth)
    assert {allele.variants: allele.reads for allele in found.alleles} == Counter(row.variants for row in aligned)
    assert sum(allele.share for allele in found.alleles) == 1

    counts = found.counts[0]
    assert counts.aligned == len(aligned)
    assert counts.with_variant == sum(bool(row.variants) for row in aligned)
    assert counts.with_indel == sum(any(variant.shift for variant in row.variants) for row in aligned)
    assert sum(sum(each[1:4]) for each in found.counts) == len(reads)
    assert any(each.end > len(reference) for each in found) == circular


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_nothing_depends_on_the_strand_the_order_or_the_jobs(circular):
    generator = random.Random(f"invariance {circular}")
    references = [random_letters(generator, 120, "AACGTT") for _ in range(2)]
    reads = noisy_reads(generator, references, 100, circular)

    def tables(reads, **options):
        found = variants(references, reads, circular=circular, alleles=True, **options)
        return list(found), found.alleles, found.counts, found.not_covered

    expected = tables(reads)
    assert tables([reverse_complement(read) for read in reads]) == expected
    assert tables(generator.sample(reads, len(reads))) == expected
    assert tables(reads, jobs=2) == expected
    assert tables(reads, max_memory="12M") == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("CAGGGT", "CAGGT", (25, 27, "GGG", "GG", "deletion", -1)),
        ("CAGGGT", "CAGGGGT", (25, 27, "GGG", "GGGG", "insertion", 1)),
        ("TCAGGGTCAT", "TCAT", (22, 30, "TCAGGGTCA", "TCA", "deletion", -6)),
        ("TTCGAG", "TTCTGAG", (34, 33, "", "T", "insertion", 1)),
        ("TTCGAG", "TTCTAG", (34, 34, "G", "T", "substitution", 0)),
        ("TTCGAG", "TTAAAAAG", (33, 35, "CGA", "AAAAA", "complex", 2)),
    ],
)
def test_each_kind(old, new, expected):
    (found,) = variants(AMPLICON, AMPLICON.replace(old, new))
    assert found[1:7] == expected


def test_case_and_uracil_do_not_split_a_variant():
    read = AMPLICON.replace("TTCGAG", "TTCTAG")
    reads = [read, read.lower(), read.replace("T", "U"), reverse_complement(read).replace("T", "U")]
    assert [each[3:8] for each in variants(AMPLICON.lower(), reads)] == [("G", "T", "substitution", 0, 4)]
    assert [each[3:8] for each in variants(AMPLICON.replace("T", "U"), reads)] == [("G", "U", "substitution", 0, 4)]


def test_a_run_of_n_is_not_covered_and_is_no_variant():
    reference = random_letters(random.Random(1), 600)
    assembly = "N" * 20 + reference[20:100] + "N" + reference[101:200] + "N" * 150 + reference[350:590]
    found = variants(reference, assembly)
    assert list(found) == []
    assert found.not_covered == {"reference": [(1, 20), (101, 101), (201, 350), (591, 600)]}


def test_a_code_is_a_variant_unless_it_is_allowed_to_match():
    read = AMPLICON.replace("TTCGAG", "TTCRAG")
    assert [each.alt for each in variants(AMPLICON, read)] == ["R"]
    assert list(variants(AMPLICON, read, iupac_in="b")) == []


def test_what_a_circle_lacks_is_one_stretch_across_its_join():
    assert variants(AMPLICON, AMPLICON[10:60], circular=True).not_covered == {"reference": [(61, 85)]}
    assert variants(AMPLICON, AMPLICON[50:] + AMPLICON[:30], circular=True).not_covered == {"reference": [(31, 50)]}


def test_a_read_that_fits_two_places_or_both_strands_is_ambiguous():
    part = AMPLICON[:40]
    spacer = random_letters(random.Random(2), 50)
    assert row_of(part + spacer + part, part, "blastn")[1:4] == ("reference", "+", "ambiguous")
    assert row_of(part + spacer + reverse_complement(part), part)[1:4] == ("reference", None, "ambiguous")
    assert row_of([AMPLICON, part + spacer], part)[1:4] == (None, "+", "ambiguous")
    palindrome = part + reverse_complement(part)
    assert row_of(spacer + palindrome, palindrome).status == "aligned"


def test_regions():
    insertion = AMPLICON.replace("TTCGAG", "TTCTGAG")  # after 33
    deletion = AMPLICON.replace("CAGGGT", "CAGGT")  # in 25..27
    reads = [insertion, deletion, deletion, AMPLICON, AMPLICON[29:]]

    def starts(*regions):
        return [each.start for each in variants(AMPLICON, reads, regions=regions)]

    assert (starts("27..33"), starts("28..34"), starts("34..40"), starts("1..25", "33..34")) == (
        [25],
        [34],
        [],
        [25, 34],
    )
    found = variants(AMPLICON, reads, regions=["20..40", "reference:32..50"], per_read=True)
    # With the insertion, the last read would have had too few letters before it.
    assert list(variants(AMPLICON, insertion[-len(reads[-1]) :])) == []
    assert [region[1:] for region in found.regions] == [(20, 40, 3, 1, 3), (32, 50, 1, 3, 1)]


def test_a_region_across_the_join():
    read = AMPLICON[40:] + "C" + AMPLICON[1:30]
    found = variants(AMPLICON, [read, AMPLICON], circular=True, regions="70..80")
    assert [each[1:5] for each in found] == [(1, 1, "G", "C")]
    assert found.regions[0][3:] == (1, 0, 0)


def test_rare_variants_leave_the_alleles_and_the_reads_too():
    edited = AMPLICON.replace("CAGGGT", "CAGGT")
    reads = [edited, edited, edited.replace("TTCGAG", "TTCTAG"), AMPLICON]
    found = variants(AMPLICON, reads, min_share="0.75", alleles=True, per_read=True)
    assert [each.ref for each in found] == ["GGG"]
    assert [(allele.reads, " ".join(map(str, allele.variants))) for allele in found.alleles] == [
        (3, "25:GGG>GG"),
        (1, ""),
    ]
    assert [len(row.variants) for row in found.per_read] == [1, 1, 1, 0]
    assert len(variants(AMPLICON, reads, min_share="25%")) == 2


def test_the_library_takes_records_and_paths(tmp_path):
    read = AMPLICON.replace("CAGGGT", "CAGGT")
    (tmp_path / "reads.fa").write_text(f">x\n{read}\n")
    from_files = variants(Record("amplicon", AMPLICON), [tmp_path / "reads.fa"] * 2)
    assert list(from_files) == list(variants([Record("amplicon", AMPLICON)], iter([read, read])))
    assert (from_files[0].a, from_files[0].reads, from_files.alleles) == ("amplicon", 2, None)
    with pytest.raises(TypeError, match="not as both"):
        variants(AMPLICON, [read, tmp_path / "reads.fa"])
    with pytest.raises(ValueError, match="there is no read"):
        variants(AMPLICON, [])
