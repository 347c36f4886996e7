"""The note that leads to --circular."""

import logging
import random
import re

import pytest
from Bio import SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqRecord import SeqRecord
from cases import mutated, random_letters
from running import fasta

from nearalign import Neighborhood, read_sequences
from nearalign.advice import wrong_questions

CIRCLE = random_letters(random.Random(1), 1500)
ROTATED = CIRCLE[600:] + CIRCLE[:600]
FLANK = random_letters(random.Random(4), 400)
QUICK = "--within", 0


def entry(topology):
    annotations = {"molecule_type": "DNA", "topology": topology}
    return SeqRecord(Seq(CIRCLE), id="plasmid", description="made up", annotations=annotations)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("", "use --circular"),
        ("--mode local --strand best --preset blastn", "use --circular"),
        ("--mode overlap", "use --circular in place of --mode overlap"),
        ("--free-ends b", "use --circular in place of --free-ends"),
        ("--end-gaps charge", "use --circular in place of --end-gaps"),
    ],
)
def test_a_rotated_pair_gets_one_note_whose_advice_works(cli, flags, advice):
    files = fasta("a.fa", a=CIRCLE), fasta("b.fa", first=ROTATED, same=CIRCLE, second=ROTATED)
    for format_name in ("text", "tsv", "sam"):
        (line,) = cli("run", *files, *QUICK, "--limit", 1, "-f", format_name, *flags.split()).other_notes
        assert line.startswith("note: in 2 of 3 pairs, such as a and first: b runs off the end of a")
        assert line.endswith(advice)

    kept = [] if "in place of" in advice else flags.split()
    ran = cli("count", *files, *QUICK, *kept, "--circular", "-f", "tsv")
    assert (ran.column("optimum"), ran.err) == (["3000"] * 3, "")


def test_relatives_reads_and_assemblies_across_the_join_get_it(cli):
    generator = random.Random(2)
    others = {
        "relative": mutated(generator, ROTATED, 0.15),
        "near_the_start": CIRCLE[30:] + CIRCLE[:30],
        "read": CIRCLE[-100:] + CIRCLE[:50],
        "reversed": reverse_complement(mutated(generator, ROTATED, 0.05)),
        "untrimmed_assembly": ROTATED + ROTATED[:100],
    }
    ran = cli("count", fasta("a.fa", a=CIRCLE), fasta("b.fa", **others), *QUICK, "--mode", "local", "--strand", "best")
    assert "in 5 of 5 pairs, such as a and relative: b runs off the end" in ran.err


def test_other_pairs_out_of_order_do_not(cli):
    others = {
        "tandem_duplication": CIRCLE[:900] + CIRCLE[600:],
        "dimer": CIRCLE + CIRCLE,
        "transposition": CIRCLE[:300] + CIRCLE[700:1100] + CIRCLE[300:700] + CIRCLE[1100:],
        "chimera": CIRCLE[900:1000] + CIRCLE[400:500],
        "runs_off_into_a_repeat": CIRCLE[500:] + FLANK[:200] + CIRCLE[30:120] + FLANK[200:],
        "comes_in_from_a_repeat": FLANK[:200] + CIRCLE[1380:1470] + FLANK[200:] + CIRCLE[:1000],
        "unrelated": random_letters(random.Random(3), 1500),
    }
    ran = cli("count", fasta("a.fa", a=CIRCLE), fasta("b.fa", **others), *QUICK, "--mode", "local")
    assert "--circular" not in ran.err


@pytest.mark.parametrize("format_name", ["genbank", "embl"])
def test_a_record_that_is_marked_circular_gets_it(cli, format_name):
    SeqIO.write(entry("circular"), "circle", format_name)
    SeqIO.write(entry("linear"), "line", format_name)
    inside = fasta("inside.fa", primer=CIRCLE[100:124])
    options = *QUICK, "--mode", "local", "-f", "tsv"

    marked = cli("count", "circle", inside, *options)
    assert "plasmid and primer: a is marked as circular" in marked.err
    assert "swap them and use --circular" in cli("count", inside, "circle", *options).err
    assert len(cli("count", "circle", fasta("rotated.fa", b=ROTATED), *options).err.splitlines()) == 1
    assert cli("count", "circle", inside, *options, "--circular").err == ""

    straight = cli("count", "line", inside, *options)
    assert (straight.out, straight.err) == (marked.out, "")
    assert [read_sequences(file)[0].is_circular for file in ("circle", "line")] == [True, False]


def test_the_library_gives_it_in_its_own_words(caplog):
    with caplog.at_level(logging.WARNING, "nearalign"):
        Neighborhood(CIRCLE, ROTATED, mode="overlap")
        Neighborhood(entry("circular"), CIRCLE[100:124], mode="fit")
    assert [message.partition("; ")[2] for message in caplog.messages] == [
        'use circular=True in place of mode="overlap"',
        "use circular=True",
    ]


def test_a_large_run_is_sampled_from_end_to_end(cli, monkeypatch):
    monkeypatch.setattr(wrong_questions, "_SAMPLED_PAIRS", 40)
    circle = random_letters(random.Random(3), 120)
    reads = {f"straight{number}": circle for number in range(200)}
    reads |= {f"rotated{number}": circle[60:] + circle[:60] for number in range(200)}
    files = fasta("a.fa", a=circle), fasta("b.fa", **reads)
    notes = cli("count", *files, "--preset", "blastn", "--mode", "local", "--within", 0).err
    (count,) = re.findall(r"in (\d+) of 40 sampled pairs, such as a and rotated\d+: .* use --circular", notes)
    assert 10 <= int(count) <= 30


@pytest.mark.parametrize("before_the_join", [5, 12, 19])
@pytest.mark.parametrize("strand", ["+", "-"])
def test_a_primer_across_the_join_gets_it(cli, before_the_join, strand):
    primer = CIRCLE[-before_the_join:] + CIRCLE[: 24 - before_the_join]
    files = fasta("a.fa", a=CIRCLE), fasta("b.fa", primer=primer if strand == "+" else reverse_complement(primer))
    options = "--mode", "fit", "--strand", "best", "--limit", 1, "--columns", "strand,start_a,cigar"
    assert cli("run", *files, *options).err.splitlines()[0].endswith("as if a were a circle; use --circular")
    advised = cli("run", *files, *options, "--circular")
    assert (advised.lines[1:], advised.err) == ([f"{strand}\t{1501 - before_the_join}\t24="], "")


def test_primers_that_only_reach_or_pass_an_end_do_not(cli):
    primers = {"first": CIRCLE[:24], "last": CIRCLE[-24:], "tailed": FLANK[:12] + CIRCLE[:20], "foreign": FLANK[:24]}
    ran = cli("count", fasta("a.fa", a=CIRCLE), fasta("b.fa", **primers), "--mode", "fit", *QUICK)
    assert ran.status == 0
    assert "--circular" not in ran.err
