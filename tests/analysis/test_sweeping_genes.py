import json
import math
import random
from fractions import Fraction

import pytest
from brute_force_genes import Genes
from cases import random_letters
from made_up_genes import coding_sequence
from running import PAIR, fasta

from nearalign import Scheme, sweep, sweep_exact

RULES = {"kind": "similarity", "match": 2, "mismatch": -1, "codon_matrix": "BLOSUM62", "stop": -20}
RULES |= {"gap_open": 1, "gap_extend": 1, "frameshift": 2, "split_codon": 1, "end_gaps": "charge"}


def optimum_and_count(a, b, protein, strand, **changes):
    everything = Genes(a, b, RULES | changes, protein, strand).every_alignment("global", "right")
    return everything[0].score, sum(not each.excess for each in everything)


def test_each_point_of_a_grid_agrees_with_brute_force():
    a, b = "TGG", "TAGGGC"
    points = list(sweep(a, b, Scheme(**RULES), frameshift="0,4,forbid", split_codon=["forbid", 0], within=0))
    assert [(point.frameshift, point.split_codon) for point in points[-2:]] == [("forbid", "forbid"), ("forbid", 0)]
    for point in points:
        expected = optimum_and_count(a, b, None, "+", frameshift=point.frameshift, split_codon=point.split_codon)
        assert (point.optimum, *point.counts) == expected


@pytest.mark.parametrize("penalty", ["frameshift", "split_codon", "gap_open", "mismatch"])
@pytest.mark.parametrize(("protein", "strand"), [(None, "+"), ("b", "-")])
def test_each_exact_interval_agrees_with_brute_force(penalty, protein, strand):
    generator = random.Random(penalty)
    a = random_letters(generator, 5)
    b = "WM" if protein else random_letters(generator, 6)
    span = (-9, 0) if penalty == "mismatch" else (0, 30)
    for interval in sweep_exact(a, b, Scheme(**RULES), strand=strand, **{penalty: span}):
        inside = interval.low + (interval.high - interval.low) * Fraction(1, 4)
        expected = optimum_and_count(a, b, protein, strand, **{penalty: inside})
        assert (interval.intercept + interval.slope * inside, interval.count) == expected


def test_an_exact_sweep_finds_the_price_at_which_two_frameshifts_are_given_up():
    a = coding_sequence(random.Random(0), 60)
    b = a[:60] + a[61:90] + "C" + a[90:]
    first, *_, last = sweep_exact(a, b, "codons", frameshift=(0, 200))
    assert (first.slope, last.slope) == (-2, 0)


def test_the_columns_come_with_the_flags(cli):
    flags = ("sweep", *PAIR, "--preset", "codons", "--within", 0)
    assert "frameshift" not in cli(*flags, "--gap-open", "30,40", "-f", "tsv").rows[0]
    table = cli(*flags, "--frameshift", "2.5,forbid", "-f", "tsv")
    assert (table.column("frameshift"), len(set(table.column("split_codon")))) == (["2.5", "forbid"], 1)
    lines = cli(*flags, "--frameshift", "2.5,forbid", "-f", "jsonl").lines
    assert [json.loads(line)["frameshift"] for line in lines] == [2.5, "forbid"]


def test_forbid_is_infinite_in_a_data_frame():
    pytest.importorskip("pandas")
    frame = sweep("ATGTGG", "ATGTGG", "codons", frameshift="1,forbid", within=0).to_pandas()
    assert list(frame["frameshift"]) == [1, math.inf]


def test_a_summary_names_the_best_penalty(cli):
    a = coding_sequence(random.Random(0), 60)
    known = fasta("known.fa", a=a[:90] + "-" + a[90:], b=a[:60] + "-" + a[61:90] + "C" + a[90:])
    ran = cli("sweep", "--known", known, "--preset", "codons", "--frameshift", "1000,10", "--summary")
    assert ran.lines[-1] == "--frameshift 10"


@pytest.mark.parametrize(
    ("flags", "phrases"),
    [
        ("--preset spliced --gap-open 1..5 --exact", ["intron", "not linear", "grid"]),
        ("--preset spliced-protein --frameshift 1..5 --exact", ["intron", "not linear"]),
        ("--frameshift 1,2", ["--frameshift needs a reading frame", "--preset codons"]),
        ("--preset codons --frameshift 1,never", ["--frameshift", "never"]),
        ("--preset codons --gap-open 1,forbid", ["--gap-open", "forbid"]),
        ("--preset codons --frameshift 1,forbid --plot out.png", ["axis", "large number"]),
    ],
)
def test_what_cannot_be_swept_is_refused(cli, flags, phrases):
    cli("sweep", *PAIR, *flags.split()).refused(*phrases)
