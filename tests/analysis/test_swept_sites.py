"""`sweep --sites` lists the stretches whose optimal alignments are not the same at every point."""

import itertools
import pickle
import random
from fractions import Fraction
from pathlib import Path

import brute_force
import pytest
from Bio.Seq import reverse_complement
from cases import GAP_FORMS, mutated, random_letters
from molecules import rotated
from running import ALPHA, BETA, PAIR, ROOT, fasta
from situations import every_kind, situations

from nearalign import Neighborhood, NoAlignmentError, Scheme, SchemeError, plot, sweep, sweep_exact

PROTEINS = [ROOT / "data" / "protein_a.fa", ROOT / "data" / "protein_b.fa"]


def optimal_at(situation, penalties, placing=None):
    """Return the strand, and every optimal alignment as a list of columns. nearalign only picks among tied cuts."""
    changed = situation.with_rules(**penalties)
    if placing is None:
        near = changed.neighborhood()
        placing = near.strand, near.cut
    return placing[0], [each for each in changed.everything(*placing) if each.excess == 0]


def steps_of(placed, situation):
    """Name each column by its letters, and for a gap also by where it lies in the other sequence."""
    used_a, used_b = placed.listed.start_a - 1, placed.listed.start_b - 1
    steps = []
    for i, j in placed.listed.columns:
        used_a, used_b = i or used_a, j or used_b
        on_the_circle = (used_a + placed.cut - 1) % len(situation.a) if placed.cut else used_a
        steps.append((on_the_circle, used_b, bool(i), bool(j)))
    return steps


def expected_sites(situation, by_point):
    """Return the number of stable pairs, and for each stretch that changes, each point's count and rows."""
    steps = [[[(strand, *step) for step in steps_of(each, situation)] for each in tied] for strand, tied in by_point]
    stable = [step for step in steps[0][0] if all(step[-2:]) and all(step in each for tied in steps for each in tied)]
    sites = []
    for before, after in itertools.pairwise([None, *stable, None]):

        def between(each, before=before, after=after):
            return slice(each.index(before) + 1 if before else 0, each.index(after) if after else None)

        # Without a pair, b can lie before the first letter of an opened circle or after the last, which count twice.
        parts = [sorted({tuple(each[between(each)]) for each in tied} if stable else tied) for tied in steps]
        if any(part != parts[0] for part in parts):
            versions = []
            letters = set()
            for part, tied_steps, (_, tied) in zip(parts, steps, by_point, strict=True):
                columns = between(tied_steps[0])
                versions.append((len(part), tied[0].listed.row_a[columns], tied[0].listed.row_b[columns]))
                for placed, each in zip(tied, tied_steps, strict=True):
                    letters.update(placed.columns[between(each)])
            sites.append((versions, letters))
    return len(stable), sites


def check_sites(rows, situation, by_point):
    stable, sites = expected_sites(situation, by_point)
    assert rows.stable_pairs == stable
    assert [(row.site, row.count, row.aligned_a, row.aligned_b) for row in rows] == [
        (number, *version) for number, (versions, _) in enumerate(sites, 1) for version in versions
    ]
    for row, (_, letters) in zip(rows[:: len(by_point)], sites, strict=True):
        in_a = {(position - 1) % len(situation.a) + 1 for position in range(row.start_a, row.end_a + 1)}
        in_b = set(range(row.start_b, row.end_b + 1))
        expected = [{column[side] for column in letters} - {None} for side in (0, 1)]
        assert in_a >= expected[0]
        assert in_b >= expected[1]
        if stable and not situation.protein:  # or else there are letters between that no alignment has
            assert [in_a, in_b] == expected
    return len(sites)


