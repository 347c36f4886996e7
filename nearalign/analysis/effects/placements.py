"""This module lists the placements of a variant, and applies each to its strand.

A placement has one gap, as long as the variant's shift, and pairs the other letters. The gap can lie wherever that
takes the fewest mismatches. Every placement gives the same molecule, but not the same letters to a feature:

                  [gene                            [gene
    reference   CTAAAATGTC             reference   CTAAAATGTC
    placement   CT-AAATGTC  none       placement   CTAAA-TGTC  start_lost
"""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from nearalign.core.letters import as_bases, reverse_complement
from nearalign.core.placed_features import Span, Strand
from nearalign.results.variants import Variant

# Further than this from any edge of a feature, one placement is like the next. It is more than a codon.
_NEAR_AN_EDGE = 4


class Edit(NamedTuple):
    """It is a variant on the strand of a feature, in that feature's positions."""

    start: int
    ref: str
    alt: str

    @classmethod
    def of(cls, variant: Variant, strand: Strand, turn: int) -> "Edit":
        ref = as_bases(variant.ref)
        alt = as_bases(variant.alt)
        if strand.is_minus:
            return cls(strand.length - variant.end + turn, reverse_complement(ref), reverse_complement(alt))
        return cls(variant.start - 1 + turn, ref, alt)

    @property
    def end(self) -> int:
        return self.start + len(self.ref)

    @property
    def shift(self) -> int:
        return len(self.alt) - len(self.ref)

    def meets(self, start: int, end: int) -> bool:
        """An insertion must be able to lie between two of those letters."""
        return self.start < end and start < self.end


def joined(edits: Iterable[Edit], strand: Strand) -> Edit:
    """Return one edit that makes all these changes."""
    first, *others = sorted(edits)
    for other in others:
        between = strand.letters(first.end, other.start)
        first = Edit(first.start, first.ref + between + other.ref, first.alt + between + other.alt)
    return first


class Placement(NamedTuple):
    """`gap_start` is the position of the first deleted letter, or of the letter that follows the inserted ones."""

    edit: Edit
    gap_start: int
    strand: Strand

    def new_position(self, position: int, follows_an_insertion: bool) -> int:
        """Return where a point between two letters lies in the changed strand. An insertion may lie just there."""
        shift = self.edit.shift
        if position < self.gap_start or (position == self.gap_start and not follows_an_insertion):
            return position
        return max(self.gap_start, position + shift)

    def new_span(self, span: Span) -> Span:
        """An insertion at either of its ends is outside it."""
        return Span(self.new_position(span.start, True), self.new_position(span.end, False))

    def new_letters(self, start: int, end: int) -> str:
        """The positions are those of the changed strand."""
        edit = self.edit
        end_of_alt = edit.start + len(edit.alt)
        before = self.strand.letters(start, min(end, edit.start))
        inside = edit.alt[max(0, start - edit.start) : max(0, end - edit.start)]
        after = self.strand.letters(max(start, end_of_alt) - edit.shift, end - edit.shift)
        return before + inside + after

    def changes(self, span: Span) -> bool:
        near = Span(max(span.start, self.edit.start - 1), min(span.end, self.edit.end + 1))
        return near.start < near.end and self.new_letters(*self.new_span(near)) != self.strand.letters(*near)


def placements_of(edit: Edit, strand: Strand, edges: Iterable[int]) -> list[Placement]:
    """Return the first, the last, and those near the `edges` of a feature. The others are like one of these."""
    offsets = _best_offsets(edit) if edit.shift else [0]
    if "N" in edit.alt:
        edit = _with_known_letters(edit, offsets[0])
    if len(offsets) > 2:
        deleted = max(0, -edit.shift)
        near: set[int] = set()
        for edge in edges:
            for offset in (edge - edit.start, edge - edit.start - deleted):
                near.update(range(offset - _NEAR_AN_EDGE, offset + _NEAR_AN_EDGE + 1))
        # Beyond a run of worse offsets, the gap may lie in another part of the feature.
        after_a_jump = {offset for before, offset in pairwise(offsets) if offset > before + 1}
        offsets = sorted({offsets[0], offsets[-1], *after_a_jump, *near.intersection(offsets)})
    return [Placement(edit, edit.start + offset, strand) for offset in offsets]


def _best_offsets(edit: Edit) -> list[int]:
    """Return how many letters can be paired before the gap."""
    before = _mismatches_so_far(edit.ref, edit.alt)
    after = _mismatches_so_far(edit.ref[::-1], edit.alt[::-1])[::-1]
    totals = [sum(mismatches) for mismatches in zip(before, after, strict=True)]
    fewest = min(totals)
    return [offset for offset, total in enumerate(totals) if total == fewest]


def _mismatches_so_far(ref: str, alt: str) -> list[int]:
    return [0, *accumulate([int(new not in (old, "N")) for old, new in zip(ref, alt, strict=False)])]


def _with_known_letters(edit: Edit, offset: int) -> Edit:
    """An N is no evidence of a change, so one that is paired is taken for the reference's letter."""
    partners = edit.ref[:offset] + "N" * max(0, edit.shift) + edit.ref[offset + max(0, -edit.shift) :]
    letters = [partner if letter == "N" else letter for partner, letter in zip(partners, edit.alt, strict=True)]
    return edit._replace(alt="".join(letters))
