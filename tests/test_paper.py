"""The figures that Waterman and Byers printed."""

from fractions import Fraction

import brute_force
import pytest
from running import ALPHA, ALPHA_ROW, BETA, BETA_ROW, FIGURE_1, FITCH_SMITH, KNOWN, PAIR, PAPERS_COUNTS, table_of_a_grid


@pytest.mark.parametrize(
    ("options", "optimum", "counts"),
    [
        ([], "41", PAPERS_COUNTS),
        (["--preset", "fitch-smith-half"], "31", "2/2/2/2/31/54"),
        (["--end-gaps", "charge"], "41", "14/14/36/158/588/1340"),
        (["--preset", "fitch-smith-half", "--end-gaps", "charge"], "31", "2/2/2/2/32/57"),
    ],
)
def test_counts(cli, options, optimum, counts):
    assert cli("count", *PAIR, *options).lines == [counts]
    report = cli("run", *PAIR, *options).lines
    assert counts in report
    assert f"optimum   {optimum}" in report


def test_all_1317_alignments_are_distinct_and_rescore(cli):
    rows = cli("run", *PAIR, "--format", "tsv").rows
    assert [int(row["rank"]) for row in rows] == list(range(1, 1318))
    assert len({(row["aligned_a"], row["aligned_b"]) for row in rows}) == 1317
    for row in rows:
        assert (row["aligned_a"].replace("-", ""), row["aligned_b"].replace("-", "")) == (BETA, ALPHA)
        assert brute_force.score_rows(FITCH_SMITH, row["aligned_a"], row["aligned_b"]) == Fraction(row["score"])
    assert [sum(int(row["band"]) <= band for row in rows) for band in range(6)] == [14, 14, 35, 157, 579, 1317]
    assert (BETA_ROW, ALPHA_ROW) in {(row["aligned_a"], row["aligned_b"]) for row in rows[:14]}


@pytest.mark.parametrize("files", [PAIR, []], ids=["with the sequences", "alone"])
def test_the_known_alignment(cli, files):
    def located(preset):
        columns = "--columns", "score,band,better,tied"
        return cli("locate", *files, "--known", KNOWN, "--preset", preset, *columns).lines[1].split()

    assert located("fitch-smith") == ["41", "0", "0", "14"]
    assert located("fitch-smith-half") == ["32", "4", "2", "29"]


def test_a_sweep_gives_both_published_rows(cli):
    half, whole = table_of_a_grid(cli("sweep", *PAIR, "--gap-extend", "0.5,1"))
    assert half.split() == ["2.5", "0.5", "1", "31", "2/2/2/2/31/54"]
    assert whole.split() == ["2.5", "1", "1", "41", PAPERS_COUNTS]


def test_the_exact_sweep(cli):
    assert cli("sweep", *PAIR, "--known", KNOWN, "--exact", "--gap-extend", "0.25..2", "-f", "tsv").lines == [
        "a\tb\tparameter\tfrom\tto\tintercept\tslope\tcount\tknown_optimal",
        "beta\talpha\tgap_extend\t1/4\t7/24\t13.5\t40\t1\tfalse",
        "beta\talpha\tgap_extend\t7/24\t3/5\t17\t28\t2\tfalse",
        "beta\talpha\tgap_extend\t3/5\t2\t23\t18\t14\ttrue",
    ]


def test_figure_1(cli):
    rows = cli("paths", FIGURE_1, "--pct", 20, "-f", "tsv").rows
    assert [(row["path"], row["length"]) for row in rows] == [("A C F H I", "13"), ("A B D G I", "14")]
