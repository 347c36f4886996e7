"""The files that --known takes, and how rows are matched with sequences."""

import pytest
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from running import ALPHA, ALPHA_ROW, BETA, BETA_ROW, KNOWN, PAIR, fasta, write

from nearalign import read_alignment

HALF = "--preset", "fitch-smith-half", "--columns", "score,better,tied"
LOCATED = ["score\tbetter\ttied", "32\t2\t29"]

# As EMBOSS 6.6.0 needle lays it out, with the header cut to the lines that matter.
NEEDLE = f"""\
{"#" * 40}
# Program: needle
# Align_format: srspair
{"#" * 40}

#{"=" * 39}
#
# Aligned_sequences: 2
# 1: beta
# 2: alpha
#
# Length: 57
#
#{"=" * 39}

beta               1 {BETA_ROW[:50]}     50
{" " * 71}
alpha              1 {ALPHA_ROW[:50]}     32

beta              51 {BETA_ROW[50:]}     57
{" " * 28}
alpha             33 {ALPHA_ROW[50:]}     39


#{"-" * 39}
#{"-" * 39}
"""


def multiple(format_name, beta="beta", alpha="alpha"):
    """A third row puts columns of gaps into both rows."""
    rows = {
        "other": "AC" + BETA_ROW,
        alpha: ALPHA_ROW[:5] + "--" + ALPHA_ROW[5:],
        beta: BETA_ROW[:5] + "--" + BETA_ROW[5:],
    }
    return format(MultipleSeqAlignment([SeqRecord(Seq(row), id=name) for name, row in rows.items()]), format_name)


FORMS = {
    **{name: multiple(name) for name in ("fasta", "clustal", "stockholm")},
    "rows found by their letters": multiple("clustal", "seq1", "seq2"),
    "dots and lower case": multiple("fasta").lower().replace("-", "."),
    "needle": NEEDLE,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("line_end", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-16")])
def test_forms(cli, form, line_end, encoding):
    known = write("known", FORMS[form].replace("\n", line_end).encode(encoding))
    assert cli("locate", *PAIR, "--known", known, *HALF).lines == LOCATED


def test_the_sequences_can_come_from_the_alignment(cli):
    known = write("known", multiple("stockholm"))
    assert cli("locate", "--known", known, "--a-id", "beta", "--b-id", "alpha", *HALF).lines == LOCATED
    assert len(cli("locate", "--known", known, "--end-gaps", "charge", "-f", "tsv").rows) == 3
    assert read_alignment(KNOWN) == (BETA_ROW, ALPHA_ROW)
    assert read_alignment(KNOWN, ALPHA, BETA) == (ALPHA_ROW, BETA_ROW)


@pytest.mark.parametrize(
    ("rows", "phrases"),
    [
        ({"beta": BETA_ROW, "alpha": ALPHA_ROW.replace("ATCTG", "ATGTG")}, ["column 19", "alpha has C at position 16"]),
        ({"beta": BETA_ROW, "alpha": ALPHA + "-" * 18}, ["last column", "alpha", "--end-gaps charge"]),
        ({"beta": BETA_ROW, "alpha": ALPHA}, ["39 columns", "57"]),
        ({"beta": BETA_ROW}, ["fewer than two rows"]),
        ({"x": "ACGTT", "y": "ACGTA", "z": "ACGAA"}, ["no row", "beta"]),
    ],
)
def test_alignments_that_do_not_fit(cli, rows, phrases):
    for command in (["locate"], ["support"], ["sweep", "--gap-open", "1..3"]):
        cli(*command, *PAIR, "--known", fasta("known.fa", **rows)).refused(*phrases)


def test_locate_needs_an_alignment(cli):
    cli("locate", *PAIR).refused("--known")
