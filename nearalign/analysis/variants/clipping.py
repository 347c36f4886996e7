"""This module counts the reads that are clipped. Many at one place can be all that shows of a large change."""

from collections import Counter

from nearalign.core.pair import Stretch
from nearalign.results.samples import Clipping
from nearalign.results.variants import ReadCall


class ClippingTally:
    def __init__(self, length: int, is_circular: bool) -> None:
        self._length = length
        self._is_circular = is_circular
        self._reads = 0
        self._reads_by_place: Counter[int] = Counter()

    def ends_clipped_inside(self, call: ReadCall, span: Stretch) -> tuple[bool, bool]:
        """Say whether a read is clipped before its span, and after it, though the reference goes on there."""
        goes_on_before = self._is_circular or span.start > 1
        goes_on_after = self._is_circular or span.end < self._length
        return call.is_clipped_before and goes_on_before, call.is_clipped_after and goes_on_after

    def add(self, call: ReadCall, span: Stretch, reads: int) -> None:
        if not call.is_clipped_before and not call.is_clipped_after and not call.clipped_inside:
            return
        self._reads += reads
        before, after = self.ends_clipped_inside(call, span)
        for place in (*[span.start] * before, *[span.end] * after, *call.clipped_inside):
            self._reads_by_place[(place - 1) % self._length + 1] += reads

    def result(self) -> Clipping:
        place = max(sorted(self._reads_by_place), key=self._reads_by_place.__getitem__, default=None)
        return Clipping(self._reads, place, 0 if place is None else self._reads_by_place[place])
