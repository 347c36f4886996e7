"""A strip along the guide must give the very network that the whole matrix gives."""

import random

import pytest
from cases import DYADIC, FIT, OVERLAP, mode_options, mutated, random_letters, random_rules
from molecules import masked, on_either_strand, rotated
from spies import StripSpy, in_the_whole_matrix, spy_on

from nearalign import Neighborhood, Scheme
from nearalign.engine.bounds import strips
from nearalign.engine.fill._filled import FilledLattice, costs_by_start
from nearalign.engine.network._counts import count_by_excess
from nearalign.engine.search.circle import going_on, twice_round
from nearalign.engine.search.pair import PairSearch
from nearalign.library.arguments import prepare_pair
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.settings import Choices

PAIRS = 40  # for each test
LONG_GAPS = Scheme.load("long-gaps")
SCHEMES_AND_MODES = [
    *[("long-gaps", mode) for mode in ("local", "global", FIT, OVERLAP, "b-start", "a-start,b-end")],
    *[("blastn", mode) for mode in ("local", "global", FIT, OVERLAP)],
    *[("fitch-smith", mode) for mode in ("global", FIT)],
    *[(form, mode) for form in ("affine", "two-piece") for mode in ("local", "global", FIT, OVERLAP)],
]


def scheme_named(generator, name):
    if name not in ("affine", "two-piece"):
        return Scheme.load(name)
    return Scheme(**random_rules(generator, "similarity", "charge", name, DYADIC))


def with_repeats(generator, length):
    """It may have a second copy of a stretch, a tandem repeat, or an ambiguous letter."""
    letters = random_letters(generator, length)
    for _ in range(generator.choice([0, 0, 1, 2])):
        start, place = generator.randrange(length), generator.randrange(length)
        copy = mutated(generator, letters[start : start + generator.choice([20, 60, 200])], 0.02)
        tandem = random_letters(generator, generator.randint(1, 12)) * generator.randint(3, 12)
        letters = letters[:place] + generator.choice([copy, tandem]) + letters[place:]
    return letters


def read_of(generator, molecule, may_have_n=True):
    """It has errors, and changes that leave two ways to align it nearly tied."""
    read = mutated(generator, molecule, generator.choice([0.003, 0.02, 0.05]))
    for _ in range(generator.choice([0, 1, 1, 2, 3])):
        place, source = generator.randrange(len(read)), generator.randrange(len(molecule))
        size = generator.choice([5, 12, 14, 15, 16, 17, 18, 20, 40, 90])
        from_elsewhere = molecule[source : source + size]
        changed = [
            read[:place] + read[place + size :],
            read[:place] + read[max(0, place - size) :],  # a tandem duplication
            read[:place] + random_letters(generator, size) + read[place:],
            read[:place] + from_elsewhere + read[place:],
            from_elsewhere + read,
            read + from_elsewhere,
            random_letters(generator, size) + read,
            masked(read, place, size) if may_have_n else read,
        ]
        read = generator.choice(changed) or read
    return read


def problem_of(a, b, scheme, **options):
    choices = Choices(bands=OPTIMAL_ONLY, scheme=scheme, alphabet="nucleotide", **options)
    settings, pair = prepare_pair(a, b, choices)
    search = PairSearch(settings, pair)
    return search.problem, search.budget


def has_the_same_networks(problem, budget, excesses):
    """Compare them, and return whether a strip left out at least a third of the matrix."""
    along_the_guide = FilledLattice(problem, budget)
    with in_the_whole_matrix():
        whole = FilledLattice(problem._replace(indexed=None), budget)
    assert along_the_guide.best_cost == whole.best_cost
    strip = along_the_guide.strip
    for excess in excesses:
        found, expected = along_the_guide.trace(excess), whole.trace(excess)
        assert (found.tag_bytes(), found.arc_count) == (expected.tag_bytes(), expected.arc_count)
        assert count_by_excess(found) == count_by_excess(expected)
    return strip is not None and 3 * strip.cell_count < 2 * len(problem.a) * len(problem.b)


@pytest.mark.parametrize(("name", "mode"), SCHEMES_AND_MODES)
def test_a_strip_has_the_networks_of_the_whole_matrix(name, mode):
    generator = random.Random(name + mode)
    narrow_strips = 0
    with StripSpy().forcing():
        for _ in range(PAIRS):
            scheme = scheme_named(generator, name)
            a = with_repeats(generator, generator.choice([150, 400, 900]))
            b = read_of(generator, a, may_have_n=scheme.matrix is None)
            before, after = (random_letters(generator, generator.choice([0, 0, 3, 300])) for _ in "12")
            if mode != "global":
                a, b = (a, before + b + after) if generator.random() < 0.2 else (before + a + after, b)
            problem, budget = problem_of(a, b, scheme, **mode_options(mode))
            narrow_strips += has_the_same_networks(problem, budget, [0, generator.choice([1, 5, 12, 35])])
    assert narrow_strips >= 3


