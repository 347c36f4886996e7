"""With --force and --forbid, only the alignments that have every forced pair and no forbidden one exist."""

import random

import brute_force
import pytest
from Bio.Align import PairwiseAligner
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from molecules import rotated
from running import ALPHA, ALPHA_ROW, BETA, BETA_ROW, KNOWN, PAIR, PAPERS_COUNTS, ROOT, fasta
from situations import band_of, every_kind, from_the_best_of, situations
from spies import CorridorSpy

from nearalign import InputError, Neighborhood, NoAlignmentError, Scheme, map_pairs, sweep, sweep_exact


def random_diagonal(generator, situation):
    """Return two stretches that take the same number of columns."""
    columns = 3 if situation.protein else generator.choice([1, 1, 2])
    stretches = []
    for side, letters in (("a", situation.a), ("b", situation.b)):
        length = 1 if side == situation.protein else columns
        may_cross_the_join = side == "a" and situation.is_circular
        start = generator.randint(1, len(letters) if may_cross_the_join else len(letters) - length + 1)
        stretches.append(range(start, start + length))
    return stretches


def pairs_of(diagonal, situation, strand):
    """Return each of its pairs, with its place among the columns of any residue."""
    in_a, in_b = (list(stretch) * (3 if situation.protein and len(stretch) == 1 else 1) for stretch in diagonal)
    in_a = [(position - 1) % len(situation.a) + 1 for position in in_a]
    phases = range(3) if situation.protein else [0] * len(in_a)
    return set(zip(in_a, in_b if strand == "+" else in_b[::-1], phases, strict=True))


def made_pairs(placed, situation):
    made = set()
    for (i, j), given in zip(placed.listed.columns, placed.columns, strict=True):
        if i and j:
            made.add((*given, {"a": (i - 1) % 3, "b": (j - 1) % 3, None: 0}[situation.protein]))
    return made


def constrained_situations(kind, seed=0):
    """Yield a situation, its options, and the alignments that are left for each strand and cut."""
    generator = random.Random(f"constraints {kind} {seed}")
    for situation in situations(kind, seed):
        for sizes in [(1, 0), (0, 2), (1, 1), (2, 0)]:
            forced, forbidden = ([random_diagonal(generator, situation) for _ in range(size)] for size in sizes)
            left = {}
            for strand, cut in situation.placings:
                must, must_not = (
                    {pair for diagonal in diagonals for pair in pairs_of(diagonal, situation, strand)}
                    for diagonals in (forced, forbidden)
                )
                kept = [
                    each
                    for each in situation.everything(strand, cut)
                    if must <= (made := made_pairs(each, situation)) and made.isdisjoint(must_not)
                ]
                if kept:
                    left[strand, cut] = from_the_best_of(kept)
            options = {
                name: [f"{in_a[0]}..{in_a[-1]}:{in_b[0]}..{in_b[-1]}" for in_a, in_b in diagonals]
                for name, diagonals in (("force", forced), ("forbid", forbidden))
            }
            yield situation, options, left


@every_kind
def test_against_brute_force(kind, seed=0):
    generator = random.Random(kind)
    changed = 0
    for situation, options, left in constrained_situations(kind, seed):
        if not left:
            with pytest.raises(InputError, match=r"force=|forbid="):
                situation.neighborhood(**options)
            continue
        near = situation.neighborhood(**options)
        assert near.optimum == max(alignments[0].score for alignments in left.values())
        changed += near.optimum != situation.neighborhood().optimum

        everything = left[near.strand, near.cut]
        within, band = band_of(everything, generator)
        near = situation.neighborhood(within=within, **options)
        assert [(each.score, each.aligned_a, each.aligned_b) for each in near] == [
            (each.score, each.listed.row_a, each.listed.row_b) for each in band
        ]
        assert near.counts(within=[10**9]) == [len(everything)]

        shares = brute_force.probabilities([each.listed for each in everything], temperature=3)
        found = [column.probability for column in near.confidence(temperature=3)]
        assert found == pytest.approx([shares[column] for column in band[0].listed.columns], abs=1e-6)
    assert changed > 10


def biopython(mode):
    aligner = PairwiseAligner(match_score=2, mismatch_score=-3, open_gap_score=-7, extend_gap_score=-2)
    if mode == "fit":
        aligner.open_right_deletion_score = aligner.extend_right_deletion_score = 0
    return aligner


def best_from_a_corner(a, b, mode):
    """Return Biopython's best score for what follows a forced pair."""
    if mode != "local":
        return biopython(mode).score(a, b)
    # A long run of matches in front makes the best local alignment start there.
    aligner = biopython(mode)
    aligner.mode = "local"
    run = "W" * 2000
    return aligner.score(run + a, run + b) - 2 * len(run)