@every_kind
def test_a_grid_against_brute_force(kind, seed=0):
    sites = 0
    for situation in situations(kind, seed)[:: 1 if kind in GAP_FORMS else 2]:
        if kind == "listed":
            axes = {"gap_extend": [0, 1, 40]}
        elif kind == "two-piece":
            axes = {"long_open": [situation.rules["long_open"], 30], "gap_extend": [situation.rules["gap_extend"], 8]}
        else:
            axes = {"gap_open": [0, 40]}
        points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
        if kind == "two-piece":
            points = [points[index] for index in (0, 2, 1, 3)]  # the gap extend changes slower
        try:
            rows = sweep(*situation.arguments, **situation.options, **axes).sites()
        except SchemeError:
            continue
        sites += check_sites(rows, situation, [optimal_at(situation, point) for point in points])
    assert sites or seed


@pytest.mark.parametrize("kind", ["affine", "codons", "protein-b"])
@pytest.mark.parametrize("ranges", [{"gap_open": (0, 12)}, {"gap_open": (0, 9), "gap_extend": (0, 4)}], ids=len)
def test_an_exact_sweep_against_brute_force(kind, ranges, seed=0):
    sites = 0
    for situation in situations(kind, seed)[::2]:
        pieces = sweep_exact(*situation.arguments, **situation.options, **ranges)
        middle = situation.with_rules(**{name: Fraction(sum(ends), 2) for name, ends in ranges.items()}).neighborhood()
        by_point = []
        for piece in pieces:
            corners = piece.vertices if len(ranges) == 2 else [(piece.low,), (piece.high,)]
            inside = [sum(values) / len(corners) for values in zip(*corners, strict=True)]
            by_point.append(optimal_at(situation, dict(zip(ranges, inside, strict=True)), (middle.strand, middle.cut)))
            best = by_point[-1][1][0]
            assert (piece.aligned_a, piece.aligned_b) == (best.listed.row_a, best.listed.row_b)
        sites += check_sites(pieces.sites(), situation, by_point)
    assert sites or seed


def planted_pair():
    """Two gaps beat three mismatches at 41..43 only while the gap open is low. The last gap can always slide."""
    generator = random.Random(4)
    left, middle, right = (random_letters(generator, 39) for _ in range(3))
    return f"{left}TACGT{middle}CAAAAC{right}", f"{left}TCGAT{middle}CAAAC{right}"


def test_only_the_planted_stretch_depends_on_the_penalty():
    rows = sweep_exact(*planted_pair(), "blastn", gap_open=(1, 12)).sites()
    # Two gaps of one letter and two matches score 4 - 2 * (open + 2), and three mismatches score -9.
    assert [(row.start_a, row.end_a, row.high, row.cigar) for row in rows] == [
        (41, 43, Fraction(9, 2), "1D2=1I"),
        (41, 43, 12, "3X"),
    ]
    assert rows.stable_pairs == len(planted_pair()[1]) - 3 - 3


def test_the_strand_the_origin_and_the_order_of_ties_do_not_matter():
    generator = random.Random(2)
    circle = random_letters(generator, 400)
    b = mutated(generator, circle[20:380], 0.2)

    def sites(start=0, read=b, **options):
        rows = sweep(rotated(circle, start), read, gap_open=[0, 3, 9], circular=True, strand="best", **options).sites()
        places = [((row.start_a + start) % 400, row.end_a - row.start_a, row.gap_open, row.count) for row in rows]
        return rows.stable_pairs, places

    expected = sites()
    assert len(expected[1]) > 12
    assert sites(start=137) == sites(ties="left") == sites(read=reverse_complement(b)) == expected


def test_equal_counts_and_an_equal_rank_1_do_not_hide_a_change():
    a, b = "AGACAC", "CCCACCA"
    rules = {"kind": "similarity", "match": 2, "gap_open": 2, "gap_extend": 1}

    def optimal(mismatch):
        return {
            each.key for each in brute_force.every_alignment(a, b, rules | {"mismatch": mismatch}) if not each.excess
        }

    assert optimal(-1) != optimal(-3)
    low, high = sweep(a, b, Scheme(**rules, mismatch=-1), mismatch=[-1, -3]).sites()
    assert (low.count, low.cigar) == (high.count, high.cigar)


