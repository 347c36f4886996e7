"""This module says how many reads cover each letter of a reference."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate

from nearalign.core.pair import Stretch


class Coverage:
    """It holds the depth of each letter, as steps. A stretch that ends past the `length` goes on across the join."""

    def __init__(self, reads_by_stretch: Mapping[Stretch, int], length: int, is_circular: bool) -> None:
        self._length = length
        self._is_circular = is_circular
        changes: Counter[int] = Counter({1: 0})
        for stretch, reads in reads_by_stretch.items():
            for start, end in sides_on_the_reference(stretch, length):
                changes[start] += reads
                changes[end + 1] -= reads
        self._starts = sorted(start for start in changes if start <= length)
        self._depths = list(accumulate(changes[start] for start in self._starts))

    def __len__(self) -> int:
        """Return the number of steps."""
        return len(self._starts)

    def least_depth(self, stretch: Stretch) -> int:
        """An empty stretch has that of the letters beside it."""
        depths = []
        for start, end in sides_on_the_reference(letters_of(stretch, self._length, self._is_circular), self._length):
            depths += self._depths[bisect_right(self._starts, start) - 1 : bisect_right(self._starts, end)]
        return min(depths)

    def median_depth(self) -> int:
        """Return that of the letters that are covered at all."""
        steps = sorted((depth, stretch.length) for stretch, depth in self._steps() if depth)
        letters_to_pass = sum(letters for _, letters in steps) // 2
        for depth, letters in steps:
            letters_to_pass -= letters
            if letters_to_pass < 0:
                return depth
        return 0

    def stretches_with(self, depths: range) -> list[Stretch]:
        """Return those whose letters have one of these depths."""
        stretches = [stretch for stretch, depth in self._steps() if depth in depths]
        return merged(stretches, self._length, self._is_circular)

    def _steps(self) -> Iterator[tuple[Stretch, int]]:
        ends = [start - 1 for start in self._starts[1:]] + [self._length]
        return zip(map(Stretch, self._starts, ends), self._depths, strict=True)


def letters_of(stretch: Stretch, length: int, is_circular: bool) -> Stretch:
    """Return the stretch itself. An empty one lies between two letters, so return those, as far as they exist."""
    if stretch.length > 0:
        return stretch
    if not is_circular:
        return Stretch(max(1, stretch.end), min(length, stretch.start))
    return Stretch(stretch.end, stretch.start) if stretch.end > 0 else Stretch(length, length + 1)


def sides_on_the_reference(stretch: Stretch, length: int) -> list[Stretch]:
    """Return a stretch of a circle as one or two that lie within its length."""
    turn = length if stretch.start > length else 0
    return Stretch(stretch.start - turn, stretch.end - turn).sides_of_the_join(length)


def merged(stretches: Iterable[Stretch], length: int, is_circular: bool) -> list[Stretch]:
    """Join the stretches that touch, also across the join of a circle."""
    runs: list[Stretch] = []
    for start, end in sorted(side for stretch in stretches for side in sides_on_the_reference(stretch, length)):
        if runs and start <= runs[-1].end + 1:
            runs[-1] = Stretch(runs[-1].start, max(end, runs[-1].end))
        else:
            runs.append(Stretch(start, end))
    if is_circular and len(runs) > 1 and runs[0].start == 1 and runs[-1].end == length:
        return [*runs[1:-1], Stretch(runs[-1].start, length + runs[0].end)]
    return runs
