"""Exact maps in two penalties, summaries over known alignments, and proteins as the known alignment of their genes."""

import itertools
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import brute_force
import pytest
from Bio.Seq import reverse_complement, translate
from cases import EVERY_MODEL, key_of, random_letters, small_cases
from running import ALPHA, BETA, KNOWN, PAIR, fasta, table_of_a_grid

from nearalign import Neighborhood, Scheme, sweep_exact

BOX = "--exact", "--gap-open", "0..5", "--gap-extend", "0.25..2"


def area(corners):
    """Positive if they go anticlockwise."""
    return sum(p[0] * q[1] - p[1] * q[0] for p, q in itertools.pairwise([*corners, corners[0]])) / 2


@pytest.mark.parametrize("model", [model for model in EVERY_MODEL if model[3] in ("affine", "listed")], ids="-".join)
def test_regions_tile_the_box_and_hold_the_alignments_they_state(model):
    generator = random.Random(5)
    best = min if model[0] == "distance" else max
    for case in small_cases(model)[:5]:
        names = [name for name in ("gap_open", "gap_extend", "mismatch") if name in case.rules]
        if len(names) < 2:
            continue
        x, y = sorted(generator.sample(names, 2), key=names.index)
        rules = case.rules | {"gap_open": 1} if case.rules.get("gap_open", 0) < 0 else case.rules
        rules = rules | {"end_gaps": "charge"} if "-" in case.mode else rules
        ranges = {x: (0, 4), y: (0, 3)}
        if y == "mismatch":
            ranges[y] = (rules["match"], rules["match"] + 3) if best is min else (rules["match"] - 3, rules["match"])
        planes = Counter()
        for listed in case.everything:
            base, by_x, by_y = (
                brute_force.score_rows(rules | {x: p, y: q}, listed.row_a, listed.row_b, case.mode)
                for p, q in ((0, 0), (1, 0), (0, 1))
            )
            planes[base, by_x - base, by_y - base] += 1
        regions = sweep_exact(case.a, case.b, Scheme(**rules), **case.options, **ranges)
        stated = [(region.intercept, region.slope_x, region.slope_y) for region in regions]
        assert [region.count for region in regions] == [planes[plane] for plane in stated]
        assert len(set(stated)) == len(stated)
        # Convex regions of distinct planes that are each optimal at all their corners cannot overlap.
        assert sum(area(region.vertices) for region in regions) == 12
        for region, plane in zip(regions, stated, strict=True):
            assert area(region.vertices) > 0
            for p, q in region.vertices:
                assert plane[0] + plane[1] * p + plane[2] * q == best(c + i * p + j * q for c, i, j in planes)


def test_the_papers_map(cli):
    rows = cli("sweep", "--known", KNOWN, *BOX, "-f", "tsv").rows
    corners = [[tuple(map(Fraction, point.split(","))) for point in row["vertices"].split()] for row in rows]
    assert (len(rows), sum(map(area, corners))) == (17, Fraction(35, 4))
    (known,) = [list(row.values())[3:-1] for row in rows if row["known_optimal"] == "true"]
    assert known == ["gap_open", "gap_extend", "18", "2", "18", "14", "2,3/5 3,3/5 3,2 2,2"]
    assert "18 + 2x + 18y" in cli("sweep", "--known", KNOWN, *BOX).out


@pytest.mark.parametrize("opening", ["2.5", "2..3"])
def test_text_says_where_a_known_alignment_comes_closest(cli, opening):
    report = cli("sweep", "--known", KNOWN, "--exact", "--gap-extend", "0.3..0.5", "--gap-open", opening).lines
    assert "optimal nowhere in this range. It comes closest here, 1 from the optimum:" in " ".join(report)
    (flags,) = [line.split() for line in report if line.startswith("--")]
    assert cli("locate", "--known", KNOWN, *flags, "--columns", "excess").lines[1] == "1"


def family(name, seed):
    """Three rows of one alignment, with some lower case."""
    generator = random.Random(seed)
    ancestor = random_letters(generator, 30)
    rows = [[generator.choice([letter] * 5 + [letter.lower(), "A", "-"]) for letter in ancestor] for _ in range(3)]
    return fasta(name, **{f"{name[-4]}{number}": "".join(row) for number, row in enumerate(rows)})