@pytest.mark.usefixtures("every_instruction_set")
@pytest.mark.parametrize("mode", ["global", "local", "fit"])
@pytest.mark.parametrize("off_the_path", [0, 300])
def test_a_long_pair_scores_as_its_two_halves_do_in_biopython(mode, off_the_path):
    generator = random.Random(mode)
    a = random_letters(generator, 1100)
    b = mutated(generator, a, 0.1)
    i, j = 400, 400 + off_the_path
    halves = [(a[: i - 1][::-1], b[: j - 1][::-1]), (a[i:], b[j:])]
    expected = (2 if a[i - 1] == b[j - 1] else -3) + sum(best_from_a_corner(*half, mode) for half in halves)

    spy = CorridorSpy()
    with spy.forcing():
        near = Neighborhood(a, b, "blastn", mode=mode, force=(i, j), within=0)
        assert near.optimum == expected
        assert near._search.lattice.block_count > 1
        (column,) = [column for column in near.confidence() if column.pos_a == i]
    assert spy.left_cells_out or mode != "global" or off_the_path
    assert (column.pos_b, column.probability) == (j, pytest.approx(1))


@pytest.mark.usefixtures("every_instruction_set")
@pytest.mark.parametrize("scheme", ["blastn", "long-gaps", "codons"])
def test_a_local_alignment_can_be_forced_below_what_16_bits_hold(scheme):
    generator = random.Random(scheme)
    a, b = random_letters(generator, 1800), random_letters(generator, 300)
    steep = Scheme.load(scheme).replace(gap_extend=60, end_gaps="forbid")
    if steep.long_open is not None:
        steep = steep.replace(long_open=100, long_extend=50)
    near = Neighborhood(a, b, steep, mode="local", force=["1:1", "1800:300"], within=0)
    assert near.optimum == Neighborhood(a, b, steep).optimum < -(2**16)
    assert near.count == Neighborhood(a, b, steep, within=0).count


@pytest.mark.parametrize("mode", ["fit", "local"])
def test_neither_the_origin_of_a_circle_nor_the_strand_matters(mode):
    generator = random.Random(mode)
    circle = random_letters(generator, 300)
    b = mutated(generator, rotated(circle, 250) + circle[250:280], 0.1)  # it goes round more than once
    results = set()
    for start in (0, 20, 100, 299):
        for read, j in ((b, 60), (reverse_complement(b), len(b) - 59)):
            force = ((10 - start) % 300 + 1, j)
            near = Neighborhood(rotated(circle, start), read, mode=mode, circular=True, strand="best", force=force)
            assert force in [(column.pos_a, column.pos_b) for column in near.confidence()]
            results.add(near.optimum)
    assert len(results) == 1


def test_forcing_a_certain_pair_leaves_the_bands_as_they_are(cli):
    assert cli("count", *PAIR, "--force", "1:1", "--force", "2..3:2..3").lines == [PAPERS_COUNTS]


def test_the_consensus_never_sets_a_forbidden_pair_side_by_side():
    near = Neighborhood("ACGTACGTTGCA", "ACGTACGTTGCA", "blastn", forbid="6:6")
    consensus = near.confidence(consensus=True, temperature=0.05)
    assert (6, 6) not in [(column.pos_a, column.pos_b) for column in consensus]
    assert consensus.aligned_a.replace("-", "") == consensus.aligned_b.replace("-", "") == "ACGTACGTTGCA"


def test_forbidding_one_copy_of_a_repeat_takes_away_the_rival_of_a_read(cli):
    generator = random.Random(1)
    repeat, between = random_letters(generator, 40), random_letters(generator, 30)
    files = fasta("a.fa", a=repeat + between + reverse_complement(repeat)), fasta("b.fa", read=repeat)

    def mapping_quality(*options):
        return int(cli("run", *files, "--mode", "fit", "--limit", 1, "-f", "paf", *options).lines[0].split("\t")[11])

    assert mapping_quality() == 0
    assert mapping_quality("--forbid", "71..110:1..40") == 60
    assert mapping_quality("--force", "1:1") == 60


