"""This module gives a variant its depth: the reads that have it, and those that would have shown it if they had.

Would a read have shown it? That depends on which of the read's ends would have stayed in place, and no result may
depend on a read's strand. So the reads that have the variant are asked:

- If many reads start at one place, as at a primer, and those with the variant do too, then the start stays. The same
  holds for the end. If both stay, the read is a whole amplicon, and would have grown or shrunk with the variant.
  So would one that ends with many others, beyond where an insertion has used up the reads that have it.
- Other reads lie at random. As many of them can tell with their start in place as with their end in place, except near
  an end of the molecule. So both are counted, and the lesser count is taken.

A read need not span a long deletion, then. It is enough that it crosses one of its edges.
"""

import sys
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import NamedTuple, Protocol

from nearalign.analysis.variants._telling import Telling
from nearalign.analysis.variants.flanks import Flanks
from nearalign.core.pair import Stretch
from nearalign.results.coverage import Coverage
from nearalign.results.variants import Variant

# Errors near a primer clip a few letters, so the ends of its reads are ragged.
_RAGGED_LETTERS = 5
# An end is shared if one in so many of the reads there have it.
_ONE_IN_SO_MANY = 3


class ReadPart(NamedTuple):
    """It is a part of a read's span. Most reads have just one, which is all of it."""

    part: Stretch
    span: Stretch
    is_clipped_before: bool  # where the reference goes on
    is_clipped_after: bool


class Question(NamedTuple):
    """It says what a read needs, to tell whether it has a variant."""

    start: int
    end: int
    shift: int
    # The reads with the variant have about so many letters before its stretch, and after it.
    least_before: int
    most_before: int
    least_after: int
    most_after: int
    # Any read needs so many.
    flank_before: int
    flank_after: int
    # Its part must hold so many letters from an edge of the stretch, and so many more on each side of those.
    clear_letters: int
    clear_before: int
    clear_after: int


class Carriers:
    """It holds what the depth needs to know of the reads that have one variant."""

    def __init__(self, variant: Variant, flanks: Flanks) -> None:
        self.reads = 0
        self.flank = flanks.letters_to_show(variant)
        self.least_before = self.least_after = sys.maxsize
        self.most_before = self.most_after = 0
        # Without the variant, these reads might not pass for ones that can tell. All the others would.
        self.unusual: dict[ReadPart, int] = {}
        self.unusual_reads = 0
        self._ample_flank = max(0, variant.shift) + max(self.flank, flanks.letters_at_a_loose_end)

    def add(self, stretch: Stretch, span: Stretch, parts: list[ReadPart], reads: int) -> None:
        """`stretch` is the variant's, counted along the span of these reads."""
        before = stretch.start - span.start
        after = span.end - stretch.end
        self.reads += reads
        if not self.least_before <= before <= self.most_before:
            self.least_before = min(self.least_before, before)
            self.most_before = max(self.most_before, before)
        if not self.least_after <= after <= self.most_after:
            self.least_after = min(self.least_after, after)
            self.most_after = max(self.most_after, after)

        if before < self._ample_flank or after < self._ample_flank or _is_near_an_n(stretch, parts):
            self.unusual_reads += reads
            for part in parts:
                if part.part.start <= stretch.end + 1 and part.part.end >= stretch.start - 1:
                    self.unusual[part] = self.unusual.get(part, 0) + reads


def _is_near_an_n(stretch: Stretch, parts: list[ReadPart]) -> bool:
    return not any(each.part.start < stretch.start and stretch.end < each.part.end for each in parts)


class Depths(Protocol):
    def of(self, variant: Variant, carriers: Carriers) -> int:
        """Return the reads that can tell whether they have the variant."""

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        """Return those of them that have no variant at all in its stretch."""


class DepthsOfAnAssembly:
    """A whole molecule can tell wherever it is covered."""

    def __init__(self, coverage: Coverage, unchanged_coverage: Coverage) -> None:
        self._coverage = coverage
        self._unchanged_coverage = unchanged_coverage

    def of(self, variant: Variant, carriers: Carriers) -> int:
        return max(carriers.reads, self._coverage.least_depth(variant.stretch))

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        return self._unchanged_coverage.least_depth(variant.stretch)


