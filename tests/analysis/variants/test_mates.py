"""With --mates a fragment counts once, and cannot tell where its mates disagree."""

import random
from fractions import Fraction

import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from molecules import ILLUMINA_ADAPTER, edit_of, fastq, masked, mates_of, on_either_strand, rotated
from running import fasta, write

from nearalign import variants

AMPLICON = random_letters(random.Random(1), 240)
CHANGED = AMPLICON[:120] + ("A" if AMPLICON[120] != "A" else "C") + AMPLICON[121:]


def files_of(pairs, name="s"):
    firsts, seconds = zip(*pairs, strict=True)
    return [write(f"{name}_R1.fq", fastq(firsts, "/1")), write(f"{name}_R2.fq", fastq(seconds, "/2"))]


def called(reference, pairs, **options):
    return variants(reference, files_of(pairs), mates=True, **options)


def counts(found):
    return [(row.start, row.reads, row.depth) for row in found]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("length", [170, 240, 280])
def test_overlapping_mates_give_what_their_merged_fragments_do(seed, length):
    generator = random.Random(seed)
    molecules = [AMPLICON]
    for kind in ("substitution", "deletion", "insertion") * 3:
        edit = edit_of(generator, AMPLICON, kind, generator.randint(30, 200), generator.randint(1, 12))
        molecules += [edit.applied_to(AMPLICON)] * generator.randint(1, 3)
    pairs = [mates_of(on_either_strand(generator, molecule), length) for molecule in molecules]
    if length > len(AMPLICON):
        pairs = [(first + ILLUMINA_ADAPTER, second + ILLUMINA_ADAPTER) for first, second in pairs]
    found = called(AMPLICON, pairs, alleles=True, regions="1..240")
    merged = variants(AMPLICON, molecules, alleles=True, regions="1..240")
    assert (list(found), found.alleles, found.counts) == (list(merged), merged.alleles, merged.counts)
    assert found.regions == merged.regions


def test_where_the_mates_disagree_the_fragment_cannot_tell():
    first, second = mates_of(AMPLICON, 170)
    changed_first, changed_second = mates_of(CHANGED, 170)
    deleted_first, _ = mates_of(AMPLICON[:118] + AMPLICON[123:], 170)
    disagreeing = [(changed_first, second), (first, changed_second), (deleted_first, second)]
    found = called(AMPLICON, [(first, second), (changed_first, changed_second), *disagreeing], regions="121..121")
    assert counts(found) == [(121, 1, 2)]
    assert (found.counts[0].aligned, found.regions[0].modified, found.regions[0].unmodified) == (5, 1, 1)


def test_a_mate_that_cannot_tell_leaves_it_to_the_other():
    first, second = mates_of(CHANGED, 170)
    junk = random_letters(random.Random(0), 170)
    pairs = [(masked(first, 120, 1), second), (first, second[:100]), (junk, second), (first, ""), (junk, junk)]
    found = called(AMPLICON, pairs, per_read=True)
    assert counts(found) == [(121, 4, 4)]
    assert [(row.b, row.status) for row in found.per_read[3:]] == [("r4", "aligned"), ("r5", "unaligned")]
    assert {row.strand for row in found.per_read[:4]} == {"+"}


def test_mates_on_two_references_are_ambiguous():
    other = random_letters(random.Random(2), 240)
    found = called([AMPLICON, other], [(AMPLICON[:150], reverse_complement(other)[:150])], per_read=True)
    assert (found.per_read[0].status, found.per_read[0].a) == ("ambiguous", None)


def test_what_lies_between_two_mates_is_not_covered():
    found = called(AMPLICON, [mates_of(CHANGED, 100)] * 2, regions="115..125")
    assert (list(found), found.not_covered) == ([], {"reference": [(101, 140)]})
    assert (found.regions[0].modified, found.regions[0].unmodified) == (0, 0)


def test_a_deletion_from_one_mate_to_the_other_counts_each_fragment_once():
    deleted = AMPLICON[:70] + AMPLICON[170:]
    (row,) = called(AMPLICON, [mates_of(AMPLICON, 100)] * 7 + [mates_of(deleted, 100)] * 3)
    assert (row.shift, row.reads, row.depth) == (-100, 3, 10)


