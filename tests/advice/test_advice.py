"""Advice must never make an answer worse. Each note's advice is followed on the input that drew it."""

import random
import re

import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from running import PAIR, fasta

GENERATOR = random.Random(8)
GENOME = random_letters(GENERATOR, 900)
JUNK = random_letters(GENERATOR, 500)
PRIMER = GENOME[700:724]
DEGENERATE = PRIMER[:5] + "N" + PRIMER[6:]
WITH_A_RUN = GENOME[:100] + "N" * 60 + GENOME[160:]
ALSO_CODES = GENOME[:300] + "RYN" + GENOME[303:]

# a, b, the flags that draw the note, a phrase of it, and the planted alignment's start in a and CIGAR.
CASES = {
    "b inside a": (GENOME, PRIMER, "", "lie inside a", "701 24="),
    "a inside b": (PRIMER, GENOME, "", "lie inside b", "1 24="),
    "a inside b, a distance": (PRIMER, GENOME, "--preset edit", "lie inside b", "1 24="),
    "overhangs": (GENOME[:500], GENOME[300:], "", "hangs over", "301 200="),
    "overhangs, a distance": (GENOME[:500], GENOME[300:], "--preset edit", "hangs over", "301 200="),
    "other strand": (GENOME, reverse_complement(GENOME), "", "fits clearly better", "1 900="),
    "circle": (GENOME, GENOME[600:] + GENOME[:600], "", "as if a were a circle", "601 900="),
    "long gap": (GENOME, GENOME[:30] + GENOME[230:500], "--mode local", "seems to be a deletion", "1 30=200D270="),
    "one code in a primer": (GENOME, DEGENERATE, "--mode fit", "codes of b", "701 24="),
    "and a run of N": (WITH_A_RUN, DEGENERATE, "--mode fit", "codes of b", "701 24="),
    "the same, swapped": (DEGENERATE, WITH_A_RUN, "--mode overlap", "codes of a", "1 24="),
    "codes in both": (ALSO_CODES, DEGENERATE, "--mode fit", "N and other", "701 24="),
    "a run in an assembly": (GENOME, WITH_A_RUN, "", "codes of b", "1 900="),
    "on a run of N": (WITH_A_RUN, PRIMER, "--mode fit --iupac", "at chance", "701 24="),
    "at chance": (GENOME, JUNK + GENOME[400:450] + JUNK[::-1], "--mode overlap", "at chance", "401 50="),
    "at chance, reversed": (GENOME, reverse_complement(PRIMER), "--mode fit --strand plus", "at chance", "701 24="),
}


def notes_with(ran, phrase):
    return [line for line in ran.err.splitlines() if phrase in line]


def following(note, flags):
    """The first option that the note advises takes the place of its like among the flags."""
    advice = re.split(", or |in place of", note.partition("; use ")[2])[0]
    advised = re.findall(r"--(?:circular|iupac(?!-))|--[\w-]+ [\w-]+", advice)
    kinds = {option.split()[0].removesuffix("-in") for option in advised}
    kept = [option for option in re.findall(r"--[\w-]+(?: \w+)?", flags) if option.split()[0] not in kinds]
    return " ".join(kept + advised).split()


@pytest.mark.parametrize("case", CASES)
def test_it_leads_to_the_planted_alignment(cli, case):
    a, b, flags, phrase, planted = CASES[case]
    arguments = "run", fasta("two.fa", a=a, b=b), "--within", 0, "--limit", 20, "--columns", "start_a,cigar"
    before = cli(*arguments, *flags.split())
    (note,) = notes_with(before, phrase)
    after = cli(*arguments, *following(note, flags))
    assert planted.split() not in map(str.split, before.lines[:2])
    assert planted.split() in map(str.split, after.lines)
    assert after.err == ""


@pytest.mark.parametrize(
    ("a", "reads"),
    [(WITH_A_RUN, [PRIMER, GENOME[300:450]]), (GENOME, [DEGENERATE, "N" * 100]), (PRIMER, [WITH_A_RUN])],
    ids=["in the reference", "a failed read", "swapped"],
)
def test_a_run_of_n_that_would_draw_a_match_gets_no_advice(cli, a, reads):
    files = fasta("a.fa", a=a), fasta("b.fa", **{f"read{number}": read for number, read in enumerate(reads)})
    assert notes_with(cli("count", *files, "--mode", "local", "--within", 0), "iupac") == []


def test_a_larger_limit_lists_the_hits_that_the_default_cuts_off(cli):
    def hits(copies, *flags):
        reference = "".join(GENOME[40 * copy : 40 * copy + 40] + PRIMER for copy in range(copies))
        files = fasta("two.fa", a=reference + PRIMER, b=PRIMER)
        return cli("alternatives", files, "--mode", "fit", "--columns", "score", *flags)

    (note,) = notes_with(hits(13), "cuts off")
    assert hits(13).column("score") == ["48"] * 10
    assert hits(13, *following(note, "")).column("score").count("48") == 14
    assert notes_with(hits(13, "--preset", "edit", "--within", 1, "--min-new", 24), "cuts off")
    assert hits(9).err == hits(13, "--limit", 10).err == ""


def test_both_strands_show_the_other_that_reaches_into_the_band(cli):
    arguments = "run", fasta("two.fa", a=GENOME + reverse_complement(PRIMER), b=PRIMER), "--columns", "strand,score"
    flags = "--mode fit --within 0 --strand best"
    (note,) = notes_with(cli(*arguments, *flags.split()), "strand scores as well")
    assert note.endswith("--strand both shows it")
    assert cli(*arguments, *flags.replace("best", "both").split()).lines[1:] == ["+\t48", "-\t48"]


def test_charged_end_gaps_give_the_optimum_that_the_note_promises(cli):
    files = fasta("two.fa", a=GENOME[:200], b=GENOME[3:200])
    (note,) = notes_with(cli("run", files), "forbids end gaps")
    option, value, promised = re.search(r"; (--end-gaps) (\w+) gives .* optimum, (\S+) instead", note).groups()
    assert cli("count", files, option, value, "--within", 0, "-f", "tsv").column("optimum") == [promised] == ["5.5"]


def test_the_seed_in_the_note_draws_the_same_sample(cli):
    first = cli("run", *PAIR, "--sample", 5, "-f", "tsv")
    assert (
        cli("run", *PAIR, "--sample", 5, "-f", "tsv", *re.search(r"--seed \d+", first.err)[0].split()).out == first.out
    )


def test_a_fragment_or_a_peptide_is_not_taken_for_a_distant_protein(cli):
    generator = random.Random(0)
    protein, unrelated = ("".join(generator.choices("ACDEFGHIKLMNPQRSTVWY", k=300)) for _ in range(2))
    others = {"fragment": protein[100:160], "peptide": unrelated[:10], "unrelated": unrelated}
    files = fasta("a.fa", a=protein), fasta("b.fa", **others)
    advised = [name for name in others if "--preset esm2" in cli("confidence", *files, "--b-id", name).err]
    assert advised == ["unrelated"]
