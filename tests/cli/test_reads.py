"""Reads and primers: free ends, strands, ambiguity codes, ties, and the notes that catch the wrong question."""

import logging
import random
import re
from fractions import Fraction
from operator import attrgetter

import brute_force
import pytest
from Bio.Seq import reverse_complement
from cases import FIT, OVERLAP, key_of, mode_options, mutated, random_letters, random_rules
from running import ALPHA, BETA, KNOWN, PAIR, fasta

from nearalign import InputError, Neighborhood, Scheme, map_pairs

GENERATOR = random.Random(10)
GENOME = random_letters(GENERATOR, 3000)
PRIMER = GENOME[1200:1224]
OPTIMAL = "--within", 0, "--columns", "optimum,count"


def test_a_read_in_a_reference_gets_blastn_and_its_place(cli):
    files = fasta("a.fa", genome=GENOME), fasta("b.fa", primer=PRIMER)
    ran = cli("run", *files, "--mode", "fit", "--columns", "score,start_a,end_a,start_b,end_b,gaps,cigar,identity")
    assert (ran.lines[1].split(), ran.err) == (["48", "1201", "1224", "1", "24", "0", "24=", "100"], "")
    assert cli("run", *files, "--free-ends", "a", "-f", "tsv") == cli("run", *files, "--mode", "fit", "-f", "tsv")
    assert cli("count", *files, "--mode", "fit", "--preset", "edit", *OPTIMAL).lines[1] == "0\t1"
    assert cli("count", *files, "--mode", "local", *OPTIMAL).lines[1] == "48\t1"


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        (["--mode", "overlap", "--preset", "edit"], ["distance", "--mode fit"]),
        (["--free-ends", "b-start,a-end", "--preset", "edit"], ["distance"]),
        (["--free-ends", "left"], ["'left'", "a-start"]),
        (["--free-ends", "a", "--mode", "local"], ["only one"]),
        (["--mode", "fit", "--end-gaps", "forbid"], ["charged", "--end-gaps forbid"]),
        (["--mode", "semi"], ["fit or overlap"]),
        (["--strand", "rev"], ["best or both"]),
        (["--ties", "first"], ["right or left"]),
        (["--strand", "best", "--alphabet", "protein"], ["--strand is for nucleotides"]),
        (["--iupac", "--preset", "needle-dna"], ["NUC.4.4"]),
    ],
)
def test_refusals(cli, options, phrases):
    cli("count", *PAIR, *options).refused(*phrases)


@pytest.mark.parametrize("mode", ["global", "local", FIT, OVERLAP])
@pytest.mark.slow
def test_the_minus_strand_is_the_reverse_complement_with_positions_along_b_as_given(mode):
    generator = random.Random(mode)
    for _ in range(10):
        a = random_letters(generator, 5)
        b = random_letters(generator, 4)
        rules = random_rules(generator, "similarity", "charge", "affine")
        listed = brute_force.every_alignment(a, reverse_complement(b), rules, mode)
        near = Neighborhood(a, b, Scheme(**rules), within=10**9, strand="minus", **mode_options(mode))
        for ours, theirs in zip(near, listed, strict=True):
            assert (ours.strand, ours.start_a, str(ours)) == ("-", theirs.start_a, f"{theirs.row_a}\n{theirs.row_b}")
            assert ours.end_b == 5 - theirs.start_b
            assert reverse_complement(b[ours.start_b - 1 : ours.end_b]) == ours.aligned_b.replace("-", "")
        found = [(column.pos_a, column.pos_b, column.support) for column in near.support()]
        assert found == [(i, j and 5 - j, brute_force.agreement((i, j), listed)[0]) for i, j in listed[0].columns]
        assert near.locate(listed[7].row_a, listed[7].row_b).score == listed[7].score
        converted = near[0].to_biopython()
        assert (converted[0], converted[1]) == (near[0].aligned_a, near[0].aligned_b)


