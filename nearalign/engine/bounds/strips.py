"""A long pair of similar nucleotide sequences is labelled only in a strip that provably holds every wanted path.

`_guide` finds a good alignment, and `_detours` proves how far from it a wanted path can go. This module adds how far up
and down a path can start and end, and what a circle allows.

A circle is first aligned twice over, so the guide has twins, one turn up and one turn down. A wanted path may follow
any twin on which it can both start and end. It cannot change twins, unless a gap of a whole turn could pay.
"""

from collections.abc import Callable
from typing import NamedTuple

from nearalign.engine.bounds._detours import Detours
from nearalign.engine.bounds._guide import Guide
from nearalign.engine.lattice._strip import Strip
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.scoring.costs import AffineGap
from nearalign.scoring.ends import GLOBAL

# Below this, finding the strip costs more than it saves.
CELLS_WORTH_A_STRIP = 250_000
SHORTEST_WITH_A_STRIP = 60

_START = 0  # as the number of a pair


class _Reach(NamedTuple):
    """It has the rows that the wanted paths along the guide can reach. They may lie outside the matrix."""

    top: int
    first_pair_by: int  # each has met the guide by this row
    last_pair_from: int  # and leaves it for the last time in this row or later
    bottom: int


class _Twin(NamedTuple):
    moved_down: int
    most_loss: int  # of a wanted detour from it


def suits_a_strip(a_length: int, b_length: int) -> bool:
    return a_length * b_length >= CELLS_WORTH_A_STRIP and min(a_length, b_length) >= SHORTEST_WITH_A_STRIP


def strips_for(problem: Problem, budget: MemoryBudget, best_cost_of: Callable[[Problem], int]) -> "Strips | None":
    """Return None if k-mers can prove nothing here, or the sequences share no seed."""
    if problem.indexed is None or problem.allowed is not None or problem.forbidden is not None:
        return None
    if problem.indexed.kmers.loss_of_a_kmer <= 0:
        return None
    guide = Guide(budget, problem)
    return Strips(problem, guide, budget, best_cost_of) if guide.count else None


