"""A short b in a long a is labelled column by column. With a and b swapped, it is labelled row by row."""

import random
from fractions import Fraction

import pytest
from Bio.Align import PairwiseAligner
from cases import DYADIC, EVERY_MODEL, mode_options, mutated, random_letters, random_rules
from running import fasta

from nearalign import Neighborhood, Scheme
from nearalign.core.letters import reverse_complement
from nearalign.engine.runtime._vector import instruction_sets, use_instruction_set

MODELS = [model for model in EVERY_MODEL if model[3] in ("affine", "two-piece")]


def genome_and_primer(generator, length, longest=700):
    """The primer has several near copies, some with long gaps, and some across the edge of a block."""
    primer = random_letters(generator, generator.choice([20, 31, 32, 45, longest]))
    letters = list(random_letters(generator, length))
    for start in (0, 512 * 3 - 10, 512 * 7 - 40, 512 * 11, generator.randrange(length), length - len(primer)):
        copy = mutated(generator, primer, 0.08)
        if generator.random() < 0.4:
            copy = copy[:10] + random_letters(generator, generator.choice([3, 30, 600])) + copy[10:]
        letters[start : start + len(copy)] = copy
    return "".join(letters), primer


def swapped(mode):
    return mode if mode in ("global", "local") else mode.translate(str.maketrans("ab", "ba")).replace("stbrt", "start")


@pytest.mark.parametrize("model", MODELS, ids="-".join)
def test_swapping_the_sequences_changes_nothing(model, request):
    request.addfinalizer(use_instruction_set)
    kind, end_gaps, mode, form = model
    generator = random.Random(str(model) + "tall")
    used_columns = []
    for scale in (1, 1, 300, 10**9 + 7):  # for labels of 16, 32 and 64 bits
        rules = random_rules(generator, kind, end_gaps, form, DYADIC)
        rules["gap_extend"] += Fraction(1, scale)
        turned = dict(rules)
        if "matrix" in rules:
            turned["matrix"] = {x: {y: rules["matrix"][y][x] for y in "ACGT"} for x in "ACGT"}
        # Where long gaps can lie almost anywhere, a long primer has so many ties that counting them takes seconds.
        has_many_ties = kind == "distance" or mode == "global"
        genome, primer = genome_and_primer(generator, 14_000, longest=100 if has_many_ties else 700)
        use_instruction_set()
        wide = Neighborhood(primer, genome, Scheme(**turned), within=[0, 1], **mode_options(swapped(mode)))
        expected = wide.optimum, wide.counts()
        assert not wide._search.lattice.used_columns
        for instruction_set in instruction_sets():
            use_instruction_set(instruction_set)
            tall = Neighborhood(genome, primer, Scheme(**rules), within=[0, 1], **mode_options(mode))
            assert (tall.optimum, tall.counts()) == expected, instruction_set
            used_columns.append(tall._search.lattice.used_columns)
    assert any(used_columns)


@pytest.mark.parametrize("mode", ["fit", "local"])
@pytest.mark.slow
def test_the_places_are_those_that_biopython_finds(mode):
    generator = random.Random(mode)
    aligner = PairwiseAligner(match_score=2, mismatch_score=-3, open_gap_score=-7, extend_gap_score=-2)
    if mode == "fit":
        aligner.end_deletion_score = 0
    else:
        aligner.mode = "local"
    for length in (14_000, 40_000):
        genome, primer = genome_and_primer(generator, length)
        expected = aligner.align(genome, primer)
        near = Neighborhood(genome, primer, "blastn", mode=mode, within=0)
        assert near._search.lattice.used_columns
        assert near.optimum == expected.score
        assert {each.start_a - 1 for each in near} == {each.aligned[0][0][0] for each in expected}


def test_every_copy_is_an_alternative_and_a_circle_is_searched_across_its_join(cli):
    generator = random.Random(2)
    primer = random_letters(generator, 24)
    starts = [500, 1020, 5000, 20_470, 29_988]
    letters = list(random_letters(generator, 30_012))
    for start in starts:
        letters[start : start + 24] = primer
    genome = "".join(letters)
    files = fasta("a.fa", genome=genome), fasta("b.fa", primer=primer)
    ran = cli("alternatives", *files, "--mode", "fit", "--within", 0, "-f", "tsv")
    assert ran.column("start_a") == [str(start + 1) for start in starts]

    circle = fasta("c.fa", circle=primer[12:] + random_letters(generator, 29_000) + primer[:12])
    ran = cli("run", circle, files[1], "--circular", "--within", 0, "-f", "tsv")
    assert (ran.column("start_a"), ran.column("cigar")) == (["29013"], ["24="])


@pytest.mark.slow
def test_a_primer_on_the_other_strand_of_a_chromosome_gets_its_note(cli):
    """The chromosome is too long for the index behind most notes, and each of its blocks is labelled in parts."""
    generator = random.Random(3)
    primer = random_letters(generator, 28)
    stretch = random_letters(generator, 100_000)
    files = fasta("a.fa", chromosome=200 * stretch + reverse_complement(primer) + stretch), fasta("b.fa", primer=primer)
    ran = cli("run", *files, "--mode", "fit", "--limit", 1, "-f", "tsv")
    assert "the other strand of b has a real hit; use --strand best" in ran.err
    ran = cli("run", *files, "--mode", "fit", "--strand", "best", "--limit", 1, "-f", "tsv")
    assert (ran.column("strand"), ran.column("start_a"), ran.err) == (["-"], ["20000001"], "")
