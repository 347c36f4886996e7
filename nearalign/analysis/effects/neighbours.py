"""This module counts which other changes a variant's reads have close beside it, since those may share its codon."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise

from nearalign.core.genetic_code import CODON
from nearalign.results.variants import Variant


class Neighbours:
    """`introns` gives the same number to the positions on both sides of an intron, which a codon may span."""

    def __init__(self, circle: int | None, introns: Mapping[int, int]) -> None:
        self._circle = circle
        self._introns = introns
        self._reads: defaultdict[Variant, Counter[tuple[Variant, ...]]] = defaultdict(Counter)
        self.entries = 0

    def add(self, variants: tuple[Variant, ...], reads: int) -> None:
        """These are all the variants of some reads, in order."""
        if len(variants) < 2:
            return
        close: defaultdict[Variant, set[Variant]] = defaultdict(set)
        for group in self._groups(variants):
            for variant in group:
                close[variant].update(group)
        for variant, group_of_it in close.items():
            others = tuple(sorted(group_of_it - {variant}))
            self.entries += others not in self._reads[variant]
            self._reads[variant][others] += reads

    def of(self, variant: Variant) -> Mapping[tuple[Variant, ...], int]:
        """Return the reads that have each set of neighbours. Those with none are left out."""
        return self._reads.get(variant, {})

    def _groups(self, variants: tuple[Variant, ...]) -> list[tuple[Variant, ...]]:
        """Return the runs of two or three that are within a codon's length, and those beside one intron."""
        groups: list[tuple[Variant, ...]] = []
        in_turn = variants if self._circle is None else variants + variants[: CODON - 1]
        for index, (one, other) in enumerate(pairwise(in_turn)):
            if self._are_close(one, other):
                groups.append((one, other))
                third = in_turn[index + 2 : index + 3]
                if third and third[0] != one and self._are_close(one, third[0]):
                    groups.append((one, *third))
        if self._introns:
            by_intron: defaultdict[int, set[Variant]] = defaultdict(set)
            for variant in variants:
                for position in {variant.start, variant.end} & self._introns.keys():
                    by_intron[self._introns[position]].add(variant)
            groups += [tuple(group) for group in by_intron.values() if len(group) > 1]
        return groups

    def _are_close(self, one: Variant, later: Variant) -> bool:
        distance = later.start - one.end
        return (distance if self._circle is None else distance % self._circle) < CODON