class DepthsOfReads:
    """The `clear` parts of the reads have no N, and the `unchanged` ones have no variant either."""

    def __init__(
        self,
        reads_by_span: Counter[Stretch],
        clear: Counter[ReadPart],
        unchanged: Counter[ReadPart],
        flanks: Flanks,
        circle: int | None,
    ) -> None:
        self._flank_at_a_clip = flanks.letters_at_a_loose_end
        self._circle = circle
        self._shared_starts = _shared_starts(reads_by_span.items())
        mirrored = ((Stretch(-span.end, -span.start), reads) for span, reads in reads_by_span.items())
        self._shared_ends = {-position for position in _shared_starts(mirrored)}
        self._clear = self._telling(clear)
        self._unchanged = self._telling(unchanged)

    def of(self, variant: Variant, carriers: Carriers) -> int:
        # An N beside an indel widens its stretch, and so makes it another variant.
        question = _question(variant, carriers, min(len(variant.ref), len(variant.alt)), margin=bool(variant.shift))
        from_the_left, from_the_right = self._clear.count(question)
        if carriers.unusual:  # they are counted below, whatever the question says of them
            own_left, own_right = self._telling(carriers.unusual).count(question)
            from_the_left = [reads - own for reads, own in zip(from_the_left, own_left, strict=True)]
            from_the_right = [reads - own for reads, own in zip(from_the_right, own_right, strict=True)]
        return _reads_that_tell(from_the_left, from_the_right) + carriers.unusual_reads

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        question = _question(variant, carriers, len(variant.ref), margin=not variant.ref)
        return _reads_that_tell(*self._unchanged.count(question))

    def _telling(self, reads_by_part: Mapping[ReadPart, int]) -> Telling:
        parts: list[tuple[int, ...]] = []
        for (part, span, is_clipped_before, is_clipped_after), reads in reads_by_part.items():
            least_flanks = is_clipped_before * self._flank_at_a_clip, is_clipped_after * self._flank_at_a_clip
            shared_ends = span.start in self._shared_starts, span.end in self._shared_ends
            parts.append((*part, *span, *least_flanks, *shared_ends, reads))
        return Telling(parts, self._circle)


def _question(variant: Variant, carriers: Carriers, clear_letters: int, margin: bool) -> Question:
    """If some read shows the variant with a shorter flank than was reckoned, then others would have too."""
    flank_before = min(carriers.flank, carriers.least_before)
    flank_after = min(carriers.flank, carriers.least_after)
    return Question(
        start=variant.start,
        end=variant.end,
        shift=variant.shift,
        least_before=carriers.least_before - _RAGGED_LETTERS,
        most_before=carriers.most_before + _RAGGED_LETTERS,
        least_after=carriers.least_after - _RAGGED_LETTERS,
        most_after=carriers.most_after + _RAGGED_LETTERS,
        flank_before=flank_before,
        flank_after=flank_after,
        clear_letters=clear_letters,
        clear_before=min(margin, flank_before),
        clear_after=min(margin, flank_after),
    )


def _reads_that_tell(from_the_left: list[int], from_the_right: list[int]) -> int:
    at_random_left, with_the_start, _, whole_left = from_the_left
    at_random_right, _, with_the_end, whole_right = from_the_right
    return min(at_random_left, at_random_right) + with_the_start + with_the_end + min(whole_left, whole_right)


def _shared_starts(reads_by_span: Iterable[tuple[Stretch, int]]) -> set[int]:
    """Return the positions at about which many of the reads that cover them start."""
    starts: Counter[int] = Counter()
    ends: Counter[int] = Counter()
    for span, reads in reads_by_span:
        starts[span.start] += reads
        ends[span.end] += reads
    sorted_starts = sorted(starts)
    sorted_ends = sorted(ends)
    started = [0, *accumulate(starts[start] for start in sorted_starts)]
    ended = [0, *accumulate(ends[end] for end in sorted_ends)]

    shared = set()
    for start in sorted_starts:
        started_earlier = started[bisect_left(sorted_starts, start - _RAGGED_LETTERS)]
        started_by_now = started[bisect_right(sorted_starts, start + _RAGGED_LETTERS)]
        covering = started_by_now - ended[bisect_left(sorted_ends, start)]
        if _ONE_IN_SO_MANY * (started_by_now - started_earlier) >= covering:
            shared.add(start)
    return shared
