"""The note that the best alignment is at chance. The sequences are random, and every real hit is planted."""

import logging
import random

import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from running import PAIR, fasta

from nearalign import Neighborhood, map_pairs
from nearalign.advice import chance
from nearalign.output.text.evidence import short_evalue

GENERATOR = random.Random(1)
GENE = random_letters(GENERATOR, 150)
RELATIVE = mutated(GENERATOR, GENE, 0.05)
STRANGER = random_letters(GENERATOR, 150)
AT_CHANCE = "the best alignment is at chance, with an E-value over 0.01"
UNRELATED = f"{AT_CHANCE}. Unrelated sequences can align this well, so the results hold only if these two are related"
COMMAND_LINES = [
    "run --limit 1",
    "run --limit 1 -f sam",
    "run --limit 0 -f tsv",
    "count --within 0",
    "count --within 0 -f jsonl --jobs 2",
    "sites",
    "sites -f bed",
    "alternatives --limit 2 -f fasta",
    "confidence -f stockholm",
    "support --within 0",
    "sweep --gap-open 3,5,7 --within 0",
    "sweep --gap-open 3,5,7 --within 0 -f tsv --jobs 2",
    "sweep --gap-open 4..6 --exact",
]


def chance_notes(ran):
    assert ran.status == 0
    return [line.removeprefix("note: ") for line in ran.err.splitlines() if "at chance" in line]


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_it_comes_once_in_every_command_and_format(cli, line):
    command, *flags = line.split()
    files = fasta("a.fa", a=GENE), fasta("b.fa", relative=RELATIVE, stranger=STRANGER, other=STRANGER[::-1])
    arguments = command, *files, "--preset", "blastn", *flags
    assert chance_notes(cli(*arguments)) == [f"in 2 of 3 pairs, such as a and stranger: {UNRELATED}"]
    assert chance_notes(cli(*arguments, "--b-id", "stranger")) == [f"a and stranger: {UNRELATED}"]
    assert chance_notes(cli(*arguments, "--b-id", "relative")) == []
    quiet = cli(*arguments, "--quiet")
    assert (quiet.out, quiet.err) == (cli(*arguments).out, "")


def test_it_comes_with_known_alignments_and_on_the_page(cli):
    known = fasta("known.fa", a=GENE, b=STRANGER)
    for line in ("locate --within 0", "sweep --summary --gap-open 3,5", "report --within 0 -o page.html"):
        assert chance_notes(cli(*line.split(), "--known", known)) == [f"a and b: {UNRELATED}"]
    assert UNRELATED in cli("report", known, "--within", 0, "--quiet").out


def test_two_short_sequences_get_none(cli):
    assert cli("run", *PAIR).err == ""
    assert chance_notes(cli("sites", fasta("p.fa", a=GENE[:99], b=STRANGER[:99]))) == []
    assert chance_notes(cli("sites", fasta("p.fa", a=GENE[:99], b=STRANGER[:100])))


def with_junk(letters, seed):
    generator = random.Random(seed)
    return random_letters(generator, 600) + letters + random_letters(generator, 600)


@pytest.mark.parametrize("cells", [10**9, 1], ids=["small", "large"])
@pytest.mark.parametrize(
    ("b", "flags", "advice"),
    [
        (reverse_complement(RELATIVE), "--mode fit", "the other strand of b has a real hit; use --strand best"),
        (RELATIVE, "--mode fit --strand minus", "the other strand of b has a real hit; use --strand best"),
        (with_junk(GENE[:40], 1), "--mode overlap", "a part of b does have a real hit; use --mode local"),
        (
            reverse_complement(with_junk(GENE[:40], 1)),
            "--mode overlap",
            "a part of the other strand of b has a real hit; use --strand best and --mode local",
        ),
        (
            GENE[:40] + with_junk("", 1),
            "--preset edit",
            "a part of b does have a real hit; use --mode local, with --preset blastn in place of your scoring",
        ),
    ],
    ids=["other strand", "plus strand", "local", "both", "a distance"],
)
def test_it_names_the_flag_that_finds_a_real_hit(cli, monkeypatch, cells, b, flags, advice):
    monkeypatch.setattr(chance, "_CELLS_OF_THE_TRIALS", cells)
    files = fasta("a.fa", a=with_junk(GENE, 2)), fasta("b.fa", b=b)
    (note,) = chance_notes(cli("sites", *files, *flags.split()))
    assert note.endswith(f": {AT_CHANCE}. But {advice}")