def test_best_and_both_strands(cli):
    files = fasta("a.fa", a=GENOME), fasta("b.fa", plus=PRIMER, minus=reverse_complement(PRIMER), even="GAATTC")
    options = "count", *files, "--mode", "fit", "--within", 0, "-f", "tsv", "--strand"
    best = cli(*options, "best")
    assert best.lines[0].split()[:4] == ["a", "b", "strand", "optimum"]
    assert best.column("strand") == ["+", "-", "+"]
    assert "a and even: the minus strand scores as well" in best.err
    plus = cli(*options, "plus").rows
    minus = cli(*options, "minus").rows
    assert cli(*options, "both").rows == [row for rows in zip(plus, minus, strict=True) for row in rows]
    assert best.rows == [plus[0], minus[1], plus[2]]
    with pytest.raises(InputError, match="map_pairs"):
        Neighborhood(GENOME, PRIMER, strand="both")
    strands = map_pairs(attrgetter("strand"), [(GENOME, PRIMER)], mode="fit", strand="both")
    assert list(strands) == ["+", "-"]


@pytest.mark.parametrize(
    "command",
    [["locate"], ["support"], ["sweep", "--gap-open", "1..3"], ["sweep", "--gap-open", "1..3", "--exact"]],
    ids=" ".join,
)
def test_a_known_alignment_follows_a_on_either_strand(cli, command):
    reversed_b = fasta("reversed.fa", other_name=reverse_complement(ALPHA))
    plain = cli(*command, *PAIR, "--known", KNOWN, "-f", "tsv").rows
    found = cli(*command, PAIR[0], reversed_b, "--known", KNOWN, "--strand", "minus", "-f", "tsv").rows
    for expected, row in zip(plain, found, strict=True):
        flipped = {"pos_b": str(40 - int(expected["pos_b"]))} if expected.get("pos_b") else {}
        assert row == expected | {"b": "other_name", "strand": "-"} | flipped
    cli(*command, PAIR[0], reversed_b, "--known", KNOWN).refused("other strand", "--strand")


def test_a_known_alignment_may_hold_its_free_overhangs():
    near = Neighborhood("TTACGTCC", "ACGA", mode="fit")
    assert near.locate("TTACGTCC", "--ACGA--") == near.locate("ACGT", "ACGA")
    assert near.locate("ACGT", "ACGA").score == 3
    with pytest.raises(InputError, match="end that is not free"):
        near.locate("ACG", "ACG")


def test_rna_stays_rna_on_the_minus_strand():
    assert Neighborhood("GGUAcc", "ggUACC", strand="minus")[0].aligned_b == "GGUAcc"


@pytest.mark.parametrize("side", ["a", "b"])
@pytest.mark.slow
def test_the_codes_of_one_sequence_match_and_those_of_the_other_do_not(cli, side):
    generator = random.Random(side)
    rules = {"kind": "distance", "match": 0, "mismatch": 2, "gap_extend": 1, "gap_open": 1}
    for _ in range(30):
        a, b = (random_letters(generator, 4, "ACGTACGTRYSWKMBDHVNN") for _ in "ab")
        listed = brute_force.every_alignment(a, b, rules | {"iupac_in": side})
        near = Neighborhood(a, b, Scheme(**rules), within=100, iupac_in=side, alphabet="nucleotide")
        assert [(key_of(each), each.score) for each in near] == [(each.key, each.score) for each in listed]

    arguments = "run", fasta("two.fa", a="GGNTACCANGG", b="GGATAYCANGG"), "--iupac-in", side, "--limit", 1
    assert cli(*arguments, "--columns", "cigar").lines[1] == {"a": "5=1X2=1X2=", "b": "2=1X5=1X2="}[side]
    assert f"the ambiguity codes of {side} match their bases" in cli(*arguments).out
    cli(*arguments, "--iupac").refused("give only one")
    cli(*arguments, "--preset", "needle-dna").refused("--iupac-in is for match and mismatch")
    cli(*arguments, "--iupac-in", "both").refused("use a or b")


