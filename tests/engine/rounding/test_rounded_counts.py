"""Rounded counts against exact ones, which are themselves tested against brute force."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from cases import FIT, OVERLAP, mode_options, mutated, random_letters
from spies import spy_on

from nearalign import InputError, LimitError, Neighborhood, Scheme, sweep
from nearalign.core.numbers import RoundedCount
from nearalign.engine.rounding import counting
from nearalign.engine.rounding.regions import columns_of, regions_of_bands
from nearalign.engine.search import forecast


@pytest.fixture(autouse=True)
def counted(monkeypatch):
    """Even short pairs are counted in floating point. It lists each count that is made so."""
    monkeypatch.setattr(forecast, "_WORK_WORTH_A_FORECAST", 0)
    return spy_on(monkeypatch, counting.RoundedCounter, "_count")


def related(generator):
    a = random_letters(generator, 300)
    return a, mutated(generator, a, 0.3)


def with_tandem_repeats(generator):
    left, right = random_letters(generator, 90), random_letters(generator, 90)
    return left + "CAG" * 40 + right, mutated(generator, left + "CAG" * 25 + right, 0.15)


def with_a_long_gap(generator):
    a = random_letters(generator, 400)
    return a, mutated(generator, a[:150] + a[290:], 0.25)


def with_two_copies_far_apart(generator):
    """b fits both. The first is closer, but the second has a repeat that gives it far more alignments."""
    left, right = random_letters(generator, 60), random_letters(generator, 60)
    b = left + "AC" * 12 + right
    copies = mutated(generator, b, 0.12), left + "AC" * 15 + mutated(generator, right, 0.2)
    return copies[0] + random_letters(generator, 200) + copies[1], b


def with_swapped_halves(generator):
    """Either half can be aligned, but not both."""
    first, second = random_letters(generator, 130), random_letters(generator, 130)
    return first + second, mutated(generator, second + first, 0.15)


PAIRS = [related, with_tandem_repeats, with_a_long_gap, with_two_copies_far_apart, with_swapped_halves]
SCORINGS = [
    ("fitch-smith", "global", "0..40:10"),
    ("fitch-smith", FIT, "0..40:10"),
    ("blastn", "local", "0..80:20"),
    ("blastn", OVERLAP, "0..80:20"),
    ("long-gaps", "global", "0..60:20"),
    ("long-gaps", "local", "0..60:20"),
]


def assert_close(rounded, exact, digits):
    for found, expected in zip(rounded, exact, strict=True):
        assert abs(found - expected) * 10**digits <= expected
        assert isinstance(found, RoundedCount) or found == expected


@pytest.mark.parametrize("make_pair", PAIRS)
@pytest.mark.parametrize(("scheme", "mode", "within"), SCORINGS)
def test_counts_are_within_their_error(make_pair, scheme, mode, within, counted):
    a, b = make_pair(random.Random(scheme + mode))
    options = {"within": within, **mode_options(mode)}
    exact = Neighborhood(a, b, scheme, **options).counts()
    for digits in (1, 9):
        assert_close(Neighborhood(a, b, scheme, digits=digits, **options).counts(), exact, digits)
    assert counted[-1].result is not None


@pytest.mark.parametrize("make_pair", PAIRS)
@pytest.mark.parametrize(("scheme", "mode", "within"), SCORINGS)
def test_the_region_leaves_out_no_more_than_is_proven(make_pair, scheme, mode, within, counted, monkeypatch):
    """With a share this large, and no doubt in the guess, a slip in the proof would show."""
    monkeypatch.setattr(counting, "LOOSENESS", 1)
    a, b = make_pair(random.Random(mode + scheme))
    options = {"within": within, **mode_options(mode)}
    Neighborhood(a, b, scheme, digits=1, **options).counts()
    exact = Neighborhood(a, b, scheme, **options)._search.ranking
    assert len(counted) == 2  # the first guess was too high
    for excess, count in counted[-1].result.counts.items():
        assert 1 - 0.015 <= Fraction(count, exact.count(excess)) <= 1 + 1e-12


@pytest.mark.parametrize("make_pair", PAIRS)
@pytest.mark.parametrize(("scheme", "mode"), [scoring[:2] for scoring in SCORINGS])
def test_the_region_of_a_band_holds_every_pair_of_its_network(make_pair, scheme, mode):
    generator = random.Random(mode + scheme)
    a, b = make_pair(generator)
    a = random_letters(generator, 45) + a + random_letters(generator, 70)
    search = Neighborhood(a, b, scheme, **mode_options(mode))._search
    excesses = [0, 25]
    worsts = [search.scale.best_cost + excess for excess in excesses]
    for excess, region in zip(excesses, regions_of_bands(search.problem, worsts, search.budget), strict=True):
        nodes = columns_of(search.lattice.trace(excess), search.problem)
        rows = 1 + np.flatnonzero(nodes.last[1:] >= 0)  # the first corner may only lead to an overhang
        assert (region.first.columns_in(rows) <= nodes.first[rows]).all()
        assert (region.last.columns_in(rows) >= nodes.last[rows]).all()
        assert make_pair is not related or region.cells < len(a) * len(b)


@pytest.mark.usefixtures("every_instruction_set")
def test_a_wide_band_is_counted_in_a_small_part_of_its_network(counted):
    generator = random.Random(1)
    a = random_letters(generator, 1200)
    b = mutated(generator, a, 0.2)
    exact = Neighborhood(a, b, within=100)
    assert_close([Neighborhood(a, b, within=100, digits=6).count], [exact.count], 6)
    assert 3 * counted[0].result.network.node_count < exact._search.networks.latest().node_count


@pytest.mark.parametrize(
    "options",
    [
        {"force": (150, 140), "forbid": "20..40:20..40"},
        {"force": (150, 140), "mode": "local"},
        {"circular": True, "strand": "best"},
        {"scheme": Scheme.load("blastn").replace(gap_open=-1)},
        {"scheme": Scheme(kind="similarity", match=2, mismatch=-3, gap_weights=[6, 9, 10], gap_extend=2)},
        {"scheme": "spliced"},
    ],
    ids=["constraints", "local constraints", "circle", "negative open", "listed gaps", "introns"],
)
def test_every_kind_of_problem_is_rounded(options, counted):
    a, b = related(random.Random(2))
    options = {"scheme": "blastn", "within": [10, 50], **options}
    assert_close(Neighborhood(a, b, digits=7, **options).counts(), Neighborhood(a, b, **options).counts(), 7)
    assert counted[-1].result is not None


def test_a_count_beyond_the_range_of_a_double_is_rounded():
    """Each of the 400 runs has lost one of its ten letters, so the count is known without counting."""
    generator = random.Random(3)
    spacers = ["C" + random_letters(generator, 14, "CGT") + "G" for _ in range(401)]
    near = Neighborhood(("A" * 10).join(spacers), ("A" * 9).join(spacers), "blastn", within=2, digits=9)
    assert repr(near.count) == "1.000000000e400"
    assert pickle.loads(pickle.dumps(near.count)).figures == 10


def test_a_band_that_one_table_cannot_hold_with_the_widest_is_counted_again(counted, monkeypatch):
    monkeypatch.setattr(counting, "BITS_OF_THE_RANGE", 38)
    a, b = related(random.Random(4))
    options = {"within": [3, 60]}
    assert_close(Neighborhood(a, b, digits=6, **options).counts(), Neighborhood(a, b, **options).counts(), 6)
    assert [list(call.result.counts) for call in counted] == [[120], [6]]


def test_finely_divided_weights_are_counted_exactly_and_then_rounded(counted):
    a, b = related(random.Random(5))
    scheme = Scheme.load("fitch-smith").replace(gap_extend="1.001")
    found = Neighborhood(a, b, scheme, within=6, digits=2).count
    assert counted[-1].result is None
    assert isinstance(found, RoundedCount)
    assert_close([found], [Neighborhood(a, b, scheme, within=6).count], 2)


def test_too_many_roundings_are_refused(monkeypatch):
    monkeypatch.setattr(counting, "_ERROR_OF_A_ROUNDING", 1e-12)  # as if the pair were 10,000 times as long
    with pytest.raises(LimitError, match=r"cannot prove so many digits.*lower digits"):
        Neighborhood(*related(random.Random(6)), within=30, digits=9).counts()


def test_too_many_roundings_in_the_tables_from_the_source_are_refused_too(monkeypatch):
    count = counting.RoundedCounter._count
    monkeypatch.setattr(counting.RoundedCounter, "_count", lambda *given: count(*given)._replace(most_additions=9))
    with pytest.raises(LimitError, match="cannot prove so many digits"):
        Neighborhood(*related(random.Random(6)), within=30, digits=9).support()


def assert_same_support(rounded, exact, digits):
    for found, expected in zip(rounded, exact, strict=True):
        assert found._replace(support=0) == expected._replace(support=0)
        assert abs(found.support - expected.support) * 10**digits <= 1
        assert (found.support == 1) == (expected.support == 1)


@pytest.mark.parametrize("make_pair", PAIRS)
@pytest.mark.parametrize(("scheme", "mode"), [("fitch-smith", "global"), ("blastn", "local"), ("long-gaps", "global")])
def test_support_is_within_its_error_and_margins_are_exact(make_pair, scheme, mode, counted):
    a, b = make_pair(random.Random(scheme))
    digits = 2 if mode == "local" else 8
    options = {"within": 30, **mode_options(mode)}
    exact = Neighborhood(a, b, scheme, **options).support()
    rounded = Neighborhood(a, b, scheme, digits=digits, **options).support()
    assert counted[-1].result is not None
    assert_close([rounded.total], [exact.total], digits)
    assert_same_support(rounded, exact, digits)

    for found, expected in ((rounded.cells(), exact.cells()), (rounded.at([1, 100]), exact.at([1, 100]))):
        by_cell = {(row.pos_a, row.pos_b): row for row in expected}
        assert_same_support(found, [by_cell.pop((row.pos_a, row.pos_b)) for row in found], digits)
        assert all(row.support * 10**digits < 1 for row in by_cell.values())


def test_ranks_and_samples_stay_exact():
    a, b = related(random.Random(7))
    exact, rounded = Neighborhood(a, b, within=12), Neighborhood(a, b, within=12, digits=1)
    assert rounded.count != exact.count
    assert [rounded[0], rounded[-1], *rounded.sample(2, seed=1)] == [exact[0], exact[-1], *exact.sample(2, seed=1)]


def test_a_sweep_is_rounded():
    a, b = related(random.Random(8))
    for found, expected in zip(*(sweep(a, b, gap_open=[1, 3], pct=9, digits=each) for each in (3, None)), strict=True):
        assert isinstance(found.counts[0], RoundedCount)
        assert_close(found.counts, expected.counts, 3)


@pytest.mark.parametrize("digits", [0, 10, 2.5, "six"])
def test_digits_must_be_from_1_to_9(digits):
    with pytest.raises(InputError, match="digits"):
        Neighborhood("ACGT", "ACGT", digits=digits)