class Strips:
    def __init__(
        self, problem: Problem, guide: Guide, budget: MemoryBudget, best_cost_of: Callable[[Problem], int]
    ) -> None:
        assert problem.indexed is not None
        kmers, cut = problem.indexed
        self.guide_cost = guide.cost
        self._problem = problem
        self._budget = budget
        self._best_cost_of = best_cost_of
        self._detours = Detours(guide, kmers, cut)
        self._turn = kmers.index.length
        self._deletions = [_beyond_its_kmer(piece, kmers.loss_of_a_kmer) for piece in problem.costs.pieces]

    def holding(self, max_excess: int) -> Strip | None:
        """Return a strip that holds every path with this excess or less, or None if no proof is found."""
        a_length = len(self._problem.a)
        if self._could_avoid_the_guide(max_excess):
            return None
        twins = self._twins(max_excess) if a_length > self._turn else [_Twin(0, max_excess)]
        if twins is None:
            return None

        rows_of_twins = [self._rows_of(twin) for twin in twins]
        strip = Strip(self._budget, min(top for top, _ in rows_of_twins), max(bottom for _, bottom in rows_of_twins))
        for twin, (top, bottom) in zip(twins, rows_of_twins, strict=True):
            self._detours.add_to(strip, top, bottom, twin.most_loss, twin.moved_down)
        return strip

    def _could_avoid_the_guide(self, most_loss: int) -> bool:
        return self._detours.least_loss(_START, self._detours.end) <= most_loss

    def _rows_of(self, twin: _Twin) -> tuple[int, int]:
        reach = self._reach(twin.most_loss)
        return max(0, reach.top + twin.moved_down), min(len(self._problem.a), reach.bottom + twin.moved_down)

    def _reach(self, most_loss: int) -> _Reach:
        """Before it meets the guide, a path goes down only by the letters of b that it pairs, and by deletions."""
        detours = self._detours
        last_pair = detours.end - 1
        first_row, _ = detours.cell_of(1)
        last_row, _ = detours.cell_of(last_pair)
        first_pair_by, letters_before = detours.cell_of(min(detours.last_return(_START, most_loss), last_pair))
        last_pair_from, last_column = detours.cell_of(max(detours.first_leaving(detours.end, most_loss), 1))
        letters_after = len(self._problem.b) - last_column
        deleted_before = self._most_deleted(most_loss - detours.least_loss(_START, 1))
        deleted_after = self._most_deleted(most_loss - detours.least_loss(last_pair, detours.end))
        top = first_row - letters_before - deleted_before
        return _Reach(top, first_pair_by, last_pair_from, bottom=last_row + letters_after + deleted_after)

    def _most_deleted(self, spare_loss: int) -> int:
        """Return how many letters a detour can delete, if it may lose this much more than its k-mers do."""
        without_limit = 2 * len(self._problem.a)
        lengths = [
            (spare_loss - piece.open) // piece.extend if piece.extend > 0 else without_limit
            for piece in self._deletions
            if piece.open <= spare_loss
        ]
        return min(max(lengths, default=0), without_limit)

    # ---- A circle twice over

    def _twins(self, max_excess: int) -> list[_Twin] | None:
        """Return those that a wanted path can follow, or None if it may change from one to another.

        A path along another twin might not fit into the matrix once its detours are straightened. So it is compared
        with the guide's own twin, and what it may gain at its two ends, or by a jump of one turn, is allowed for.
        """
        detours = self._detours
        turn = self._turn
        # A jump to the next twin deletes more than half a turn, if no wanted detour is as long as that.
        cost_of_a_jump = min(piece.open + piece.extend * (turn // 2) for piece in self._deletions)
        gains = (
            -detours.least_loss(_START, 1),
            -detours.least_loss(detours.end - 1, detours.end),
            -detours.least_loss_of_any() - cost_of_a_jump,
        )
        most_loss = max_excess + sum(max(0, gain) for gain in gains)
        if self._could_avoid_the_guide(most_loss) or detours.longest(most_loss) > turn // 2:
            return None

        reach = self._reach(most_loss)
        moves = (-turn, 0, turn)
        can_start = [move for move in moves if reach.top + move < turn and reach.first_pair_by + move > 0]
        can_end = [move for move in moves if reach.last_pair_from + move <= len(self._problem.a)]
        if any(move + turn in can_end for move in can_start):
            doubtful = detours.stretches(max_excess - cost_of_a_jump)
            if any(self._loss_of_a_jump(first, last) <= max_excess for first, last in doubtful):
                return None
        return [_Twin(move, most_loss if move else max_excess) for move in can_start if move in can_end]

    def _loss_of_a_jump(self, first_pair: int, last_pair: int) -> int:
        """Return the exact loss of the best way from one of the guide's pairs to a later one on the next twin."""
        first_row, first_column = self._detours.cell_of(first_pair)
        last_row, last_column = self._detours.cell_of(last_pair)
        a = self._problem.a
        start = first_row % self._turn
        passed_in_a = a[start : self._turn] + a[:start] + a[first_row : last_row - 1]
        passed_in_b = self._problem.b[first_column : last_column - 1]
        costs = self._problem.costs
        if passed_in_b:
            cost = self._best_cost_of(Problem(passed_in_a, passed_in_b, costs, GLOBAL, ties_left=False))
        else:
            cost = costs.gap(len(passed_in_a))
        return cost - self._detours.cost_between(first_pair, last_pair)


def _beyond_its_kmer(piece: AffineGap, loss_of_a_kmer: int) -> AffineGap:
    """A deletion breaks at most one k-mer. Return a bound on its further cost, which splitting it cannot lower."""
    from_the_open = min(piece.open, loss_of_a_kmer)
    return AffineGap(piece.open - from_the_open, piece.extend - (loss_of_a_kmer - from_the_open))