@pytest.mark.slow
def test_codes_that_share_a_base_match_everywhere(cli):
    generator = random.Random(6)
    for _ in range(30):
        a, b = (random_letters(generator, 4, "ACGTRYSWKMBDHVN") for _ in "ab")
        rules = {"kind": "distance", "match": 0, "mismatch": 2, "gap_extend": 1, "gap_open": 1}
        listed = brute_force.every_alignment(a, b, rules | {"iupac": True})
        near = Neighborhood(a, b, Scheme(**rules), within=100, iupac=True, alphabet="nucleotide")
        assert [(key_of(each), each.score) for each in near] == [(each.key, each.score) for each in listed]
        assert all(each.score == 2 * each.mismatches + each.gaps + each.gap_letters for each in near)
    files = fasta("two.fa", primer="GGRTAYCANG", site="GGATACCATG"), "--iupac"
    assert cli("run", *files, "--columns", "cigar,identity").lines[1] == "10=\t100"
    assert "||||||||||" in cli("run", *files).out
    assert cli("sweep", *files, "--mismatch", "1..2", "--exact", "--columns", "slope").lines[1:] == ["0"]


def test_ties_left_puts_a_gap_in_a_repeat_leftmost(cli):
    options = "run", fasta("two.fa", ref="CAGGGTC", read="CAGGTC"), "--within", 0, "--columns", "cigar"
    assert cli(*options).lines[1:] == ["4=1D2=", "3=1D3=", "2=1D4="]
    assert cli(*options, "--ties", "left").lines[1:] == ["2=1D4=", "3=1D3=", "4=1D2="]


def test_identity_comes_only_on_request(cli):
    assert "identity" not in cli("run", *PAIR, "-f", "tsv").lines[0]
    assert cli("run", *PAIR, "--limit", 1, "--columns", "identity", "-f", "jsonl").lines == [
        '{"identity": 36.84210526}'
    ]
    assert Neighborhood(BETA, ALPHA)[0].identity == Fraction(2100, 57)


WRONG_QUESTIONS = {
    "primer": (GENOME, PRIMER, ["b seems to lie inside a", "--mode fit"]),
    "most of a": (GENOME[:600], mutated(GENERATOR, GENOME[40:570], 0.1), ["--mode fit"]),
    "swapped": (GENOME[40:570], GENOME[:600], ["swap them", "--mode overlap"]),
    "overlap": (GENOME[:500], mutated(GENERATOR, GENOME[350:850], 0.05), ["hangs over", "--mode overlap"]),
    "other strand": (GENOME[:400], reverse_complement(mutated(GENERATOR, GENOME[:400], 0.1)), ["--strand best"]),
    "run of N": (GENOME[:400], GENOME[:200] + "N" * 9 + GENOME[209:400], ["--iupac"]),
}


@pytest.mark.parametrize("case", WRONG_QUESTIONS)
@pytest.mark.parametrize("format_name", ["text", "tsv"])
def test_the_wrong_question_gets_one_note(cli, case, format_name):
    a, b, phrases = WRONG_QUESTIONS[case]
    files = fasta("a.fa", a=a), fasta("b.fa", first=b, second=b, same=a)
    (line,) = cli("count", *files, "--within", 0, "-f", format_name).other_notes
    assert all(phrase in line for phrase in ["in 2 of 3 pairs, such as a and first", *phrases])
    chosen = "--mode", "global", "--strand", "plus", "--iupac"
    assert cli("count", *files, "--within", 0, "-f", "tsv", *chosen).other_notes == []


def test_the_library_gives_the_same_notes_in_its_own_words(caplog):
    with caplog.at_level(logging.WARNING, "nearalign"):
        Neighborhood(GENOME, reverse_complement(PRIMER))
    assert [re.search(r"use (\w+=\S+\")", message)[1] for message in caplog.messages] == ['mode="fit"', 'strand="best"']