def test_a_batch_of_strangers_and_reversed_reads_gets_both_points(cli):
    files = fasta("a.fa", a=GENE), fasta("b.fa", reverse=reverse_complement(GENE), stranger=STRANGER, same=GENE)
    assert chance_notes(cli("count", *files, "--mode", "local", "--within", 0)) == [
        f"in 2 of 3 pairs, such as a and stranger: {UNRELATED}. But for a and reverse, the other strand of b has a "
        "real hit; use --strand best"
    ]


def test_a_primer_whose_place_is_masked_is_pointed_to_the_run_of_n(cli):
    genome = with_junk(GENE, 3)
    primer = fasta("b.fa", primer=GENE[60:82])
    options = "--mode", "fit", "--strand", "best"
    masked = fasta("a.fa", a=genome[:640] + "N" * 60 + genome[700:])
    assert chance_notes(cli("run", masked, primer, *options)) == [
        f"a and primer: {AT_CHANCE}. The true place may be hidden by the run of N at 641..700 of a"
    ]
    twice = fasta("a.fa", a="n" * 30 + genome[30:640] + "N" * 60 + genome[700:])
    (note,) = chance_notes(cli("run", twice, primer, *options))
    assert note.endswith("one of the 2 runs of N in a, such as the one at 1..30")
    # So short a run could not hide a long sequence.
    assert chance_notes(cli("sites", twice, fasta("b.fa", b=STRANGER), *options)) == [f"a and b: {UNRELATED}"]


def test_with_both_strands_a_pair_gets_it_only_if_neither_has_a_hit(cli):
    files = fasta("a.fa", a=GENE), fasta("b.fa", same=GENE, reverse=reverse_complement(GENE), stranger=STRANGER)
    arguments = "count", *files, "--mode", "local", "--within", 0, "--strand", "both"
    assert chance_notes(cli(*arguments)) == [f"in 1 of 3 pairs, such as a and stranger: {UNRELATED}"]
    assert chance_notes(cli(*arguments, "--b-id", "reverse")) == []


def test_the_library_logs_it_once_where_it_says_how_sure_it_is(caplog):
    with caplog.at_level(logging.WARNING, "nearalign"):
        near = Neighborhood(GENE, STRANGER, "blastn", within=0)
        assert near.count and not caplog.messages
        near.sites(), near.support(), near.confidence()
        list(map_pairs(Neighborhood.confidence, [(GENE, RELATIVE), (GENE, STRANGER), (STRANGER, GENE)], "blastn"))
    assert caplog.messages == [f"a and b: {UNRELATED}"] * 2


def test_in_local_mode_it_comes_at_any_length(cli):
    short = fasta("short.fa", a=GENE[:40], b=STRANGER[:40])
    ran = cli("sites", short, "--mode", "local")
    assert chance_notes(ran) == [f"a and b: {UNRELATED}"]
    assert "But the best alignment is at chance" in " ".join(ran.out.split())
    assert chance_notes(cli("sites", short, "--mode", "fit")) == []
    assert chance_notes(cli("sites", fasta("same.fa", a=GENE[:20], b=GENE[:20]), "--mode", "local")) == []


@pytest.mark.parametrize(("evalue", "shown"), [(0.00999, "0.01"), (0.01, "0.01"), (0.0101, "0.011"), (0.0124, "0.012")])
def test_an_evalue_is_shown_on_its_own_side_of_chance(evalue, shown):
    assert short_evalue(evalue) == shown