def test_an_insertion_that_is_too_long_for_the_mates_does_not_pass_for_unmodified(cli):
    inserted = AMPLICON[:120] + random_letters(random.Random(5), 400) + AMPLICON[120:]
    pairs = [mates_of(inserted, 170)] * 6 + [mates_of(AMPLICON, 170)] * 2
    (region,) = called(AMPLICON, pairs, regions="115..125").regions
    assert (region.modified, region.unmodified) == (0, 2)
    assert "clipped     6 (75.0%)" in cli("variants", fasta("a.fa", a=AMPLICON), *files_of(pairs), "--mates").out


@pytest.mark.parametrize("kind", ["substitution", "deletion", "insertion"])
@pytest.mark.parametrize("is_circular", [False, True])
def test_the_share_is_that_of_the_molecules_for_fragments_of_any_length(kind, is_circular):
    generator = random.Random(kind)
    reference = random_letters(generator, 900)
    edit = edit_of(generator, reference, kind, 450, size=8)
    pairs = []
    for molecule in generator.choices([reference, edit.applied_to(reference)], [7, 3], k=2500):
        length = generator.randint(70, 260)
        start = generator.randrange(len(molecule) - length)
        pairs.append(mates_of(on_either_strand(generator, molecule[start : start + length]), 70))
    found = called(rotated(reference, 445) if is_circular else reference, pairs, circular=is_circular, min_share=0.05)
    (row,) = found
    assert row.shift == edit.shift
    assert abs(row.share - Fraction(3, 10)) < 0.07
    assert row.depth < 560
    if is_circular:
        (straight,) = called(reference, pairs, min_share=0.05)
        assert (row.reads, row.depth) == (straight.reads, straight.depth)


@pytest.mark.parametrize(
    ("first", "second", "phrases"),
    [
        ("a b c", "a c b", ["out of step", "read 2 is b in s_R1.fq, but c in s_R2.fq"]),
        ("a b c", "a b", ["s_R1.fq, record c has no mate", "s_R2.fq ends after 2 reads"]),
        ("a", "a b", ["s_R2.fq, record b has no mate"]),
        ("a", "", ["record a has no mate"]),
    ],
)
def test_files_that_are_out_of_step_are_refused(cli, first, second, phrases):
    for file, names in (("s_R1.fq", first), ("s_R2.fq", second)):
        write(file, "".join(f"@{name} x\n{AMPLICON}\n+\n{'I' * 240}\n" for name in names.split()))
    cli("variants", fasta("a.fa", a=AMPLICON), "s_R1.fq", "s_R2.fq", "--mates", "--per-read").refused(*phrases)


@pytest.mark.parametrize(
    ("flags", "phrase"), [("s_R1.fq", "has no partner"), ("--assemblies", "only one"), ("--b-id r1", "only one")]
)
def test_options_that_do_not_go_with_mates(cli, flags, phrase):
    files = files_of([mates_of(AMPLICON, 170)])
    cli("variants", fasta("a.fa", a=AMPLICON), *files, *flags.split(), "--mates").refused(phrase)


def test_a_note_names_the_flag_only_for_true_mates(cli):
    reference = fasta("a.fa", a=AMPLICON)
    files = files_of([mates_of(AMPLICON, 170)])
    assert "look like mates, and each mate counts as a read; --mates" in cli("variants", reference, *files).err
    assert "each mate is a sample of its own" in cli("variants", reference, *files, "--per-file").err
    assert cli("variants", reference, *files, "--mates").err == ""
    replicates = fasta("clone_1.fa", x=AMPLICON), fasta("clone_2.fa", y=AMPLICON)
    assert "2 files are pooled as one sample; --per-file" in cli("variants", reference, *replicates).err


def test_each_pair_of_files_is_a_sample_and_one_that_is_out_of_step_loses_no_other(cli):
    good = [
        write(f"A1_S1_L001_R{mate}_001.fastq", fastq([read])) for mate, read in enumerate(mates_of(CHANGED, 170), 1)
    ]
    bad = write("b_1.fq", fastq([AMPLICON] * 2)), write("b_2.fq", fastq([AMPLICON]))
    empty = write("c.R1.fq", ""), write("c.R2.fq", "")
    ran = cli("variants", fasta("a.fa", a=AMPLICON), *bad, *good, *empty, "--mates", "--per-file", "--summary")
    rows = [line.split("\t") for line in ran.out.splitlines()[1:]]
    assert [(row[0], row[2], row[-1]) for row in rows] == [("A1_S1_L001", "1", "differs"), ("c", "0", "unaligned")]
    assert ran.status == 1
    assert "the sample b is left out: b_1.fq, record r2 has no mate" in ran.err
