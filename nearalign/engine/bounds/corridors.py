"""A long pair is labelled only in a corridor of diagonals that provably holds every wanted path.

This is banded alignment, with the width worked out as by Fickett (1984) and Ukkonen (1985). It is called a corridor
here, because a band is a range of scores.

    +-------------+
    |#####+++     |      # the diagonals between the two corners        + the margin on each side
    |++#####+++   |
    | +++#####+++ |      To stray one diagonal further out, a path must trade a pair for two gap letters. So the
    |   +++#####++|      cost of the worst wanted path says how wide the margin must be.
    |     +++#####|
    +-------------+
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

from nearalign.engine.bounds._absent_kmers import AbsentKmers
from nearalign.engine.bounds.lower_bounds import LowerBound
from nearalign.engine.bounds.strips import Strips
from nearalign.engine.lattice._labels import Labels
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.errors import MemoryLimitError

# Below this, finding the corridor costs more than it saves.
CELLS_WORTH_A_CORRIDOR = 4_000_000
FIRST_MARGIN = 64
# With so many letters of one sequence for each of the other, any corridor is nearly the whole matrix.
_SHAPE_OF_A_NARROW_MATRIX = 16
# A local alignment is often short, and a trial corridor then wasted. So it may take one part in so many of the matrix.
_PARTS_OF_A_LOCAL_TRIAL = 10
_MARGINS_WITHIN_REACH = 16
_NEARLY_ALL = 15 / 16
_LARGEST_COST_TO_SCALE = 1 << 50
_WIDTH_OF_A_NARROW_STRIP = 256
_SHARE_WORTH_A_STRIP = 0.8  # of the cells of a corridor


class Labelled(NamedTuple):
    """The labels give this best cost, and are exact for every path that costs `exact_up_to` or less."""

    best_cost: int
    exact_up_to: int


def suits_a_corridor(problem: Problem, needs_a_trial: bool) -> bool:
    """Say whether a corridor could leave out much of a matrix of this shape. With a known cost, it needs no trial."""
    if problem.costs.genes is not None:
        return False  # an intron strays for nothing, and the best pair of codons is far better than the usual one
    shorter, longer = sorted((len(problem.a), len(problem.b)))
    if problem.ends.local and needs_a_trial:
        return longer - shorter <= longer // _PARTS_OF_A_LOCAL_TRIAL
    return longer <= _SHAPE_OF_A_NARROW_MATRIX * shorter or not problem.costs.pieces


def first_excess(likely_excess: Callable[[int], int] | None, best_cost: int) -> int:
    """A very wide band waits until it is traced, so that its refusal can name one that fits."""
    return 0 if likely_excess is None else min(likely_excess(best_cost), abs(best_cost) // 10 + 256)


class Corridors:
    """This labels one problem in as narrow a corridor as its wanted paths allow."""

    def __init__(self, problem: Problem, labels: Labels, budget: MemoryBudget) -> None:
        self._problem = problem
        self._labels = labels
        self._budget = budget
        self._shorter = min(len(problem.a), len(problem.b))
        self._longer = max(len(problem.a), len(problem.b))
        self._cost_bound = problem.costs.bound(len(problem.a) + len(problem.b))

    def widen_until_proven(self, likely_excess: Callable[[int], int] | None, known_cost: int | None) -> Labelled:
        """Find the optimum. The best cost in any corridor bounds it, and so bounds the corridor that must be searched.

        `likely_excess(best_cost)` is the excess that will probably be traced, so that one filling can serve for it too.
        `known_cost` is that of any path that has been found in another way.
        """
        if known_cost is not None and self._problem.ends.local:
            # The best stretch can lie on any diagonal, so a trial would seldom beat it.
            return self.label_for(known_cost + first_excess(likely_excess, known_cost))
        margin = min(FIRST_MARGIN, self._shorter)
        previous_best = None
        while True:
            best = self._labels.label_corridor(margin)
            if known_cost is not None and known_cost < best:
                return self.label_for(known_cost + first_excess(likely_excess, known_cost))
            worst = best + first_excess(likely_excess, best)
            needed = self._margin_for(worst)
            if needed <= margin:
                return Labelled(best, exact_up_to=min(worst, self._labels.ceiling - 1))
            # A wider trial could find a better path, and so shrink the needed margin. That is not worth trying if the
            # last trial did not, if the margin is not far off, or if a short local hit rules out almost nothing.
            is_within_reach = needed <= _MARGINS_WITHIN_REACH * margin
            is_a_short_hit = self._problem.ends.local and needed > _NEARLY_ALL * self._shorter
            if best == previous_best or is_within_reach or is_a_short_hit:
                return self.label_for(min(worst, 3 * self._cost_bound))
            previous_best = best
            margin *= 4

    def label_along_a_guide(self, strips: Strips, max_excess: int) -> Labelled | None:
        """Label every path with this excess or less in a strip. Return None if a corridor would do nearly as well."""
        worst = min(strips.guide_cost + max_excess, 3 * self._cost_bound)
        strip = strips.holding(max_excess)
        if strip is None:
            return None
        margin = self._plain_bound.margin_for(worst, self._shorter, self._longer)
        is_narrow = strip.cell_count <= _WIDTH_OF_A_NARROW_STRIP * self._shorter
        if not is_narrow and strip.cell_count > _SHARE_WORTH_A_STRIP * self._cells_of_a_corridor(worst):
            return None
        best_cost = self._labels.label_corridor(margin, worst, None if is_narrow else self._plain_bound, strip)
        return Labelled(best_cost, exact_up_to=best_cost + max_excess)

    def _cells_of_a_corridor(self, worst: int) -> int:
        """Estimate them. Narrowing on the way up leaves about half."""
        left_out = self._shorter - self._margin_for(worst)
        return (self._shorter * self._longer - left_out * left_out) // 2

    def label_for(self, worst: int) -> Labelled:
        """Label every path that costs this or less."""
        lower_bound = self._best_lower_bound(worst) if self._problem.costs.genes is None else None
        best_cost = self._labels.label_corridor(self._margin_for(worst), worst, lower_bound)
        return Labelled(best_cost, exact_up_to=worst)

    def _margin_for(self, worst: int) -> int:
        """Return how many diagonals a path that costs this or less can stray."""
        return self._best_lower_bound(worst).margin_for(worst, self._shorter, self._longer)

    def _best_lower_bound(self, worst: int) -> LowerBound:
        return min(self._lower_bounds, key=lambda bound: bound.margin_for(worst, self._shorter, self._longer))

    @functools.cached_property
    def _plain_bound(self) -> LowerBound:
        _, _, costs, ends, *_ = self._problem
        gap_letter = 0 if ends.local or ends.has_free_end else costs.cheapest_gap_letter(self._longer)
        return LowerBound(costs.least_pair, gap_letter)

    @functools.cached_property
    def _lower_bounds(self) -> list[LowerBound]:
        a, b, costs, ends, *_ = self._problem
        plain = self._plain_bound
        if ends.local or ends.has_free_end:
            return [plain]
        kmers_say_something = costs.alphabet == "nucleotide" and costs.by_position is None and costs.genes is None
        if not kmers_say_something or not costs.pieces or self._cost_bound > _LARGEST_COST_TO_SCALE:
            return [plain]
        try:
            kmers = AbsentKmers(self._budget, a, b, costs)
        except MemoryLimitError:
            return [plain]
        return [plain, plain.with_absent_kmers(kmers)] if kmers.loss > 0 else [plain]
