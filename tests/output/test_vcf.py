"""The VCF of `variants`, by its specification and by bcftools."""

import random
import re
from pathlib import Path

import pysam.bcftools
import pytest
from Bio.Data.IUPACData import ambiguous_dna_values
from cases import mutated, random_letters
from running import fasta, run_tool

LEFT = "GATCCTGAACTTGCATCAAGCTCA"
RIGHT = "TCATTCGAGCCATAGTTACCGGATACGTTAGCACTGACTGGTCAAGTC"


def records(cli, reference, reads, *options):
    """Those of x.vcf, without the fields that are always empty. bcftools must accept them, and move nothing."""
    files = fasta("a.fa", ref=reference), fasta("b.fa", **{f"r{number}": read for number, read in enumerate(reads)})
    Path("a.fa.fai").unlink(missing_ok=True)
    assert cli("variants", *files, *options, "-o", "x.vcf").status == 0
    lines = [line for line in Path("x.vcf").read_text().splitlines() if not line.startswith("#")]
    fields = [line.split("\t") for line in lines]
    return [(int(position), ref, alt, info) for _, position, _, ref, alt, _, _, info in fields]


def assert_bcftools_moves_nothing(found):
    run_tool("bcftools", "norm", "-c", "e", "-f", "a.fa", "-o", "normal.vcf", "x.vcf")
    lines = run_tool("bcftools", "query", "-f", "%POS %REF %ALT\n", "normal.vcf").lines
    assert sorted(lines) == sorted(f"{position} {ref} {alt}" for position, ref, alt, _ in found)


def assert_the_newest_bcftools_moves_nothing(found):
    """pysam has it. Older ones want N for an ambiguity code in the reference, against the specification."""
    pysam.bcftools.norm("-c", "e", "-f", "a.fa", "-o", "normal.vcf", "x.vcf", catch_stdout=False)
    with pysam.VariantFile("normal.vcf") as normal:
        assert sorted((each.pos, *each.alleles) for each in normal) == sorted(record[:3] for record in found)


@pytest.mark.parametrize("code", "RYSWKMBDHVN")
def test_a_code_in_the_reference_is_the_first_of_its_bases(cli, code):
    first = "N" if code == "N" else min(ambiguous_dna_values[code])
    deletions = [LEFT[:-3] + code + RIGHT, LEFT + RIGHT[3:]]
    found = records(cli, LEFT + code + RIGHT, [LEFT + base + RIGHT for base in "ACGT"] + deletions)
    substitutions = [(ref, alt) for position, ref, alt, _ in found if position == 25 and len(ref) == 1]
    assert substitutions == [(first, base) for base in "ACGT" if base != first and code != "N"]
    assert sorted(len(ref) - len(alt) for _, ref, alt, _ in found)[-2:] == [3, 4]
    assert_the_newest_bcftools_moves_nothing(found)


def test_codes_are_written_as_n_and_merged(cli):
    reads = [LEFT + letter + RIGHT for letter in "RYYTG"]
    found = records(cli, LEFT + "G" + RIGHT, reads)
    assert found == [
        (25, "G", "N", "DP=5;AD=1,3;AF=0.6;STRETCH=25,25"),
        (25, "G", "T", "DP=5;AD=1,1;AF=0.2;STRETCH=25,25"),
    ]
    assert_bcftools_moves_nothing(found)


def test_one_side_of_the_join_is_merged_with_the_same_edit_alone(cli):
    reference = "G" + "C" + RIGHT + LEFT[:-1] + "AT"
    across = LEFT[:-1] + "C" + RIGHT
    before = LEFT[:-1] + "GC" + RIGHT
    reads = [across, before, before, LEFT[:-1] + "ATGC" + RIGHT, LEFT[:-1] + "AT", RIGHT]
    found = records(cli, reference, reads, "--circular")
    assert found == [
        (1, "GC", "C", "DP=4;AD=1,1;AF=0.25;STRETCH=74,76"),
        (73, "CAT", "C", "DP=4;AD=1,3;AF=0.75;STRETCH=74,76"),
    ]
    assert_bcftools_moves_nothing(found)


