"""Which parts of a reference the reads hold. A read's span runs from its first anchor to its last."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import accumulate, pairwise

from nearalign.core.pair import Stretch


class Spans:
    """`reads_by_span` has the first and the last position of each read. `circle` is the length of one, or None."""

    def __init__(self, reads_by_span: Counter[Stretch], circle: int | None) -> None:
        self._circle = circle
        self._by_start = sorted(reads_by_span.items())
        by_end = sorted(reads_by_span.items(), key=lambda item: item[0].end)
        self._starts = [span.start for span, _ in self._by_start]
        self._ends = [span.end for span, _ in by_end]
        self._reads_up_to_a_start = [0, *accumulate(reads for _, reads in self._by_start)]
        self._reads_up_to_an_end = [0, *accumulate(reads for _, reads in by_end)]
        self._shortest = min((span.end - span.start for span in reads_by_span), default=0)

    def spanning(self, stretch: Stretch) -> int:
        return sum(self._holding(*each) for each in letters_to_span(stretch, self._circle))

    def spanning_any(self, stretches: Iterable[Stretch]) -> int:
        """Each read counts once."""
        wanted = {each for stretch in stretches for each in letters_to_span(stretch, self._circle)}
        innermost = sorted(one for one in wanted if not any(holds(one, other) for other in wanted - {one}))
        # Those that one read spans follow each other in this order, so it spans one more of them than of their pairs.
        in_pairs = sum(self._holding(left.start, right.end) for left, right in pairwise(innermost))
        return sum(self._holding(*each) for each in innermost) - in_pairs

    def _holding(self, start: int, end: int) -> int:
        starting_in_time = bisect_right(self._starts, start)
        ending_too_soon = bisect_left(self._ends, end)
        reads = self._reads_up_to_a_start[starting_in_time] - self._reads_up_to_an_end[ending_too_soon]
        # A read that lies inside the stretch has been taken off, though it was never added.
        last_that_could = bisect_left(self._starts, end - self._shortest)
        for span, inside in self._by_start[starting_in_time:last_that_could]:
            if span.end < end:
                reads += inside
        return reads


def letters_to_span(stretch: Stretch, circle: int | None) -> list[Stretch]:
    """A read spans a stretch if it holds one of these.

    An empty stretch needs the letter on each side. A read that crosses a circle's join meets its letters one turn on.
    """
    start, end = sorted(stretch)
    if circle is None:
        return [Stretch(start, end)]
    return [Stretch(start, end), Stretch(start + circle, end + circle)]


def holds(outer: Stretch, inner: Stretch) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def parts_outside(span: Stretch, stretches: Iterable[Stretch], length: int) -> list[Stretch]:
    """What is left of a read's span without some stretches in it. `length` is that of the reference."""
    # Past a circle's join, a stretch starts from 1 again, but the span goes on.
    along_the_span = [
        (start, end) if start >= span.start else (start + length, end + length) for start, end in stretches
    ]
    parts = []
    next_letter = span.start
    for start, end in [*sorted(along_the_span), (span.end + 1, span.end)]:
        if next_letter < start:
            turn = length if next_letter > length else 0
            parts.append(Stretch(next_letter - turn, start - 1 - turn))
        next_letter = end + 1
    return parts


def not_covered(covered: Collection[Stretch], length: int, is_circular: bool) -> list[Stretch]:
    """The stretches of a reference that lie in none of these."""
    next_letter = max([0, *(stretch.end - length for stretch in covered)]) + 1  # after those that cross the join
    holes = []
    for start, end in [*sorted(covered), (length + 1, length)]:
        if next_letter < start:
            holes.append(Stretch(next_letter, start - 1))
        next_letter = max(next_letter, end + 1)
    if is_circular and len(holes) > 1 and holes[0].start == 1 and holes[-1].end == length:
        return [*holes[1:-1], Stretch(holes[-1].start, length + holes[0].end)]
    return holes