def circle_and_read(generator):
    """The read starts anywhere, but often at the origin. It has a part of the circle, all of it, or a little more."""
    circle = with_repeats(generator, generator.choice([300, 700]))
    start = generator.choice([generator.randrange(len(circle)), generator.randint(-12, 12)])
    length = len(circle) + generator.choice([0, 0, 1, 4, 25, -3, -30, -len(circle) // 2, len(circle) // 3])
    return circle, read_of(generator, (2 * rotated(circle, start))[:length])


@pytest.mark.parametrize(
    ("name", "mode"), [("long-gaps", "local"), ("long-gaps", "fit"), ("blastn", "local"), ("fitch-smith", "fit")]
)
def test_a_circle_twice_over_has_the_networks_of_the_whole_matrix(name, mode):
    generator = random.Random(name + mode)
    narrow_strips = 0
    with StripSpy().forcing():
        for _ in range(2 * PAIRS):
            problem, budget = problem_of(*circle_and_read(generator), Scheme.load(name), mode=mode, circular=True)
            narrow_strips += has_the_same_networks(twice_round(problem), budget, [0, generator.choice([2, 12, 31])])

            few_starts = going_on(problem, generator.randint(0, 9), last_start=generator.randint(1, 20))
            worst = FilledLattice(few_starts, budget).best_cost + 9
            found = costs_by_start(worst, few_starts, budget)
            with in_the_whole_matrix():
                assert found == costs_by_start(worst, few_starts._replace(indexed=None), budget)
    assert narrow_strips >= 20


@pytest.mark.parametrize("mode", ["local", "fit"])
def test_a_circle_has_the_same_cut_and_ranks_in_a_strip(mode):
    generator = random.Random(mode)
    spy = StripSpy()

    def results(circle, read):
        near = Neighborhood(circle, read, LONG_GAPS, mode=mode, circular=True, strand="best", within=4)
        return near.cut, near.counts(), list(near[:3])

    for _ in range(PAIRS):
        circle, read = circle_and_read(generator)
        read = on_either_strand(generator, read)
        with in_the_whole_matrix():
            expected = results(circle, read)
        with spy.forcing():
            assert results(circle, read) == expected
    assert len(spy.strips) >= PAIRS


@pytest.mark.parametrize(("duplicated", "goes_round"), [(6, False), (12, True)])
def test_a_jump_round_the_circle_is_tried_where_it_could_pay(monkeypatch, duplicated, goes_round):
    """For a flat 30, a path can go round and match a duplication again. As an insertion, 12 letters lose 53."""
    circle = random_letters(random.Random(1), 2000)
    read = circle[100:500] + circle[500 - duplicated : 900]
    jumps = spy_on(monkeypatch, strips.Strips, "_loss_of_a_jump")
    problem, budget = problem_of(circle, read, LONG_GAPS, mode="local", circular=True)
    lattice = FilledLattice(twice_round(problem), budget)
    assert jumps
    assert (lattice.strip is None) == goes_round
    assert lattice.best_cost == -(2 * len(read) - 30 if goes_round else 2 * 800 - 5 - 2 * duplicated)


@pytest.mark.usefixtures("every_instruction_set")
@pytest.mark.parametrize("mode", ["local", "fit"])
def test_a_read_in_a_long_reference_is_labelled_only_near_its_place(mode):
    generator = random.Random(2)
    genome = random_letters(generator, 60_000)
    problem, budget = problem_of(genome, mutated(generator, genome[41_000:42_000], 0.02), LONG_GAPS, mode=mode)
    assert FilledLattice(problem, budget).strip.cell_count < len(genome) * 1000 // 100
    assert has_the_same_networks(problem, budget, [0, 40])


def test_a_second_copy_far_away_is_never_left_out():
    generator = random.Random(3)
    gene = random_letters(generator, 800)
    paralogue = gene[:400] + "ACGT".replace(gene[400], "")[0] + gene[401:]
    genome = "".join(random_letters(generator, 5000) + each for each in (paralogue, gene, ""))
    near = Neighborhood(genome, gene, "blastn", mode="fit", within=5)
    assert [(each.start_a, each.excess) for each in near] == [(10_801, 0), (5001, 5)]