def test_the_tables(cli):
    grid = cli("sweep", *PROTEINS, "--gap-open", "9..11", "--sites", "-f", "tsv").lines
    assert [line.split("\t")[2:] for line in grid] == [
        ["site", "start_a", "end_a", "start_b", "end_b", "gap_open", "gap_extend", "mismatch", "count", "cigar"],
        ["1", "22", "30", "22", "26", "9", "1", "", "1", "3D5X1D"],
        ["1", "22", "30", "22", "26", "10", "1", "", "2", "4X4D1X"],
        ["1", "22", "30", "22", "26", "11", "1", "", "1", "4X4D1X"],
    ]
    intervals = cli("sweep", *PROTEINS, "--gap-open", "9..11", "--exact", "--sites", "-f", "tsv").rows
    assert [list(row.values())[7:] for row in intervals] == [
        ["gap_open", "9", "10", "1", "3D5X1D"],
        ["gap_open", "10", "11", "1", "4X4D1X"],
    ]
    regions = cli("sweep", *PAIR, "--gap-open", "2..4", "--gap-extend", "1..2", "--exact", "--sites", "-f", "tsv").rows
    assert [(row["region"], row["vertices"], row["count"]) for row in regions] == [
        ("1", "2,1 3,1 3,2 2,2", "14"),
        ("2", "3,1 4,1 4,2 3,2", "2"),
    ]


@pytest.mark.parametrize("kind", [[], ["--exact"]], ids=["grid", "exact"])
def test_columns_can_name_rank_1(cli, kind):
    names = "cigar,aligned_a,aligned_b"
    first, *_, last = cli("sweep", *PROTEINS, "--gap-open", "5..14", "--within", 0, *kind, "--columns", names).rows
    for row, gap_open in ((first, 5), (last, 14)):
        assert [row] == cli("run", *PROTEINS, "--gap-open", gap_open, "--limit", 1, "--columns", names).rows
    assert first != last


def test_each_row_has_the_strand_of_its_own_point(cli):
    generator = random.Random(1)
    first, second = random_letters(generator, 30), random_letters(generator, 30)
    a = first + "T" + second + random_letters(generator, 20) + reverse_complement(first + second[:24])
    files = fasta("a.fa", a=a), fasta("b.fa", b=first + second)
    options = ["--mode", "local", "--strand", "best", "--gap-open", "1,40", "--sites"]
    assert cli("sweep", *files, *options, "-f", "tsv").column("strand") == ["+", "-"]
    text = cli("sweep", *files, *options).out
    assert "gap_open 40; minus strand" in text
    assert "No pair of letters is in all of them" in " ".join(text.split())


def test_many_pairs_on_two_cores_give_what_each_gives_alone(cli):
    generator = random.Random(3)
    a = random_letters(generator, 120)
    files = fasta("a.fa", a=a), fasta("b.fa", **{name: mutated(generator, a, 0.3) for name in "xyz"})
    options = ["--gap-open", "0..6:2", "--preset", "blastn", "--strand", "both", "--sites", "-f", "tsv"]
    alone = [row for name in "xyz" for row in cli("sweep", *files, *options, "--b-id", name).rows]
    assert {(row["b"], row["strand"]) for row in alone} == set(itertools.product("xyz", "+-"))
    assert cli("sweep", *files, *options, "--jobs", 2).rows == alone


def test_the_bare_report_shows_each_version_once_with_its_penalties(cli):
    lines = cli("sweep", *PROTEINS, "--gap-open", "5..14").lines
    site = lines[lines.index("site 1: a 22..30, b 22..26") :]
    assert site[1:9] == [
        "gap_open 5..9",
        "protein_a 17 FSRRMDTDMVGLQPGKVRE 35",
        "             |.|.:   ::.:: .::|:",
        "protein_b 17 FFRNL---VINVE-AQIRD 31",
        "gap_open 10..14 (ties with 1 other at gap_open 10)",
        "protein_a 17 FSRRMDTDMVGLQPGKVRE 35",
        "             |.|.:..::    ..::|:",
        "protein_b 17 FFRNLVINV----EAQIRD 31",
    ]
    assert "54 pairs of letters, 49 (90.7%) are in all of them at every point" in " ".join(site)