def test_the_other_functions_of_the_library_take_them():
    optimum = Neighborhood(BETA, ALPHA, force=(20, 10)).optimum
    assert optimum > Neighborhood(BETA, ALPHA).optimum
    assert list(map_pairs(lambda near: near.optimum, [(BETA, ALPHA)], force="20:10")) == [optimum]
    assert [point.optimum for point in sweep(BETA, ALPHA, gap_extend=1, force=[("20", "10")])] == [optimum]
    first, *_ = sweep_exact(BETA, ALPHA, gap_extend=(1, 2), force=[[20, 10]])
    assert first.intercept + first.slope == optimum


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("--force 10:20 --force 20:10", ["on the plus strand, --force 10:20 and --force 20:10 cross", "minus"]),
        ("--force 1:2,2:3,3:1", ["--force 2:3 and --force 3:1 cross; leave out one"]),
        ("--force 10:20 --force 10:21", ["--force 10:20 and --force 10:21 give a letter of a two partners"]),
        ("--force 10:20 --force 11:20", ["give a letter of b two partners"]),
        ("--force 5..9:5..9 --forbid 7:7", ["--force 5..9:5..9 and --forbid 7:7 both have the same pair"]),
        ("--force 58:1", ["--force 58:1 lies outside", "from 1 to 57"]),
        ("--forbid 1:0", ["--forbid 1:0 lies outside", "from 1 to 39"]),
        ("--force 5..9:5..8", ["stretches of 5 and 4 letters"]),
        ("--force 9..5:5..9", ["reversed range 9..5"]),
        ("--force 56..2:5..8 --circular", ["across the join, write 56..59"]),
        ("--force 5", ["--force has '5'", "10:12"]),
        ("--force 5A:5", ["insertion code"]),
        ("--force 1:2", ["no alignment", "meets --force 1:2", "--end-gaps charge"]),
    ],
)
def test_pairs_that_cannot_be_are_named(cli, options, phrases):
    cli("count", *PAIR, *options.split()).refused(*phrases)


def test_a_residue_is_forced_with_its_three_bases():
    dna = "ATGAAATGGAAATGG"
    scheme = Scheme.load("codons")
    assert Neighborhood("MKW", dna, scheme, mode="overlap", force="2:10..12")[0].end_b == 15
    with pytest.raises(InputError, match="three bases for each residue"):
        Neighborhood("MKW", dna, scheme, force="2:10")


def test_a_pair_that_is_too_short_does_not_stop_the_others(cli):
    ran = cli("count", PAIR[0], fasta("b.fa", short="ACGT", long=ALPHA), "--force", "10:10", "-f", "tsv", "--within", 0)
    assert ran.status == 1
    assert "lies outside short" in ran.err
    assert [line.split("\t")[1] for line in ran.out.splitlines()] == ["b", "long"]


def test_a_known_alignment_must_meet_them(cli):
    cli("locate", "--known", KNOWN, "--force", "20:10").refused("known alignment does not meet --force 20:10")
    with pytest.raises(InputError, match='does not meet forbid="5:5"'):
        Neighborhood(BETA, ALPHA, forbid=(5, 5)).locate(BETA_ROW, ALPHA_ROW)
    with pytest.raises(NoAlignmentError):
        Neighborhood(BETA, ALPHA, forbid=(1, 1))


PROTEINS = [ROOT / "data" / "protein_a.fa", ROOT / "data" / "protein_b.fa"]
FORCE = ["--force", "25:22"]


@pytest.mark.parametrize("command", ["run", "sites", "confidence", "support", "alternatives"])
def test_text_says_what_they_cost_and_shows_what_moved(cli, command):
    free, forced = (int(cli("count", *PROTEINS, *more, "-f", "tsv").column("optimum")[0]) for more in ([], FORCE))
    lines = cli(command, *PROTEINS, *FORCE).lines
    assert "forced    25:22" in lines
    assert f"cost      {free - forced}; without the constraints, the optimum is {free}" in lines
    moved = lines.index("moved: a 22..30, b 22..26")
    assert lines[moved + 1 :: 4][:2] == ["without the constraints", "with them"]
    assert lines[moved + 4 :: 4][:2] == ["protein_b 17 FFRNLVINV----EAQIRD 31", "protein_b 17 FFRNL---VINVE-AQIRD 31"]


def test_the_line_of_counts_gets_a_note_and_a_sweep_or_a_page_a_fact(cli):
    assert "the constraints cost 1 from an optimum of 103, and move 22..30 of a" in cli("count", *PROTEINS, *FORCE).err
    assert "12..42 of a (from 14 optimal alignments to 3)" in cli("count", *PAIR, "--force", "20:17").err
    assert "cost nothing, and move nothing" in cli("count", *PAIR, "--force", "1:1").err
    assert "middle of the sweep: 22..30 of a" in cli("sweep", *PROTEINS, *FORCE, "--gap-open", "10..12").out
    pytest.importorskip("plotly")
    page = cli("report", *PROTEINS, *FORCE, "-o", "-").out
    assert "<dt>moved</dt><dd>22..30 of a</dd>" in page
    assert "meet <strong>--force 25:22</strong> count here. That costs 1 in score." in " ".join(page.split())
