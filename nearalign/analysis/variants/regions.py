"""This module counts the reads that are changed, anywhere or in one region."""

from dataclasses import dataclass

from nearalign.analysis.variants.filtering import VariantFilter
from nearalign.analysis.variants.spans import along_the_span, holds
from nearalign.core.pair import Stretch
from nearalign.results.variants import ReadCall, RegionCounts, Variant, VariantCount


@dataclass
class ChangedReads:
    """It counts how many reads there are, and how many of them are changed."""

    reads: int = 0
    with_variant: int = 0
    with_indel: int = 0
    with_frameshift: int = 0

    def add(self, variants: tuple[Variant, ...], reads: int) -> None:
        self.reads += reads
        if not variants:
            return
        self.with_variant += reads
        shifts = [variant.shift for variant in variants]
        if any(shifts):
            self.with_indel += reads
        if sum(shifts) % 3:
            self.with_frameshift += reads


class RegionTally:
    """It counts the reads that span a region. One without a variant there must have no N there either."""

    def __init__(self, region: Stretch, variant_filter: VariantFilter) -> None:
        self._region = region
        self._filter = variant_filter
        self._changed = ChangedReads()

    def add(self, call: ReadCall, span: Stretch, variants: tuple[Variant, ...], reads: int, is_whole: bool) -> None:
        """The span of a circle that `is_whole` has no ends, though it is written with two."""
        circle = self._filter.circle
        is_all_round = is_whole and span.length == circle
        if not is_all_round and not holds(span, along_the_span(self._region, span, circle)):
            return
        in_the_region = self._filter.in_regions(variants, [self._region])
        if in_the_region or not any(self._filter.overlaps(unread, self._region) for unread in call.unread):
            self._changed.add(in_the_region, reads)

    def counts(self, name: str, variants: dict[Variant, VariantCount]) -> RegionCounts:
        """A read can span a region and still miss a long indel there, as when it ends inside a duplication.

        So no more reads are unmodified than can tell that they lack the region's commonest variant.
        """
        changed = self._changed
        unmodified = changed.reads - changed.with_variant
        if in_the_region := self._filter.in_regions(tuple(variants), [self._region]):
            commonest = max((variants[variant] for variant in in_the_region), key=lambda count: count.reads)
            unmodified = min(unmodified, commonest.depth - commonest.reads)
        return RegionCounts(name, *self._region, changed.with_variant, unmodified, changed.with_indel)
