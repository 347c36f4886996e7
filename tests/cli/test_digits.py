"""--digits in the commands: how rounded counts are written, and the advice that names it."""

import json
import random
import re
from decimal import Decimal

import pytest
from cases import mutated, random_letters
from running import ALPHA, PAIR, PAPERS_COUNTS, fasta


def long_pair(length=2500):
    generator = random.Random(1)
    a = random_letters(generator, length)
    return fasta("long.fa", a=a, b=mutated(generator, a, 0.3))


def test_a_count_gets_one_figure_more_than_its_proven_digits(cli):
    assert cli("count", *PAIR, "--digits", 3).lines == [PAPERS_COUNTS]
    assert cli("count", *PAIR, "--digits", 1).lines == ["14/14/35/1.6e2/5.8e2/1.3e3"]
    assert cli("count", *PAIR, "--digits", 2, "-f", "tsv").rows[-1]["count"] == "1.32e3"
    assert json.loads(cli("count", *PAIR, "--digits", 2, "-f", "jsonl").lines[-1])["count"] == 1320


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_small_pairs_are_rounded_too(cli, jobs):
    rows = cli(
        "count", PAIR[0], fasta("two.fa", x=ALPHA, y=ALPHA[1:]), "--pct", 5, "--digits", 1, "--jobs", jobs, "-f", "tsv"
    ).rows
    assert rows[0]["count"] == "1.3e3"


def test_json_has_a_count_beyond_a_double_as_a_string(cli):
    """With every weight 0, the count is the Delannoy number, which for 500 letters is about 1.7e381."""
    pair = fasta("ties.fa", a="A" * 500, b="A" * 500)
    free = "--mismatch", 0, "--gap-open", 0, "--gap-extend", 0, "--end-gaps", "charge", "--within", 0
    exact = json.loads(cli("count", pair, *free, "-f", "jsonl").out)["count"]
    rounded = json.loads(cli("count", pair, *free, "--digits", 4, "-f", "jsonl").out)["count"]
    assert rounded == f"{Decimal(exact):.4e}".replace("+", "")


def test_run_rounds_its_counts_and_lists_the_same_alignments(cli):
    options = long_pair(), "--pct", "0,10", "--limit", 2
    exact = cli("count", *options[:3]).lines[0].split("/")[1]
    report = cli("run", *options, "--digits", 4).out
    rounded = f"{Decimal(exact):.4e}".replace("+", "")
    assert f"/{rounded}\n" in report
    assert f"{rounded} more alignments not shown" in report
    assert cli("run", *options, "--digits", 4, "-f", "tsv").out == cli("run", *options, "-f", "tsv").out


@pytest.mark.parametrize("kind", [[], ["--exact"]], ids=["grid", "exact"])
def test_a_sweep_is_rounded(cli, kind):
    options = "sweep", *PAIR, "--gap-open", "0..1", *kind, "-f", "tsv"
    for rounded, exact in zip(cli(*options, "--digits", 1).rows, cli(*options).rows, strict=True):
        assert abs(Decimal(rounded.pop("count")) / int(exact.pop("count")) - 1) <= Decimal("0.05")
        assert rounded == exact
    assert re.search(r"\t\d\.\de\d", cli(*options, "--digits", 1).out)


def test_support_has_one_decimal_more_than_its_proven_digits(cli):
    assert cli("support", *PAIR, "--digits", 3, "-f", "tsv").rows[9]["support"] == "0.9605"


@pytest.mark.parametrize("command", ["count", "support"])
def test_an_exact_count_that_will_not_fit_names_digits_at_the_start_and_in_its_error(cli, command):
    options = command, long_pair(), "--pct", 18, "--max-memory", "96M" if command == "support" else "56M", "-f", "tsv"
    ran = cli(*options)
    note, error = [line for line in ran.err.splitlines() if "--digits 6" in line]
    assert note.startswith("note: counting will probably need more than --max-memory")
    assert error.startswith("error: ")
    assert cli(*options, "--digits", 6).rows


def test_a_rounded_count_that_does_not_fit_is_refused(cli):
    cli("count", long_pair(), "--pct", 25, "--max-memory", "4M", "--digits", 6).refused("for the rounded counts")


def test_digits_must_be_from_1_to_9(cli):
    cli("count", *PAIR, "--digits", 12).refused("from 1 to 9")
