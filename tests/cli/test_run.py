"""`run` and `count`: selections, formats, text reports and notes."""

import io
import json
import math
import re
from decimal import Decimal
from fractions import Fraction

import pytest
from Bio import AlignIO
from running import ALPHA, BETA, PAIR, PAPERS_COUNTS, fasta, write

# With every weight 0, all alignments tie, and the Delannoy number counts them.
ALL_TIE = ["--preset", "edit", "--mismatch", 0, "--gap-extend", 0, "--within", 0]


def delannoy(m, n):
    return sum(math.comb(m, k) * math.comb(n, k) * 2**k for k in range(min(m, n) + 1))


@pytest.mark.parametrize(
    ("options", "ranks"),
    [
        (["--limit", 3], [1, 2, 3]),
        (["--limit", 0], []),
        (["--limit", "1e30"], range(1, 1318)),
        (["--all"], range(1, 1318)),
        (["--every", 500], [1, 501, 1001]),
        (["--every", "1e2", "--limit", 2], [1, 101]),
        (["--every", "1e5000"], [1]),
        (["--rank", 1317], [1317]),
        (["--rank", "9,2..4,9"], [2, 3, 4, 9]),
        (["--sample", 5000, "--seed", 1], range(1, 1318)),
    ],
)
def test_a_selection_gives_those_rows_of_the_whole_list(cli, options, ranks):
    header, *everything = cli("run", *PAIR, "-f", "tsv").lines
    assert cli("run", *PAIR, "-f", "tsv", *options).lines == [header, *(everything[rank - 1] for rank in ranks)]
    assert re.findall(r"^rank (\d+):", cli("run", *PAIR, *options).out, re.MULTILINE) == list(map(str, ranks))


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        (["--rank", 1318], ["no rank 1318", "1317"]),
        (["--rank", 0], ["--rank", "1 or more"]),
        (["--every", "2.5"], ["--every", "whole number"]),
        (["--limit", 2, "--all"], ["--limit and --all"]),
        (["--sample", 2, "--rank", 3], ["--rank and --sample"]),
        (["--seed", 2], ["--sample"]),
        (["--columns", "rank,scor"], ["did you mean score"]),
        (["--columns", "rank", "-f", "fasta"], ["--columns"]),
        (["--format", "csv"], ["tsv"]),
        (["-o", "out.zip"], [".gz"]),
        (["--pct", 1, "--within", 1], ["only one"]),
        (["--match", 2, "--mismatch", -3], ["worse than a mismatch", "--preset blastn"]),
        (["--matrix", "NUC.4.4"], ["similarity matrix", "--preset blastn"]),
        (["--gap-open", -5], ["w(1) is -4", "never negative"]),
        (["--end-gaps", "free"], ["--end-gaps charge"]),
        (["--mode", "local", "--preset", "edit"], ["distance", "--preset blastn"]),
        (["--preset", "fitch-smit"], ["did you mean fitch-smith?"]),
        (["--gap-open", "1e30"], ["too large"]),
        (["--max-memory", "lots"], ["--max-memory", "500M"]),
        (["--jobs", -1], ["--jobs"]),
    ],
)
def test_refusals(cli, options, phrases):
    cli("run", *PAIR, *options).refused(*phrases)


def test_a_sample_without_a_seed_says_how_to_repeat_it(cli):
    first = cli("run", *PAIR, "--sample", 20, "-f", "tsv")
    seed = re.search(r"--seed (\d+)", first.err)[1]
    assert cli("run", *PAIR, "--sample", 20, "-f", "tsv", "--seed", seed).rows == first.rows


def test_a_flood_is_refused_with_its_count(cli):
    total = delannoy(57, 39)
    cli("run", *PAIR, *ALL_TIE, "-f", "tsv").refused(str(total), "--limit", "--sample", "--all")
    cli("run", *PAIR, *ALL_TIE, "--every", 1000).refused(str(math.ceil(Fraction(total, 1000))))
    assert cli("run", *PAIR, *ALL_TIE, "--every", "1e35", "-f", "tsv").column("rank") == [
        str(rank) for rank in range(1, total + 1, 10**35)
    ]


def test_a_flood_that_is_slow_to_count_is_refused_with_a_lower_bound(cli, monkeypatch):
    total = int(cli("count", *PAIR, "--pct", 100).out)
    monkeypatch.setattr("nearalign.engine.search.ranking.SECONDS_FOR_TRIALS", 0)
    ran = cli("run", *PAIR, "--pct", 100, "-f", "tsv")
    ran.refused("at least", "--all")
    assert 10**7 < int(re.search(r"at least (\d+)", ran.err)[1]) < total


def test_a_flood_from_many_pairs_is_refused_before_any_row(cli):
    assert 10**7 / 2 < delannoy(10, 10) < 10**7
    three = fasta("three.fa", x="A" * 10, y="C" * 10, z="G" * 10)
    cli("run", three, *ALL_TIE, "-f", "tsv").refused(str(2 * delannoy(10, 10)), "first 2 of 3 pairs")