def test_pairs_that_start_and_end_together_get_no_note(cli):
    generator = random.Random(3)
    repeats = "CAG" * 40 + GENOME[:100] + "CAG" * 40
    pairs = [(BETA, ALPHA), (repeats, repeats[3:]), (GENOME, GENOME[:300] + GENOME[-300:])]
    for rate in (0.02, 0.1, 0.2, 0.4, 1):
        pairs += [(a := random_letters(generator, length), mutated(generator, a, rate)) for length in (60, 300, 2000)]
    a, b = (fasta(f"{side}.fa", **{f"s{n}": pair[side] for n, pair in enumerate(pairs)}) for side in (0, 1))
    assert cli("count", a, b, "--paired", "--within", 0).other_notes == []


def test_text_folds_long_gaps_and_matches_and_says_how_much(cli):
    files = fasta("a.fa", a=GENOME), fasta("b.fa", b=GENOME[:1000] + GENOME[2000:]), "--within", 0, "--limit", 1
    folded = cli("run", *files).out
    full = cli("run", *files, "--full").out
    assert "980 letters of a against a gap, not shown" in folded
    assert ", not shown ..." not in full
    shown = sum(len(row) for row in re.findall(r"^a +\d+ ([ACGT]+)", folded, re.MULTILINE))
    assert shown + sum(map(int, re.findall(r"\.\.\. (\d+) ", folded))) == 3000
    for first, row, last in re.findall(r"^a +(\d+) ([ACGT]+) (\d+)", folded, re.MULTILINE):
        assert GENOME[int(first) - 1 : int(last)] == row


def test_later_ranks_show_only_where_they_differ(cli):
    a = mutated(GENERATOR, GENOME[:300], 0.1) + "GCAAAACG" + mutated(GENERATOR, GENOME[300:600], 0.1)
    b = a[:-50].replace("GCAAAACG", "GCAAACG") + a[-50:]
    report = cli("run", fasta("two.fa", a=a, b=b), "--within", 0, "--rank", 2).out.partition("rank 2")[2]
    assert report.count("columns as in rank 1, not shown") == 2
    assert report.count("^") == 2


def test_many_pairs_get_a_line_each_and_huge_counts_are_short(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    files = fasta("a.fa", genome=GENOME), fasta("b.fa", one=PRIMER, two=reverse_complement(GENOME[5:30]))
    lines = cli("run", *files, "--mode", "fit", "--strand", "best").lines
    # The E-values are 0.41 * 3000 * n * exp(-0.625 * 2n).
    assert ["one", "+", "48", "100%", "<1/100%", "2.8e-09", "1201..1224", "1..24", "1", "24="] in map(str.split, lines)
    assert ["two", "-", "50", "100%", "<1/100%", "8.2e-10", "6..30", "1..25", "1", "25="] in map(str.split, lines)
    assert cli("run", *files, "--mode", "fit", "--full").out.count("rank 1:") == 2
    report = cli("run", *PAIR, "--pct", 400).lines
    assert "1155301226893178014353674326274174" in report
    assert ["400%", "205", "1.2e33"] in [line.split()[:3] for line in report]


@pytest.mark.parametrize("command", [["run", "--limit", 1], ["alternatives", "--limit", 1], ["confidence"]])
@pytest.mark.parametrize(("strand", "signs"), [("both", "+-"), ("best", "-"), ("minus", "-"), ("plus", "+")])
def test_fasta_gives_the_strand_of_b_if_one_was_chosen(cli, command, strand, signs):
    file = fasta("two.fa", ref="GGATCCGTTAGCAAATGCTGACCTAGGTC", read="GGTCAGCATTGCTAACG")
    lines = cli(*command, file, "--mode", "fit", "--strand", strand, "-f", "fasta").lines
    assert [header.split()[-1] for header in lines[2::4]] == [f"strand={sign}" for sign in signs]
    assert not any("strand" in header for header in lines[0::4])
    assert "strand" not in cli(*command, file, "--mode", "fit", "-f", "fasta").out
