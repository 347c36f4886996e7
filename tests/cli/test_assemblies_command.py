"""The command `variants --assemblies`: its table of verdicts, its other tables and its notes."""

import json
import random

import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from molecules import edit_of, masked, rotated
from running import fasta, on_a_terminal, read_terminal

MAP = random_letters(random.Random(1), 300) + "CAT" + random_letters(random.Random(2), 497)
MUTANT = MAP[:301] + "G" + MAP[302:]


@pytest.fixture
def clones():
    assemblies = {
        "good": rotated(MAP, 77) + MAP[77:127],
        "dimer": reverse_complement(MAP + MUTANT),
        "gappy": masked(MAP, 500, 80),
        "junk": "AC" * 200,
    }
    return "variants", fasta("a.fa", map=MAP), fasta("b.fa", **assemblies), "--assemblies", "--circular"


def test_the_text_is_a_table_of_verdicts(cli, clones):
    ran = cli(*clones)
    assert ran.lines[3:] == [
        "assembly  verdict     covered  findings",
        "good      identical      100%  (its ends overlap by 50)",
        "dimer     differs        100%  2 copies",
        "                               A to G at 302, in 1 of 2 copies",
        "gappy     incomplete    90.0%  not covered: 501..580",
        "junk      unaligned        0%  it fails --max-evalue 0.001",
        "",
        "Of 4 assemblies, 1 is identical, 1 differs, 1 is incomplete, 1 is unaligned.",
    ]
    (note,) = ran.err.splitlines()
    assert "good repeats its first 50 letters at its end" in note


def test_one_assembly_has_its_variants_drawn(cli, clones):
    lines = cli(*clones, "--b-id", "dimer").lines
    assert lines[7:10] == [
        "copies  depth  share  variant",
        f"     1      2  50.0%  substitution  reference  {MAP[291:301]}[A]{MAP[302:312]}",
        "                      at 302        assembly             [G]",
    ]


def test_verdicts_have_colour_on_a_terminal(clones):
    with on_a_terminal(*clones) as (_, screen):
        seen = read_terminal(screen)
    assert b"\x1b[32midentical\x1b[0m" in seen
    assert b"\x1b[31mdiffers\x1b[0m" in seen


def test_the_summary(cli, clones):
    assert cli(*clones, "--summary").lines == [
        "sample\ta\treads\taligned\tcovered\tvariants\tmodified\tframeshift\tcopies\tverdict",
        "good\tmap\t1\t1\t1\t0\t0\t0\t1\tidentical",
        "dimer\tmap\t2\t2\t1\t1\t0.5\t0\t2\tdiffers",
        "gappy\tmap\t1\t1\t0.9\t0\t0\t0\t1\tincomplete",
        "junk\t\t1\t0\t0\t0\t\t\t\tunaligned",
    ]
    last = json.loads(cli(*clones, "--summary", "-f", "jsonl").lines[-1])
    assert (last["a"], last["modified"], last["verdict"]) == (None, None, "unaligned")
    assert cli(*clones, "--summary", "--min-share", "0.6").column("variants") == ["0"] * 4


def test_tables_start_with_the_sample_and_say_what_they_hide(cli, clones):
    ran = cli(*clones, "-f", "tsv")
    assert ran.lines == [
        "sample\ta\tstart\tend\tref\talt\tkind\tshift\treads\tdepth\tshare",
        "dimer\tmap\t302\t302\tA\tG\tsubstitution\t0\t1\t2\t0.5",
    ]
    assert "1 with several copies, 1 not covering the whole reference, 1 not aligned; --summary" in ran.err
    assert cli(*clones, "--alleles").column("sample") == ["good", "dimer", "dimer", "gappy"]
    rows = cli(*clones, "--per-read").rows
    assert [(row["sample"], row["strand"], row["start_a"], row["end_a"]) for row in rows[:3]] == [
        ("good", "+", "1", "800"),
        ("dimer", "-", "1", "800"),
        ("dimer", "-", "1", "800"),
    ]


def test_letters_without_a_place_are_named(cli):
    assemblies = fasta("b.fa", tailed=MAP + "A" * 40, turned=rotated(MAP, 600))
    text = " ".join(cli("variants", fasta("a.fa", map=MAP), assemblies, "--assemblies").out.split())
    assert "tailed differs 100% its letters 801..840 align nowhere" in text
    assert "its letters 1..200 are out of order, from 601..800 (plus strand)" in text


@pytest.mark.parametrize("references", [1, 3])
def test_many_findings_are_summed_up_within_80_columns(cli, references):
    generator = random.Random(3)
    name = "=\x1b[31m" + "long_name_" * 9
    maps = {f"{name}{number}": random_letters(generator, 900) for number in range(references)}
    assemblies = {}
    for label, letters in maps.items():
        letters = edit_of(generator, letters, "inversion", 100, 100).applied_to(letters)
        assemblies[label + "a"] = masked(mutated(generator, letters, 0.02), 500, 50)
        assemblies[label + "b"] = letters
    words = "variants", fasta("a.fa", **maps), fasta("b.fa", **assemblies), "--assemblies"
    ran = cli(*words)
    assert max(map(len, ran.lines)) <= 80
    assert "\x1b" not in ran.out
    assert "--full lists every finding" in ran.out
    whole = " ".join(cli(*words, "--full").out.split())
    assert whole.count(" at ") + whole.count(" after ") == len(cli(*words, "-f", "tsv").rows) > 10


def test_assemblies_with_one_name_stay_apart(cli):
    files = fasta("a.fa", map=MAP), fasta("b.fa", contig=MAP), fasta("c.fa", contig=MUTANT)
    ran = cli("variants", *files, "--assemblies", "--summary")
    assert [(row["sample"], row["verdict"]) for row in ran.rows] == [("contig", "identical"), ("contig_2", "differs")]


def test_a_damaged_assembly_is_unaligned_and_named(cli):
    ran = cli("variants", fasta("a.fa", map=MAP), fasta("b.fa", bad=MAP + "?", good=MAP), "--assemblies", "--summary")
    assert (ran.status, "record bad" in ran.err) == (1, True)
    assert [line.split()[-1] for line in ran.out.splitlines()[1:]] == ["unaligned", "identical"]


def test_a_dimer_that_is_taken_as_straight_leads_to_circular(cli):
    text = " ".join(cli("variants", fasta("a.fa", map=MAP), fasta("b.fa", dimer=MAP * 2), "--assemblies").out.split())
    assert "it fits two places equally well; for a plasmid, add --circular" in text


def test_an_insertion_at_the_start_lies_before_the_first_letter(cli):
    inserted = next(letter for letter in "ACGT" if letter != MAP[0]) * 2
    files = fasta("a.fa", map=MAP), fasta("b.fa", longer=inserted + MAP)
    assert "insertion of 2 before 1" in cli("variants", *files, "--assemblies", "--mode", "global").out
