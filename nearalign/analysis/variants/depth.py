"""This module gives a variant its depth: the reads that have it, and those that would have shown it if they had.

Would a read have shown it? That depends on which of the read's ends would have stayed in place, and no result may
depend on a read's strand. So the reads that have the variant are asked:

- If many reads start at one place, as at a primer, and those with the variant do too, then the start stays. The same
  holds for the end. If both stay, the read is a whole amplicon, and would have grown or shrunk with the variant.
  So would one that ends with many others, beyond where an insertion has used up the reads that have it.
- Other reads lie at random. As many of them can tell with their start in place as with their end in place, except near
  an end of the molecule. So both are counted, and the lesser count is taken.

A read need not span a long deletion, then. It is enough that it crosses one of its edges.

Two mates that do not overlap are asked one by one. A deletion may reach from one to the other, and so their fragment
would count twice, once by its start and once by its end. One of the two is taken off.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple, Protocol

from nearalign.analysis.variants._telling import RAGGED_LETTERS, Carriers, Telling
from nearalign.analysis.variants.flanks import Flanks
from nearalign.core.pair import Stretch
from nearalign.results.coverage import Coverage
from nearalign.results.samples import Genotype
from nearalign.results.variants import Variant, VcfRecord

# An end is shared if one in so many of the reads there have it.
_ONE_IN_SO_MANY = 3


class ReadPart(NamedTuple):
    """It is a part of a read's span. Most reads have just one, which is all of it."""

    part: Stretch
    span: Stretch
    is_clipped_before: bool  # where the reference goes on
    is_clipped_after: bool


class Depths(Protocol):
    def of(self, variant: Variant, carriers: Carriers) -> int:
        """Return the reads that can tell whether they have the variant."""

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        """Return those of them that have no variant at all in its stretch."""

    def at(self, record: VcfRecord) -> Genotype:
        """Return both for a variant that only another sample has."""


class DepthsOfAnAssembly:
    """A whole molecule can tell wherever it is covered."""

    def __init__(self, coverage: Coverage, unchanged_coverage: Coverage) -> None:
        self._coverage = coverage
        self._unchanged_coverage = unchanged_coverage

    def of(self, variant: Variant, carriers: Carriers) -> int:
        return max(carriers.reads, self._coverage.least_depth(variant.stretch))

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        return self._unchanged_coverage.least_depth(variant.stretch)

    def at(self, record: VcfRecord) -> Genotype:
        depth = self._coverage.least_depth(record.stretch)
        return Genotype(0, depth, self._unchanged_coverage.least_depth(record.stretch))


class DepthsOfReads:
    """The `clear` parts of the reads have no N, and the `unchanged` ones have no variant either.

    `mates` has those clear parts again that are of mates which do not overlap: the left ones, and the right ones.
    """

    def __init__(
        self,
        reads_by_span: Counter[Stretch],
        clear: Counter[ReadPart],
        unchanged: Counter[ReadPart],
        mates: tuple[Counter[ReadPart], Counter[ReadPart]],
        flanks: Flanks,
        circle: int | None,
    ) -> None:
        self._flank_at_a_clip = flanks.letters_at_a_loose_end
        self._circle = circle
        self._shared_starts = _shared_starts(_on_every_turn(reads_by_span, circle))
        mirrored = ((Stretch(-span.end, -span.start), reads) for span, reads in _on_every_turn(reads_by_span, circle))
        self._shared_ends = {-position for position in _shared_starts(mirrored)}
        self._clear = self._telling(clear)
        self._unchanged = self._telling(unchanged)
        self._mates = list(map(self._telling, mates)) if mates[0] else []

    def of(self, variant: Variant, carriers: Carriers) -> int:
        return self._of(variant, carriers, carriers.unusual) + carriers.unusual_reads

    def without_a_variant(self, variant: Variant, carriers: Carriers) -> int:
        return _reads_that_tell(*self._unchanged.count(carriers, len(variant.ref), margin=not variant.ref))

    def at(self, record: VcfRecord) -> Genotype:
        variant, carriers = record.variant_and_carriers
        depth = self._of(variant, carriers, left_out={})
        return Genotype(0, depth, min(depth, self.without_a_variant(variant, carriers)))

    def _of(self, variant: Variant, carriers: Carriers, left_out: Mapping[ReadPart, int]) -> int:
        """The parts that are `left_out` are not asked, since the caller counts them anyway."""
        # An N beside an indel widens its stretch, and so makes it another variant.
        shift = variant.shift
        margin = 1 if shift else 0
        clear_letters = min(len(variant.ref), len(variant.alt))
        from_the_left, from_the_right = self._clear.count(carriers, clear_letters, margin)
        if left_out:
            own_left, own_right = self._telling(left_out).count(carriers, clear_letters, margin)
            from_the_left = [reads - own for reads, own in zip(from_the_left, own_left, strict=True)]
            from_the_right = [reads - own for reads, own in zip(from_the_right, own_right, strict=True)]
        depth = _reads_that_tell(from_the_left, from_the_right)
        if self._mates and shift < 0:
            depth -= self._counted_twice(carriers, clear_letters, margin)
        return depth

    def _counted_twice(self, carriers: Carriers, clear_letters: int, margin: int) -> int:
        left_mates, right_mates = self._mates
        (_, with_the_start, _, _), _ = left_mates.count(carriers, clear_letters, margin)
        _, (_, _, with_the_end, _) = right_mates.count(carriers, clear_letters, margin)
        return min(with_the_start, with_the_end)

    def _telling(self, reads_by_part: Mapping[ReadPart, int]) -> Telling:
        parts: list[tuple[int, ...]] = []
        for (part, span, is_clipped_before, is_clipped_after), reads in reads_by_part.items():
            least_flanks = is_clipped_before * self._flank_at_a_clip, is_clipped_after * self._flank_at_a_clip
            shared_ends = span.start in self._shared_starts, span.end in self._shared_ends
            parts.append((*part, *span, *least_flanks, *shared_ends, reads))
        return Telling(parts, self._circle)


def _reads_that_tell(from_the_left: list[int], from_the_right: list[int]) -> int:
    at_random_left, with_the_start, _, whole_left = from_the_left
    at_random_right, _, with_the_end, whole_right = from_the_right
    return min(at_random_left, at_random_right) + with_the_start + with_the_end + min(whole_left, whole_right)


def _on_every_turn(reads_by_span: Counter[Stretch], circle: int | None) -> Iterator[tuple[Stretch, int]]:
    """The reads that cross the join of a circle cover the letters on both of its sides."""
    for turn in (0,) if circle is None else (-circle, 0, circle, 2 * circle):
        for span, reads in reads_by_span.items():
            yield Stretch(span.start + turn, span.end + turn), reads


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
        started_earlier = started[bisect_left(sorted_starts, start - RAGGED_LETTERS)]
        started_by_now = started[bisect_right(sorted_starts, start + RAGGED_LETTERS)]
        covering = started_by_now - ended[bisect_left(sorted_ends, start)]
        if _ONE_IN_SO_MANY * (started_by_now - started_earlier) >= covering:
            shared.add(start)
    return shared
