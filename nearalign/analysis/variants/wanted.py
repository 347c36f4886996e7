"""Which of a reference's variants count."""

from collections.abc import Container
from dataclasses import dataclass

from nearalign.core.pair import Stretch
from nearalign.results.variants import Variant


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """With None, there is no such condition."""

    circle: int | None  # the reference's length, if it is one
    regions: list[Stretch] | None
    common: Container[Variant] | None = None  # those that reach the least share

    def among(self, variants: tuple[Variant, ...]) -> tuple[Variant, ...]:
        if self.common is not None:
            variants = tuple([variant for variant in variants if variant in self.common])
        if self.regions is not None:
            variants = self.in_regions(variants, self.regions)
        return variants

    def in_regions(self, variants: tuple[Variant, ...], regions: list[Stretch]) -> tuple[Variant, ...]:
        """Those that could lie in one. An empty stretch does only if the letters on both of its sides are in it."""
        turns = (0,) if self.circle is None else (-self.circle, 0, self.circle)
        places = [(start + turn, end + turn) for start, end in regions for turn in turns]
        found = []
        for variant in variants:
            if any(variant.start <= end and variant.end >= start for start, end in places):
                found.append(variant)
        return tuple(found)
