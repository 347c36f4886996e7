"""This module compares the optimal alignments of one pair under several conditions, such as the points of a sweep.

    gap open 5     =====--==============
    gap open 11    =======--============      A pair is stable if every optimal alignment has it, under every condition.
    stable         #####    ############      A site is a stretch between stable pairs in which the conditions differ.

The strand and the cut of a circle can differ too. So pairs are found by their position in b, which is never cut.
"""

import bisect
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nearalign.core.cigar import DELETION, INSERTION, INTRON, MATCH, MISMATCH, cigar_of, operations_in, runs_of_pairs
from nearalign.core.pair import Pair, Stretch
from nearalign.results.optimal import CigarAlignment, OptimalAlignments

# An intron under one penalty can be a plain deletion under another.
_KINDS_OF_COLUMNS = str.maketrans({MATCH: "M", MISMATCH: "M", INTRON: DELETION})


class Version(NamedTuple):
    """It says how the optimal alignments under one condition align a site's letters."""

    best: CigarAlignment  # the part of rank 1
    count: int  # type: ignore[assignment]  # it hides tuple.count
    # Two versions have the same rank 1 if the first of these is equal, and the same alignments if both are.
    key_of_best: tuple[object, ...]
    key_of_ties: tuple[int, ...]

    @property
    def key(self) -> tuple[object, ...]:
        return self.key_of_best, self.key_of_ties


class ChangedSite(NamedTuple):
    """Its stretches are in the user's positions, and it has a version for each condition."""

    in_a: Stretch
    in_b: Stretch
    versions: Sequence[Version]
    stable_before: int  # how many stable pairs lead up to it without a gap
    stable_after: int


class Comparison(NamedTuple):
    stable_pairs: int  # their number
    sites: list[ChangedSite]


class ConstraintEffect(NamedTuple):
    """It says what forced and forbidden pairs did. A site's first version is without them, and its second with them."""

    optimum_without: Fraction
    cost: Fraction  # how much worse the optimum is with them
    moved: list[ChangedSite]


class _Run(NamedTuple):
    """It is a run of pairs with no gap between them. `diagonal` is the same wherever a circle is cut."""

    start_b: int
    end_b: int
    diagonal: int


def compare(conditions: Sequence[OptimalAlignments]) -> Comparison:
    by_key = {optimal.key: optimal for optimal in conditions}  # most points of a grid share theirs with others
    index_of_key = {key: index for index, key in enumerate(by_key)}
    indexes = [index_of_key[optimal.key] for optimal in conditions]
    distinct = list(map(_Condition, by_key.values()))

    stable = _stable_runs(distinct)
    sites = []
    for before, after in itertools.pairwise([None, *stable, None]):
        after_b = None if before is None else before.end_b
        before_b = None if after is None else after.start_b
        parts = [condition.part_between(after_b, before_b) for condition in distinct]
        if len({part.version.key for part in parts}) > 1:
            in_a = _stretch_of_a(parts, is_beside_a_stable_pair=bool(stable))
            in_b = _spanning([part.pair.stretch_of_b(*part.in_b) for part in parts])
            versions = [parts[index].version for index in indexes]
            sites.append(ChangedSite(in_a, in_b, versions, _length_of(before), _length_of(after)))
    return Comparison(sum(map(_length_of, stable)), sites)


def _length_of(run: _Run | None) -> int:
    return 0 if run is None else run.end_b - run.start_b + 1


class _Part(NamedTuple):
    """It holds a version, and the letters as aligned that any of its alignments has."""

    version: Version
    in_a: Stretch
    in_b: Stretch

    @property
    def pair(self) -> Pair:
        return self.version.best.pair


