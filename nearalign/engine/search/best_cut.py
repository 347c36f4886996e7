"""This module finds the best of a circle's n cuts, by branch and bound.

An alignment that starts after s letters of the circle must end within one turn, by letter s + n. One filling of the
matrix gives the best cost from every start, but only up to one end. So a group of starts is split at its middle, m, and
a is taken as far as letter m + n:

    a, going round   -----first-----m-----last------ ... ------m + n??????
    starts                [ bounds  ][ real  ]

For the starts before m, that is too far, so their costs are lower bounds. From m on, the costs are those of real
alignments. The starts after m could go further, so they get their bounds from a second filling. There a goes on with
wildcards (?), and each start is credited with the best pair for every letter that it could still have.

A start is dropped once its bound is no better than the best alignment so far. Few are left after a few splits, unless b
is much longer than the circle and differs from it all along.
"""

import heapq
from collections.abc import Callable
from typing import TypeAlias

from nearalign.core.letters import LETTERS
from nearalign.engine.fill._filled import FilledLattice, costs_by_start
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search.circle import cut_for, going_on

BYTES_OF_A_START = 400
_FEW_STARTS = 32
_CELLS_OF_A_LARGE_MATRIX = 4_000_000

# It has a lower bound on the cost from each start. A start is a number of letters after the first cut.
Bounds: TypeAlias = dict[int, int]


def better_cut(opened_at: Callable[[int], Problem], first_cut: int, cost: int, budget: MemoryBudget) -> int | None:
    """Return the best cut, if it gives a lower cost than this.

    `opened_at` gives the problem for a cut. The starts are counted from `first_cut`, and go up to any forced pair.
    """
    search = _Search(opened_at, first_cut, cost, budget)
    with budget.claim(BYTES_OF_A_START * search.length):
        search.run()
    if search.best_cost == cost:
        return None
    optimal = FilledLattice(going_on(search.opened_after(search.best_start), 0, search.length), budget).trace(0)
    return search.cut_after(search.best_start + cut_for(optimal, search.length) - 1)


class _Search:
    def __init__(self, opened_at: Callable[[int], Problem], first_cut: int, cost: int, budget: MemoryBudget) -> None:
        self._opened_at = opened_at
        self._first_cut = first_cut
        self._budget = budget
        self.length = len(opened_at(first_cut).a)
        self.best_cost = cost
        self.best_start = 0

    def cut_after(self, letters: int) -> int:
        return (self._first_cut - 1 + letters) % self.length + 1

    def opened_after(self, letters: int) -> Problem:
        return self._opened_at(self.cut_after(letters))

    def run(self) -> None:
        """The group with the lowest bound is split first, since it most likely holds the best start."""
        twice_over = going_on(self.opened_after(0), self.length - 1, last_start=self.length)
        queue: list[tuple[int, int, Bounds]] = []
        new_groups = [costs_by_start(self.best_cost - 1, twice_over, self._budget)]
        while True:
            for group in filter(None, new_groups):
                heapq.heappush(queue, (min(group.values()), min(group), group))
            if not queue or queue[0][0] >= self.best_cost:
                return
            _, _, group = heapq.heappop(queue)
            new_groups = self._split({start: bound for start, bound in group.items() if bound < self.best_cost})

    def _split(self, group: Bounds) -> list[Bounds]:
        starts = sorted(group)
        first, middle, last = starts[0], starts[len(starts) // 2], starts[-1]
        problem = going_on(self.opened_after(first), middle - first, last_start=last - first + 1)

        before: Bounds = {}
        for row, cost in costs_by_start(self.best_cost - 1, problem, self._budget).items():
            start = first + row
            if start >= middle and cost < self.best_cost:
                self.best_cost = cost
                self.best_start = start
            elif start < middle and start in group:
                before[start] = max(cost, group[start])

        after = {start: bound for start, bound in group.items() if start > middle and bound < self.best_cost}
        return [before, self._bounded_by_wildcards(after, problem, first, middle)]

    def _bounded_by_wildcards(self, after: Bounds, problem: Problem, first: int, middle: int) -> Bounds:
        """`problem` runs from the `first` start to one turn after the `middle`."""
        costs = problem.costs
        unused_codes = set(range(len(LETTERS))).difference(problem.a)
        if not after or not unused_codes or costs.by_position is not None or costs.genes is not None:
            return after
        if len(after) <= _FEW_STARTS and len(problem.a) * len(problem.b) >= _CELLS_OF_A_LARGE_MATRIX:
            return after  # wildcards have no k-mers, so they need the whole matrix, where a split needs only a strip

        # The bound holds at any price. It is tightest at that of leaving one more letter of b unpaired.
        price = 0 if problem.ends.local else costs.gap(len(problem.b) + 1) - costs.gap(len(problem.b))
        price = max(price, costs.least_pair)
        credit_for_a_letter = price - costs.least_pair
        wildcard = min(unused_codes)
        wildcards = max(after) - middle
        problem = problem._replace(
            a=problem.a + bytes([wildcard]) * wildcards, costs=costs.with_a_wildcard(wildcard, price), indexed=None
        )

        bounds = {}
        worst = self.best_cost - 1 + credit_for_a_letter * wildcards
        for row, cost in costs_by_start(worst, problem, self._budget).items():
            start = first + row
            if start in after:
                bounds[start] = max(after[start], cost - credit_for_a_letter * (start - middle))
        return bounds