@pytest.mark.parametrize("core", [False, True])
def test_a_summary_agrees_with_locate_and_run_pair_by_pair(cli, core):
    Path("known").mkdir()
    files = [family("known/x.fa", 1), family("known/y.fa", 2)]
    options = (
        "sweep",
        "--summary",
        "--gap-open",
        "0,3",
        "--gap-extend",
        "1,2",
        "--end-gaps",
        "charge",
        *(["--core"] if core else []),
    )
    rows = cli(*options, "--known", files[0], "--known", files[1], "-f", "tsv").rows
    assert cli(*options, "--known", "known", "-f", "tsv", "--jobs", 2).rows == rows
    assert list(rows[0]) == ["gap_open", "gap_extend", "mismatch", "pairs", "recovered", "optimal", "mean_excess"]
    for row in rows:
        scheme = Scheme.load("fitch-smith").replace(
            end_gaps="charge", gap_open=row["gap_open"], gap_extend=row["gap_extend"]
        )
        shares = []
        excesses = []
        for known in (pair for file in files for pair in itertools.combinations(file.read_text().split()[1::2], 2)):
            a, b = (each.replace("-", "") for each in known)
            near = Neighborhood(a, b, scheme)
            wanted = {(i, j) for i, j in brute_force.Listed(0, 0, 1, 1, *known).columns if i and j}
            wanted = {(i, j) for i, j in wanted if not core or (a[i - 1] + b[j - 1]).isupper()}
            shares.append(len(wanted & set(brute_force.Listed(0, 0, *key_of(near[0])).columns)) / len(wanted))
            excesses.append(near.locate(*known).excess)
        expected = [6, sum(shares) / 6, excesses.count(0) / 6, float(sum(excesses) / 6)]
        assert list(map(float, list(row.values())[3:])) == pytest.approx(expected)
    best = max(rows, key=lambda row: (float(row["recovered"]), -float(row["mean_excess"])))
    assert (
        cli(*options, "--known", "known").lines[-1]
        == f"--gap-open {best['gap_open']} --gap-extend {best['gap_extend']}"
    )


@pytest.mark.parametrize(
    "command", [["locate"], ["support"], ["confidence"], ["sweep", "--gap-open", "1,2"]], ids=" ".join
)
@pytest.mark.parametrize("files", [PAIR, []], ids=["with the sequences", "alone"])
def test_every_known_file_is_used(cli, command, files):
    other = fasta("other.fa", beta=BETA, alpha=ALPHA[:5] + "-" * 18 + ALPHA[5:])
    first, second = (cli(*command, *files, "--known", known, "-f", "tsv").rows for known in (KNOWN, other))
    assert first != second
    assert cli(*command, *files, "--known", KNOWN, "--known", other, "-f", "tsv").rows == first + second


def test_a_known_file_of_other_sequences_is_passed_over_among_several(cli):
    unrelated = fasta("unrelated.fa", x="ACGT", y="AC-T")
    assert cli("locate", *PAIR, "--known", unrelated, "--known", KNOWN, "--columns", "score").lines[1:] == ["41"]
    cli("locate", *PAIR, "--known", unrelated, "--known", unrelated).refused("none of the 2 files")


CODON_ROW = "TTTCCCCACTTC---GATCTGTCACAC---------------GGCTCCGCTCAAATC"
PROTEINS = {"beta": translate(BETA), "alpha": translate(CODON_ROW, gap="-")}


@pytest.mark.parametrize("names", [("beta", "alpha"), ("x", "y")], ids=["by name", "by letters"])
@pytest.mark.parametrize(
    ("end_a", "end_b", "star"), [("", "", ""), ("TAA", "TGA", "*"), ("TAG", "TA", ""), ("", "T", "*")]
)
def test_each_residue_stands_for_its_codon(cli, names, end_a, end_b, star):
    genes = fasta("genes.fa", beta=BETA + end_a, alpha=ALPHA + end_b)
    rows = {name: row + star for name, row in zip(names, PROTEINS.values(), strict=True)}
    proteins = fasta("proteins.fa", other="W" * 19 + star, **rows)
    found = cli("support", genes, "--known", proteins, "--end-gaps", "charge", "-f", "tsv")
    assert "".join(found.column("letter_a")) == BETA + end_a.ljust(len(end_b), "-")
    assert "".join(found.column("letter_b")) == CODON_ROW + end_b.ljust(len(end_a), "-")


def test_a_codon_that_does_not_translate_is_named(cli):
    proteins = fasta("proteins.fa", x="MWEL", y="MW-L")
    genes = fasta("genes.fa", x="ATGTGAGAACTN", y="ATGTGGCTG")
    cli("locate", genes, "--known", proteins).refused("x has TGA at 4..6", "residue 2", "is W", "--genetic-code")
    for code in (2, "vertebrate-mitochondrial"):
        assert cli("locate", genes, "--known", proteins, "--genetic-code", code, "--columns", "score").lines[1] == "7.5"
    cli("locate", genes, "--known", proteins, "--genetic-code", 99).refused("NCBI")
    longer = fasta("genes.fa", x="ATGTGGGAACTGCCC", y="ATGTGGCTG")
    cli("locate", longer, "--known", proteins).refused("goes on at 13", "stop codon")


def test_the_text_of_a_grid_gives_the_strand_that_each_point_chose(cli):
    """The plus strand has a copy with a gap, and the minus strand one with three mismatches."""
    b = "GATTACAGGCTTAACCGTATGCCA"
    with_mismatches = b[:5] + "G" + b[6:12] + "C" + b[13:18] + "C" + b[19:]
    pair = fasta("pair.fa", a=b[:12] + "T" + b[12:] + "CCCCC" + reverse_complement(with_mismatches), b=b)
    ran = cli("sweep", pair, "--mode", "fit", "--strand", "best", "--gap-open", "0,50", "--within", 0)
    assert [line.split()[3:5] for line in table_of_a_grid(ran)] == [["+", "46"], ["-", "33"]]