@pytest.mark.parametrize(
    ("options", "caption"),
    [
        ("--gap-open 14,5,12,7,13", "gap_open 12..14"),
        ("--gap-open 5..14:3 --gap-extend 1,2", "gap_open 5, 8 with gap_extend 1, 2"),
        ("--gap-open 5..14 --exact", "gap_open from 10 to 14"),
        ("--gap-open 7..14 --gap-extend 1..2 --exact", "region 2"),
    ],
)
def test_a_version_is_headed_by_its_penalties(cli, options, caption):
    assert caption in cli("sweep", *PROTEINS, *options.split()).lines


def test_a_sweep_that_changes_nothing_says_so(cli):
    assert "The optimal alignments are the same at every point." in cli("sweep", *PROTEINS, "--gap-open", "12,13").out
    assert len(cli("sweep", *PROTEINS, "--gap-open", "12,13", "--sites", "-f", "tsv").lines) == 1


def test_only_sites_shows_more_than_twenty(cli):
    generator = random.Random(5)
    a = random_letters(generator, 1500)
    arguments = ["sweep", fasta("pair.fa", a=a, b=mutated(generator, a, 0.2)), "--gap-open", "0,9", "--within", 0]
    sites = int(cli(*arguments, "--sites", "-f", "tsv").column("site")[-1])
    assert f"{sites - 20} more sites not shown; use --sites." in cli(*arguments).lines
    assert f"\nsite {sites}: " in cli(*arguments, "--sites").out


def test_sites_are_not_given_with_a_summary_or_a_missing_point(cli):
    cli("sweep", "--known", PAIR[0], "--gap-open", "1,2", "--summary", "--sites").refused("only one of them")
    files = fasta("a.fa", a="ATGAAATGGAAA"), fasta("b.fa", whole="ATGAAATGGAAA", shifted="ATGAATGGAAA")
    ran = cli("sweep", *files, "--preset", "codons", "--frameshift", "1,2,forbid", "--within", 0)
    assert (ran.status, ran.out.count("The optimal alignments")) == (1, 1)
    with pytest.raises(NoAlignmentError):
        sweep("ATGAAATGG", "ATGAATGG", "codons", frameshift=[1, "forbid"]).sites()


@pytest.mark.parametrize(
    "swept",
    [
        lambda: sweep(*planted_pair(), "blastn", gap_open=[1, 2, 3, 9]),
        lambda: sweep_exact(*planted_pair(), "blastn", gap_open=(1, 6)),
        lambda: sweep_exact(*planted_pair(), "blastn", gap_open=(1, 6), gap_extend=(1, 2)),
    ],
    ids=["grid", "intervals", "regions"],
)
def test_the_plot_has_a_colour_for_each_version_over_its_letters(swept):
    pytest.importorskip("matplotlib")
    (axes,) = plot(swept().sites()).axes
    (rectangles,) = axes.collections
    assert len({tuple(colour) for colour in rectangles.get_facecolor()}) == 2
    assert {tuple(path.get_extents().intervalx) for path in rectangles.get_paths()} == {(40.5, 43.5)}


def test_the_command_draws_that_plot(cli):
    pytest.importorskip("matplotlib")
    assert cli("sweep", *PROTEINS, "--gap-open", "5..14", "--sites", "--plot", "sites.svg").status == 0
    assert "position in protein_a" in Path("sites.svg").read_text()


def test_the_library_has_rank_1_at_each_point_and_its_results_can_be_pickled():
    (point,) = sweep(BETA, ALPHA, gap_extend=1)
    assert point.cigar == Neighborhood(BETA, ALPHA)[0].cigar
    intervals = sweep_exact(BETA, ALPHA, gap_extend=(0.25, 2))
    copied = pickle.loads(pickle.dumps(intervals))
    assert copied.sites() == pickle.loads(pickle.dumps(intervals.sites())) != []