class _Condition:
    """It holds the optimal alignments under one condition."""

    def __init__(self, optimal: OptimalAlignments) -> None:
        self._best = optimal.best
        self._ties = optimal.ties
        self._ends_of_ties = [tie.in_b.end for tie in optimal.ties]
        self.pair = optimal.best.pair
        self._operations = operations_in(optimal.best.cigar)
        self._runs = list(runs_of_pairs(self._operations, optimal.best.before_a, optimal.best.before_b))
        self._starts_of_runs = [run.before_b + 1 for run in self._runs]

    def anchors(self) -> list[_Run]:
        """Return the pairs that all its alignments have: those of rank 1 outside the ties."""
        of_rank_1 = [
            _Run(run.before_b + 1, run.before_b + run.length, self._uncut(run.before_a - run.before_b))
            for run in self._runs
        ]
        starts = [1, *(tie.in_b.end + 1 for tie in self._ties)]
        ends = [*(tie.in_b.start - 1 for tie in self._ties), self.pair.length_b]
        outside_the_ties = [Stretch(start, end) for start, end in zip(starts, ends, strict=True)]
        return [common for common, _ in _overlaps(of_rank_1, outside_the_ties)]

    def part_between(self, after_b: int | None, before_b: int | None) -> _Part:
        """Return what lies between two of its anchors, by their positions in b. None is the alignments' own end."""
        first_column, used_a, used_b = 0, self._best.before_a, self._best.before_b
        if after_b is not None:
            column, used_a = self._column_and_partner_of(after_b)
            first_column, used_b = column + 1, after_b
        end_column = None if before_b is None else self._column_and_partner_of(before_b)[0]
        operations = self._operations[first_column:end_column]

        first_tie = 0 if after_b is None else bisect.bisect_left(self._ends_of_ties, after_b)
        end_tie = None if before_b is None else bisect.bisect_left(self._ends_of_ties, before_b)
        ties = self._ties[first_tie:end_tie]

        kinds = operations.translate(_KINDS_OF_COLUMNS)
        version = Version(
            best=CigarAlignment(self.pair, used_a, used_b, cigar_of(operations)),
            count=math.prod(tie.count for tie in ties),
            key_of_best=(self.pair.strand, self._uncut(used_a), used_b, kinds),
            key_of_ties=tuple(tie.fingerprint for tie in ties),
        )
        in_a = Stretch(used_a + 1, used_a + len(kinds) - kinds.count(INSERTION))
        in_b = Stretch(used_b + 1, used_b + len(kinds) - kinds.count(DELETION))
        return _Part(
            version, _spanning([in_a, *(tie.in_a for tie in ties)]), _spanning([in_b, *(tie.in_b for tie in ties)])
        )

    def _column_and_partner_of(self, position_b: int) -> tuple[int, int]:
        run = self._runs[bisect.bisect_right(self._starts_of_runs, position_b) - 1]
        into_the_run = position_b - run.before_b
        return run.first_column + into_the_run - 1, run.before_a + into_the_run

    def _uncut(self, letters_of_a: int) -> int:
        """Count them from the first letter of a circle as it was given."""
        cut = self.pair.cut
        return letters_of_a if cut is None else (letters_of_a + cut - 1) % self.pair.length_a


def _stable_runs(conditions: list[_Condition]) -> list[_Run]:
    first, *others = conditions
    if any(other.pair.strand != first.pair.strand for other in others):
        return []
    stable = first.anchors()
    for other in others:
        anchors = other.anchors()
        overlaps = _overlaps(stable, [Stretch(run.start_b, run.end_b) for run in anchors])
        stable = [common for common, index in overlaps if common.diagonal == anchors[index].diagonal]
    return stable


def _overlaps(runs: list[_Run], stretches_of_b: list[Stretch]) -> Iterator[tuple[_Run, int]]:
    """Yield each part of a run that lies in a stretch, with the index of that stretch. Both lists ascend."""
    ends = [stretch.end for stretch in stretches_of_b]
    for run in runs:
        index = bisect.bisect_left(ends, run.start_b)
        while index < len(ends) and stretches_of_b[index].start <= run.end_b:
            start, end = stretches_of_b[index]
            if start <= end:
                yield _Run(max(run.start_b, start), min(run.end_b, end), run.diagonal), index
            index += 1


def _stretch_of_a(parts: list[_Part], is_beside_a_stable_pair: bool) -> Stretch:
    stretches = [part.pair.stretch_of_a(*part.in_a) for part in parts]
    pair = parts[0].pair
    if pair.cut is None:
        return _spanning(stretches)
    if is_beside_a_stable_pair:
        # All then share one end, but they may start on either side of the join.
        return max(stretches, key=lambda stretch: stretch.length)
    start, end = _spanning(stretches)
    return Stretch(start, min(end, start + pair.length_a - 1))


def _spanning(stretches: list[Stretch]) -> Stretch:
    return Stretch(min(stretch.start for stretch in stretches), max(stretch.end for stretch in stretches))
