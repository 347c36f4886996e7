"""--circular. The oracles are brute force, Biopython, and the straight sequence opened at the cut."""

import random
import re

import brute_force
import pysam
import pytest
from Bio import Align
from Bio.Seq import reverse_complement
from cases import FIT, GAP_FORMS, mutated, random_letters, random_rules
from running import PAIR, fasta

from nearalign import InputError, LimitError, Neighborhood, Scheme, map_pairs, plot, sweep, sweep_exact

LENGTH = 400
CIRCLE = random_letters(random.Random(1), LENGTH)


def opened(letters, cut):
    return letters[cut - 1 :] + letters[: cut - 1]


def reads():
    generator = random.Random(2)
    return {
        "inside": mutated(generator, CIRCLE[100:220], 0.08),
        "across": mutated(generator, CIRCLE[330:] + CIRCLE[:60], 0.08),
        "deleted_across": CIRCLE[290:350] + CIRCLE[40:110],
        "rotated": mutated(generator, opened(CIRCLE, 151), 0.05),
        "twice_round": CIRCLE[300:] + CIRCLE + CIRCLE[:30],
        "reversed": reverse_complement(mutated(generator, CIRCLE[300:370] + CIRCLE[25:90], 0.04)),
    }


@pytest.mark.parametrize("form", GAP_FORMS)
@pytest.mark.parametrize(("kind", "mode"), [("similarity", "fit"), ("distance", "fit"), ("similarity", "local")])
@pytest.mark.usefixtures("every_instruction_set")
def test_the_cut_and_every_alignment_equal_brute_force(kind, mode, form):
    generator = random.Random(str((kind, mode, form)))
    ends = FIT if mode == "fit" else mode
    for ties in ["right", "left"] * 5:
        a = random_letters(generator, generator.randint(1, 4), generator.choice(["AC", "ACGT"]))
        b = random_letters(generator, generator.randint(1, 3), "AC")
        rules = random_rules(generator, kind, "charge", form)
        twice_over = brute_force.every_alignment(a + a, b, rules, ends, "right")
        best = next(each for each in twice_over if each.start_a <= len(a))
        left_out = max(0, len(a) - len(best.row_a.replace("-", "")))
        cut = (best.start_a - 1 - left_out // 2) % len(a) + 1
        by_cut = {
            each: brute_force.every_alignment(opened(a, each), b, rules, ends, ties) for each in range(1, len(a) + 1)
        }
        optimum = (min if kind == "distance" else max)(listed[0].score for listed in by_cut.values())

        options = {"mode": mode, "ties": ties, "alphabet": "nucleotide", "circular": True}
        near = Neighborhood(a, b, Scheme(**rules), within=0, **options)
        assert near.optimum == optimum
        assert near.cut == cut or by_cut[cut][0].score != optimum
        cut = near.cut
        expected = by_cut[cut]
        near = Neighborhood(a, b, Scheme(**rules), within=expected[-1].excess, **options)
        assert [(each.score, each.start_a, each.start_b, each.aligned_a, each.aligned_b) for each in near] == [
            (each.score, (cut + each.start_a - 2) % len(a) + 1, each.start_b, each.row_a, each.row_b)
            for each in expected
        ]


@pytest.mark.parametrize("mode", ["fit", "local"])
@pytest.mark.parametrize("ties", ["right", "left"])
def test_the_optimum_is_biopythons_on_the_doubled_circle(mode, ties):
    aligner = Align.PairwiseAligner(match_score=2, mismatch_score=-3, open_gap_score=-7, extend_gap_score=-2)
    if mode == "local":
        aligner.mode = "local"
    else:
        aligner.end_deletion_score = 0
    generator = random.Random(3)
    for _ in range(40):
        start = generator.randrange(LENGTH)
        stretch = (CIRCLE + CIRCLE)[start : start + generator.randint(30, 300)]
        # The longest deletion that its flanks can pay for tries how much of the second copy is looked at.
        third = len(stretch) // 3
        b = mutated(generator, stretch[:third] + stretch[-third:] if generator.random() < 0.5 else stretch, 0.05)
        near = Neighborhood(CIRCLE, b, circular=True, mode=mode, ties=ties)
        assert near.optimum == aligner.score(CIRCLE + CIRCLE, b)
        converted = near[0].to_biopython()
        assert (converted[0], converted[1]) == (near[0].aligned_a, near[0].aligned_b)


def as_on_the_circle(row, cut):
    """A row of a table for the straight sequence, with its positions moved back."""
    moved = dict(row)
    for name in ("pos_a", "start_a"):
        if row.get(name):
            moved[name] = str((cut + int(row[name]) - 2) % LENGTH + 1)
    if row.get("end_a"):
        moved["end_a"] = str(int(moved["start_a"]) + int(row["end_a"]) - int(row["start_a"]))
    return moved


TABLES = [
    "run --within 3 --limit 12",
    "run --within 3 --limit 3 --ties left",
    "count --within 0..4",
    "sites --within 2",
    "alternatives --limit 3",
    "confidence",
    "confidence --consensus --regions",
    "confidence --all-cells",
    "support --within 5",
    "support --within 5 --regions",
    "support --within 5 --all-cells",
]


@pytest.mark.parametrize("mode", ["fit", "local"])
@pytest.mark.parametrize("preset", ["blastn", "long-gaps"])
@pytest.mark.parametrize("line", TABLES)
def test_every_command_gives_the_results_of_the_opened_circle(cli, line, preset, mode):
    command, *flags = line.split()
    flags += ["--preset", preset, "--mode", mode, "-f", "tsv"]
    files = fasta("circle.fa", a=CIRCLE), fasta("reads.fa", **reads())
    ties = ["--ties", "left"] if "left" in line else []
    model = ["--preset", preset, "--mode", mode, *ties, "--circular", "--strand", "best"]
    places = cli("count", *files, *model, "--within", 0, "--columns", "b,strand,cut").rows
    assert [place["strand"] for place in places] == list("+++++-")

    expected = []
    for place in places:
        cut = int(place["cut"])
        straight = fasta("opened.fa", a=opened(CIRCLE, cut))
        ran = cli(command, straight, files[1], "--b-id", place["b"], "--strand", place["strand"], *flags)
        expected += [as_on_the_circle(row, cut) for row in ran.rows]
    assert cli(command, *files, "--circular", "--strand", "best", *flags).rows == expected


def test_each_strand_has_its_own_cut_on_any_number_of_cores(cli):
    arguments = ["run", fasta("circle.fa", a=CIRCLE), fasta("reads.fa", **reads()), "--circular", "--limit", 1]
    arguments += ["--columns", "b,strand,cut,score,start_a,end_a"]
    both = cli(*arguments, "--strand", "both").rows
    assert both[0::2] == cli(*arguments, "--strand", "plus").rows
    assert both[1::2] == cli(*arguments, "--strand", "minus").rows
    assert both == cli(*arguments, "--strand", "both", "--jobs", 2).rows
    better = [max(both[index : index + 2], key=lambda row: int(row["score"])) for index in range(0, len(both), 2)]
    assert better == cli(*arguments, "--strand", "best").rows


def test_a_palindrome_is_on_the_plus_strand_with_a_note(cli):
    half = CIRCLE[:30]
    files = fasta("a.fa", a=CIRCLE[100:200] + half + reverse_complement(half)), fasta("b.fa", b=half)
    ran = cli("count", *files, "--circular", "--strand", "best", "--within", 0, "-f", "tsv")
    assert ran.column("strand") == ["+"]
    assert "the minus strand scores as well, 60 against 60" in ran.err


def test_a_long_deletion_across_the_join_is_one_site(cli):
    circle = "T" * 40 + "A" + CIRCLE[41:349] + "C" + "G" * 50
    files = fasta("circle.fa", circle=circle), fasta("b.fa", b=circle[290:350] + circle[40:110])
    arguments = [*files, "--circular", "--preset", "long-gaps"]
    assert cli("sites", *arguments, "--columns", "start_a,end_a,shift").lines[1:] == ["351\t440\t-90"]
    assert [line.split()[1:4] for line in cli("sites", *arguments, "-f", "bed").lines] == [
        ["350", "400", "b:1:90D"],
        ["0", "40", "b:1:90D"],
    ]
    paf = [line.split() for line in cli("run", *arguments, "--limit", 1, "-f", "paf").lines]
    assert [(*fields[2:4], *fields[7:9], fields[-1]) for fields in paf] == [
        ("0", "60", "290", "350", "cg:Z:60="),
        ("60", "130", "40", "110", "cg:Z:70="),
    ]


def test_no_alignment_goes_round_twice():
    """With a flat gap cost, the doubled circle would let b's two halves be found in the wrong order."""
    near = Neighborhood(CIRCLE, CIRCLE[100:200] + CIRCLE[150:250], "long-gaps", circular=True, within=0)
    assert near.cut == 101
    assert (near.optimum, near[0].start_a, near[0].end_a) == (2 * 150 - 30, 101, 250)


def test_paf_parts_lie_on_the_sequences_and_cover_the_read(cli):
    files = fasta("circle.fa", a=CIRCLE), fasta("reads.fa", **reads())
    lines = cli("run", *files, "--circular", "--preset", "long-gaps", "--strand", "best", "--limit", 1, "-f", "paf")
    covered = {name: [] for name in reads()}
    for name, _, start_b, end_b, strand, _, _, start_a, end_a, matches, columns, *tags in map(str.split, lines.lines):
        assert 0 <= int(start_a) < int(end_a) <= LENGTH
        covered[name] += range(int(start_b), int(end_b))
        a = list(CIRCLE[int(start_a) : int(end_a)])
        b = reads()[name][int(start_b) : int(end_b)]
        b = list(b if strand == "+" else reverse_complement(b))
        operations = "".join(kind * int(count) for count, kind in re.findall(r"(\d+)(\D)", tags[-1]))
        for operation in operations:
            letter_a = None if operation == "I" else a.pop(0)
            letter_b = None if operation == "D" else b.pop(0)
            assert (letter_a == letter_b) == (operation == "=")
        assert a == b == []
        assert (int(matches), int(columns)) == (operations.count("="), len(operations))
        assert f"NM:i:{len(operations) - operations.count('=')}" in tags
    assert len(lines.lines) > len(covered)
    assert all(sorted(covered[name]) == list(range(len(letters))) for name, letters in reads().items())


def test_sam_fasta_stockholm_and_text_count_along_the_circle_as_given(cli):
    files = fasta("circle.fa", circle=CIRCLE), fasta("b.fa", b=CIRCLE[370:] + CIRCLE[:40]), "--circular"
    assert cli("run", *files, "--limit", 1, "-o", "out.sam").lines == []
    with pysam.AlignmentFile("out.sam") as sam:
        assert sam.header["SQ"] == [{"SN": "circle", "LN": LENGTH, "TP": "circular"}]
        assert [(record.reference_start, record.reference_end) for record in sam] == [(370, 440)]
    assert cli("run", *files, "--limit", 1, "-f", "fasta").lines[0].endswith("start=371 end=440")
    assert cli("confidence", *files, "-f", "fasta").lines[0].endswith("start=371 end=440")
    assert "circle/371-440 " in cli("confidence", *files, "-f", "stockholm").out
    # It leaves out 330 letters, and half of them come before it.
    for command in ("run", "sites", "alternatives", "confidence", "support"):
        assert "circle    a is cut between 205 and 206" in cli(command, *files).lines
    text = cli("run", *files, "--limit", 1).out
    assert re.search(rf"circle 371 {CIRCLE[370:]}{CIRCLE[:30]} 30\n", text)
    many = cli("count", files[0], fasta("two.fa", x=CIRCLE[370:] + CIRCLE[:40], y=CIRCLE), "--circular")
    assert [line.split()[:2] for line in many.lines[-3:]] == [["b", "cut"], ["x", "206"], ["y", "1"]]


@pytest.mark.parametrize("mode", ["fit", "local"])
def test_known_alignments_cross_the_join_but_not_the_cut(cli, mode):
    b = CIRCLE[350:390] + CIRCLE[5:50]
    row_a = CIRCLE[350:] + CIRCLE[:50]
    row_b = CIRCLE[350:390] + "-" * 15 + CIRCLE[5:50]
    files = fasta("circle.fa", a=CIRCLE), fasta("b.fa", b=b)
    known = fasta("known.fa", other="ACGT".ljust(100, "-"), unnamed=row_a, b=row_b)
    options = [*files, "--circular", "--mode", mode, "--known", known, "-f", "tsv"]
    assert cli("locate", *options).column("score") == [str(2 * 85 - 35)]
    assert cli("support", *options).column("pos_a") == [str(position) for position in [*range(351, 401), *range(1, 51)]]
    assert cli("sweep", *options, "--gap-open", "5,9").column("known_score")[-1] == str(2 * 85 - 39)
    assert cli("sweep", *options, "--gap-open", "5,9", "--summary").column("optimal") == ["1", "1"]

    near = Neighborhood(CIRCLE, b, circular=True, mode=mode)
    assert near.cut == 201
    with pytest.raises(InputError, match="cut between 200 and 201"):
        near.locate(CIRCLE[170:255], b)


def test_a_known_alignment_may_hold_the_whole_circle_as_given():
    near = Neighborhood(CIRCLE, CIRCLE[20:90], circular=True)
    assert near.locate(CIRCLE, "-" * 20 + CIRCLE[20:90] + "-" * 310).excess == 0


def test_sweeps_and_many_pairs_in_the_library():
    b = reads()["across"]
    cut = Neighborhood(CIRCLE, b, circular=True).cut
    straight = opened(CIRCLE, cut)
    assert Neighborhood(straight, b, mode="fit").cut is None
    assert list(sweep(CIRCLE, b, gap_open="4..6", circular=True)) == list(
        sweep(straight, b, gap_open="4..6", mode="fit")
    )
    assert sweep_exact(CIRCLE, b, gap_open=(2, 8), circular=True) == sweep_exact(
        straight, b, gap_open=(2, 8), mode="fit"
    )
    (support,) = map_pairs(lambda near: near.support(), [(CIRCLE, b)], circular=True, jobs=2)
    assert support.cells() == Neighborhood(CIRCLE, b, circular=True).support().cells()


@pytest.mark.slow
def test_a_plot_is_labelled_along_the_circle_as_given():
    near = Neighborhood(CIRCLE, CIRCLE[330:] + CIRCLE[:60], circular=True)
    for result in (near.support(), near.confidence()):
        track = plot(result).axes[2]
        assert [label.get_text() for label in track.get_xticklabels()] == ["340", "360", "380", "400", "20", "40", "60"]
        assert track.get_xticks()[0] == 340 - near.cut + 1
    assert plot(near.confidence(), plot_range="391..410").axes[2].get_xlim() == (
        391 - near.cut + 0.5,
        410 - near.cut + 1.5,
    )
    with pytest.raises(InputError, match="crosses the circle's cut"):
        plot(near.confidence(), plot_range="100..300")


@pytest.mark.parametrize("flags", ["--mode global", "--mode overlap", "--free-ends b", "--free-ends a-start"])
def test_other_modes_are_refused(cli, flags):
    cli("count", *PAIR, "--circular", *flags.split()).refused(flags.split()[0], "--circular", "--mode local")


def test_a_circle_counts_twice_against_the_limit_of_listed_weights():
    with pytest.raises(LimitError, match="circles of half as many"):
        Neighborhood(CIRCLE * 251, "ACGT", Scheme.load("blastn").replace(gap_weights=[5]), circular=True)