@pytest.mark.slow
def test_counts_and_ranks_of_more_than_4300_digits(cli):
    # Each chain of ten parallel arcs multiplies the number of paths by ten.
    edges = write("chain.tsv", "".join(f"n{step}\tn{step + 1}\t1\n" * 10 for step in range(4400)))
    assert "1" + "0" * 4400 in cli("paths", edges, "--pct", 0, "--limit", 1).lines
    assert cli("paths", edges, "--rank", "1e4400", "--columns", "rank").lines == ["rank", "1" + "0" * 4400]
    blocks = 15_000
    a = fasta("a.fa", a="AACGTCGT" * blocks)
    b = fasta("b.fa", b="ACGTCGT" * blocks)
    scheme = "--preset", "edit", "--pct", 0
    assert cli("count", a, b, *scheme, "--max-memory", "1G").lines == [str(Decimal(2**blocks))]


def test_the_text_report(cli):
    report = cli("run", *PAIR).out
    for phrase in ("beta (nucleotide, 57 letters)", "w(k) = 2.5 + k", "forbid: the first and last", "5%  43.05"):
        assert phrase in report
    assert len(re.findall(r"^rank \d", report, re.MULTILINE)) == 5
    assert report.splitlines()[-2].startswith("1312 more alignments not shown")
    assert re.match("`sites`.*`alternatives`", report.splitlines()[-1])
    assert "\x1b" not in report


@pytest.mark.parametrize("width", [30, 47, 80])
def test_blocks_fit_the_width_and_spell_the_alignment(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    wide_bands = "--pct", "0..5:0.25", "--rank", 700
    lines = cli("run", *PAIR, *wide_bands).lines
    counts = cli("count", *PAIR, *wide_bands[:2]).lines[0]
    assert counts in lines
    assert all(len(line) <= width for line in lines if line.count("/") < 20)
    (row,) = cli("run", *PAIR, *wide_bands, "-f", "tsv").rows
    for name, letters, aligned in (("beta", BETA, row["aligned_a"]), ("alpha", ALPHA, row["aligned_b"])):
        blocks = [re.fullmatch(rf"{name} +(\d*) ([ACGT-]+) ?(\d*)", line) for line in lines]
        blocks = [block.groups() for block in blocks if block]
        assert "".join(piece for _, piece, _ in blocks) == aligned
        assert all(
            letters[int(first or 1) - 1 : int(last or 0)] == piece.replace("-", "") for first, piece, last in blocks
        )


def test_differences_from_rank_1_are_marked_without_colour(cli):
    files = fasta("a.fa", a="CGTAACGT"), fasta("b.fa", b="CGTACGT")
    assert cli("run", *files, "--pct", 0, "--rank", 2).lines[-7:-3] == [
        "a 1 CGTAACGT 8",
        "    ||| ||||",
        "b 1 CGT-ACGT 7",
        "       ^^",
    ]


def test_biopython_reads_the_fasta(cli):
    rows = cli("run", *PAIR, "--pct", 2, "-f", "tsv").rows
    alignments = AlignIO.parse(io.StringIO(cli("run", *PAIR, "--pct", 2, "-f", "fasta").out), "fasta", seq_count=2)
    assert [(a.id, b.id, a.seq, b.seq) for a, b in alignments] == [
        ("beta", "alpha", row["aligned_a"], row["aligned_b"]) for row in rows
    ]


@pytest.mark.parametrize(
    ("name", "start"), [("x.tsv", "a\tb"), ("x.jsonl", '{"a"'), ("x.fa", ">beta"), ("x.txt", "a   ")]
)
def test_the_suffix_picks_the_format_unless_one_is_given(cli, tmp_path, name, start):
    assert cli("run", *PAIR, "-o", name).lines == []
    assert (tmp_path / name).read_text().startswith(start)
    cli("count", *PAIR, "-o", name, "-f", "text")
    assert (tmp_path / name).read_text() == PAPERS_COUNTS + "\n"


def test_columns_are_picked_and_ordered(cli):
    assert cli("run", *PAIR, "--limit", 1, "--columns", "score,rank,a").lines == ["score\trank\ta", "41\t1\tbeta"]
    assert cli("count", *PAIR, "--pct", 5, "--columns", "count,b", "-f", "jsonl").lines == [
        '{"count": 1317, "b": "alpha"}'
    ]


def test_numbers_without_a_finite_decimal_are_fractions(cli):
    options = "count", *PAIR, "--gap-extend", "2/3", "--within", "1/7", "--columns", "optimum,limit"
    assert cli(*options).lines[1] == "35\t246/7"
    assert json.loads(cli(*options, "-f", "jsonl").out) == {"optimum": 35, "limit": "246/7"}


def test_an_optimum_of_0_is_noted_and_has_no_percentage(cli):
    ran = cli("run", PAIR[0], PAIR[0], "-f", "tsv")
    assert ran.column("pct") == [""]
    assert "--within" in ran.err
    assert cli("count", PAIR[0], PAIR[0], "--within", 7).err == ""
    assert cli("count", PAIR[0], PAIR[0], "--quiet").err == ""


def test_forbidden_end_gaps_are_noted_only_where_they_cost_something(cli):
    files = fasta("a.fa", a="GGGGACGTACGT"), fasta("b.fa", b="ACGTACGT")
    assert "--end-gaps charge" in (note := cli("run", *files).err)
    assert "6.5 instead of 7.5" in note
    for options in (["-f", "tsv"], ["--end-gaps", "forbid"], ["--end-gaps", "charge"]):
        assert cli("run", *files, *options).err == ""
    assert cli("run", *PAIR).err == ""
