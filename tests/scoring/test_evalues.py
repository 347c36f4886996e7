"""E-values and coverage. The oracle scores every run of columns from the definition."""

import dataclasses
import json
import random
from fractions import Fraction

import pytest
from Bio.Seq import reverse_complement, translate
from brute_force import evalue_of_rows
from cases import DYADIC, EVERY_MODEL, mode_options, mutated, random_letters, random_rules
from made_up_genes import coding_sequence, with_silent_changes
from running import PAIR, fasta

from nearalign import Alignment, Neighborhood, Scheme, map_pairs

MODES = ["global", "fit", "overlap", "local"]
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
# Each as often as in a hundred letters of real proteins, which is what BLAST's constants assume.
PERCENTAGES = [8, 2, 5, 6, 4, 7, 2, 5, 6, 9, 2, 5, 5, 4, 5, 7, 6, 7, 1, 3]
USUAL_RESIDUES = "".join(letter * times for letter, times in zip(AMINO_ACIDS, PERCENTAGES, strict=True))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("alphabet", "letters", "schemes"),
    [
        ("nucleotide", "ACGTACGTacguNnR", ["blastn", "long-gaps", "needle-dna"]),
        ("protein", AMINO_ACIDS + "acXBZUO*", ["blosum62", "needle-protein"]),
        ("protein", "ACGT", ["blosum62"]),
    ],
)
def test_every_alignment_has_the_evalue_of_its_best_run(mode, alphabet, letters, schemes):
    generator = random.Random(mode + letters)
    for _ in range(10):
        a = random_letters(generator, generator.randint(5, 50), letters)
        b = mutated(generator, a[generator.randrange(4) :], 0.3, letters)
        strand = generator.choice(["plus", "minus"]) if alphabet == "nucleotide" else None
        near = Neighborhood(a, b, generator.choice(schemes), within=6, mode=mode, alphabet=alphabet, strand=strand)
        a, b = near.a.letters, near.b.letters  # without a final stop
        for each in [*near[:3], *near.alternatives(2)]:
            expected = evalue_of_rows(each.aligned_a, each.aligned_b, len(a), len(b), alphabet)
            pairs = sum("-" not in column for column in zip(each.aligned_a, each.aligned_b, strict=True))
            assert each.evalue == pytest.approx(expected, rel=1e-9)
            assert (each.coverage_a, each.coverage_b) == (Fraction(100 * pairs, len(a)), Fraction(100 * pairs, len(b)))


@pytest.mark.parametrize("model", EVERY_MODEL, ids="-".join)
def test_rank_1_is_measured_alike_without_its_rows(model):
    kind, end_gaps, mode, form = model
    generator = random.Random(str(model))
    for ties in ("left", "right") * 2:
        a = random_letters(generator, generator.randint(10, 40), "ACGTacgu")
        b = mutated(generator, a[generator.randrange(5) :] + random_letters(generator, 3), 0.3) + "AC"
        scheme = Scheme(**random_rules(generator, kind, end_gaps, form, DYADIC))
        near = Neighborhood(a, b, scheme, within=3, ties=ties, **mode_options(mode))
        assert near.count
        best = near[0]
        evalue = pytest.approx(evalue_of_rows(best.aligned_a, best.aligned_b, len(a), len(b), "nucleotide"))
        pairs = best.matches + best.mismatches
        is_a_pair = "".join(
            "-" if "-" in column else "P" for column in zip(best.aligned_a, best.aligned_b, strict=True)
        )
        lengths = len(is_a_pair), len(a), len(b), len(is_a_pair.strip("-"))
        assert near._search.evidence == (evalue, best.matches, pairs, *lengths, "columns")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("letters", ["ACGT", USUAL_RESIDUES], ids=["nucleotide", "protein"])
def test_few_random_pairs_beat_chance(mode, letters):
    generator = random.Random(mode + letters)
    pairs = [[random_letters(generator, generator.randint(100, 300), letters) for _ in "ab"] for _ in range(1000)]
    evalues = list(map_pairs(lambda near: near[0].evalue, pairs, mode=mode, within=0))
    assert sum(evalue <= 0.01 for evalue in evalues) <= 20
    assert mode != "local" or min(evalues) < 0.1


@pytest.mark.parametrize("command", ["run", "alternatives"])
def test_the_columns_come_on_request(cli, command):
    arguments = command, *PAIR, "--limit", 4, "--columns", "aligned_a,aligned_b,evalue,coverage_a,coverage_b"
    rows = cli(*arguments).rows
    assert len(rows) == 4
    for row, line in zip(rows, cli(*arguments, "-f", "jsonl").lines, strict=True):
        expected = evalue_of_rows(row["aligned_a"], row["aligned_b"], 57, 39, "nucleotide")
        assert float(row["evalue"]) == json.loads(line)["evalue"] == pytest.approx(expected, rel=1e-5)
        assert (row["coverage_a"], row["coverage_b"]) == ("68.42105263", "100")


def test_an_evalue_too_small_for_a_float_is_0(cli):
    gene = random_letters(random.Random(1), 700)
    files = fasta("a.fa", a=gene), fasta("b.fa", long=gene, nearly=gene[:585], short=gene[:100])
    ran = cli("run", *files, "--mode", "fit", "--limit", 1, "--columns", "evalue")
    # The last is 0.41 * 700 * 100 * exp(-0.625 * 200).
    assert ran.column("evalue") == ["0", "0", "1.48276e-50"]


def test_a_copy_that_a_program_makes_is_equal_and_has_the_same_evalue():
    alignment = Neighborhood("MKVLAAGIEEF", "MKVLAGIEEF", within=0)[0]
    fields = {field.name: getattr(alignment, field.name) for field in dataclasses.fields(alignment)}
    for copy in (Alignment(**fields), dataclasses.replace(alignment)):
        assert (copy, hash(copy), copy.evalue) == (alignment, hash(alignment), alignment.evalue)


@pytest.mark.parametrize("strand", ["plus", "minus"])
def test_with_codons_it_is_that_of_the_proteins(strand):
    generator = random.Random(0)
    a = coding_sequence(generator, 30)[:-3]
    b = with_silent_changes(generator, a[:45] + a[51:])
    expected = Neighborhood(translate(a), translate(b), "blosum62")[0].evalue
    given_b = b if strand == "plus" else reverse_complement(b)
    for pair in (
        (a, given_b),
        (translate(a), given_b),
        (a if strand == "plus" else reverse_complement(a), translate(b)),
    ):
        assert Neighborhood(*pair, "codons", strand=strand)[0].evalue == pytest.approx(expected, rel=1e-9, abs=0)
