"""This module says which of a reference's variants count, under --region, --min-share and --min-depth."""

import dataclasses
from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction

from nearalign.core.pair import Stretch
from nearalign.results.variants import Variant, VariantCount


@dataclass(frozen=True, kw_only=True)
class VariantFilter:
    """With None, there is no such condition."""

    circle: int | None  # the reference's length, if it is one
    regions: list[Stretch] | None
    passing: Container[Variant] | None = None  # those that reach the least share and depth
    too_shallow: tuple[Stretch, ...] = ()  # of those that reach only the share

    def with_limits(self, counts: list[VariantCount], min_share: Fraction | None, min_depth: int) -> "VariantFilter":
        """Return the filter for a second count, given the first."""
        common = [count for count in counts if count.share >= (min_share or 0)]
        passing = {Variant(each.start, each.end, each.ref, each.alt) for each in common if each.depth >= min_depth}
        too_shallow = tuple(Stretch(each.start, each.end) for each in common if each.depth < min_depth)
        return dataclasses.replace(self, passing=passing, too_shallow=too_shallow)

    def among(self, variants: tuple[Variant, ...]) -> tuple[Variant, ...]:
        if self.passing is not None:
            variants = tuple([variant for variant in variants if variant in self.passing])
        if self.regions is not None:
            variants = self.in_regions(variants, self.regions)
        return variants

    def in_regions(self, variants: tuple[Variant, ...], regions: list[Stretch]) -> tuple[Variant, ...]:
        """Return the variants that could lie in some region.

        An empty stretch does only if the letters on both of its sides are in it.
        """
        return tuple([variant for variant in variants if any(self.overlaps(variant, region) for region in regions)])

    def overlaps(self, stretch: Variant | Stretch, region: Stretch) -> bool:
        # On a circle, either may cross the join, and so meet the other one turn on.
        turns = (0,) if self.circle is None else (-self.circle, 0, self.circle)
        return any(stretch.start <= region.end + turn and stretch.end >= region.start + turn for turn in turns)