def test_a_variant_at_the_first_letter(cli):
    found = records(cli, "A" + RIGHT, ["G" + RIGHT], "--mode", "global")
    assert found == [(1, "A", "G", "DP=1;AD=0,1;AF=1;STRETCH=1,1")]
    assert_bcftools_moves_nothing(found)


def test_an_indel_that_moves_left_to_the_first_letter(cli):
    """Where end gaps are forbidden, the first letters are an anchor."""
    found = records(cli, "TTTT" + "A" + RIGHT, ["TTT" + "A" + RIGHT], "--end-gaps", "forbid")
    assert found == [(1, "TT", "T", "DP=1;AD=0,1;AF=1;STRETCH=2,4")]
    assert_bcftools_moves_nothing(found)


@pytest.mark.parametrize(
    ("end", "start", "in_the_read", "expected"),
    [
        ("CA", "GT", "CACGT", [(1, "G", "CG")]),
        ("CA", "GGT", "CAGT", [(1, "GG", "G")]),
        ("CAT", "GC", "CC", [(1, "GC", "C"), (74, "CAT", "C")]),
        ("CAG", "AGT", "CAGT", [(75, "CAG", "C")]),
        ("CAGT", "AGTAGC", "CAGTAGC", [(78, "CAGT", "C")]),
        ("CG", "AGAGAT", "CGAGAT", [(1, "AGA", "A")]),
    ],
)
def test_variants_at_a_circles_join(cli, end, start, in_the_read, expected):
    reference = start + "T" + RIGHT + LEFT[:-2] + end
    found = records(cli, reference, [LEFT[:-2] + in_the_read + "T" + RIGHT], "--circular")
    assert [record[:3] for record in found] == expected
    assert_bcftools_moves_nothing(found)


@pytest.mark.parametrize("options", [[], ["--mode", "global"], ["--circular"]], ids=" ".join)
@pytest.mark.parametrize("letters", ["ACGT", "AAAC", "ACGTacgtNR"])
def test_bcftools_accepts_the_variants_of_noisy_reads(cli, options, letters):
    generator = random.Random(letters + str(options))
    reference = random_letters(generator, 100, letters)
    starts = [generator.randrange(100) if "--circular" in options else 0 for _ in range(400)]
    reads = [mutated(generator, reference[start:] + reference[:start], 0.06, letters) for start in starts]
    found = records(cli, reference, reads, *options)
    assert_the_newest_bcftools_moves_nothing(found)
    if "R" not in letters:
        assert_bcftools_moves_nothing(found)
    assert len({record[:3] for record in found}) == len(found) > 100
    assert [record[0] for record in found] == sorted(record[0] for record in found)
    for *_, info in found:
        depth, unchanged, changed = map(int, re.match(r"DP=(\d+);AD=(\d+),(\d+);", info).groups())
        assert 0 < changed <= unchanged + changed <= depth


@pytest.mark.parametrize("seed", range(5))
def test_bcftools_makes_an_assembly_from_its_variants(cli, seed):
    generator = random.Random(seed)
    reference = LEFT + random_letters(generator, 600) + RIGHT
    assembly = LEFT + mutated(generator, reference[len(LEFT) : -len(RIGHT)], 0.02) + RIGHT
    assert records(cli, reference, [assembly])
    run_tool("bcftools", "view", "-Oz", "-o", "x.vcf.gz", "x.vcf")
    run_tool("bcftools", "index", "x.vcf.gz")
    _, *lines = run_tool("bcftools", "consensus", "-f", "a.fa", "x.vcf.gz").lines
    assert "".join(lines) == assembly


def test_names_that_vcf_forbids_are_mended(cli):
    generator = random.Random(1)
    references = {name: random_letters(generator, 80) for name in ("#one", "a,b=<c>", "a_b=_c_", "x:1|é")}
    reads = {f"r{number}": letters[:40] + letters[43:] for number, letters in enumerate(references.values())}
    ran = cli("variants", fasta("a.fa", **references), fasta("b.fa", **reads), "-o", "x.vcf")
    assert "VCF does not allow the name #one, so it is written as _one; the same goes for 2 more" in ran.err
    checked = run_tool("bcftools", "query", "-f", "%CHROM\n", "x.vcf")
    assert (checked.lines, checked.err) == (["_one", "a_b=_c__2", "a_b=_c_", "x:1|_"], "")
