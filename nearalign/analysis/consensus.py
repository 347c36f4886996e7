"""This module fills out a chain of pairs to a whole alignment.

The letters before, between and after the chain's pairs are set side by side as far as they go, since no pair is quite
impossible. The rest are against gaps.
"""

from collections.abc import Container, Mapping
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.scoring.ends import EndRule, Ends


class _Piece(NamedTuple):
    """It holds some columns."""

    row_a: str
    row_b: str

    def reversed(self) -> "_Piece":
        return _Piece(self.row_a[::-1], self.row_b[::-1])


def alignment_through(partners: Mapping[int, int], a: str, b: str, ends: Ends) -> BareAlignment:
    """`partners` has positions of a in ascending order, each with the position of b that it is paired with."""
    first_a = min(partners)
    before_a = first_a - 1
    before_b = partners[first_a] - 1

    pieces = []
    used_a = before_a
    used_b = before_b
    for position_a, position_b in partners.items():
        pieces.append(_side_by_side(a[used_a : position_a - 1], b[used_b : position_b - 1]))
        pieces.append(_Piece(a[position_a - 1], b[position_b - 1]))
        used_a = position_a
        used_b = position_b

    if not ends.local:
        # The head grows outwards from the first pair, as the tail does from the last.
        head = _flank(a[:before_a][::-1], ends.a_start, b[:before_b][::-1], ends.b_start).reversed()
        tail = _flank(a[used_a:], ends.a_end, b[used_b:], ends.b_end)
        pieces = [head, *pieces, tail]
        before_a -= len(head.row_a.replace("-", ""))
        before_b -= len(head.row_b.replace("-", ""))

    row_a = "".join(piece.row_a for piece in pieces)
    row_b = "".join(piece.row_b for piece in pieces)
    return BareAlignment(row_a, row_b, before_a, before_b)


def without_pairs(alignment: BareAlignment, pairs: Container[tuple[int, int]]) -> BareAlignment:
    """Put the two letters of each of these pairs against gaps. A forbidden pair may have been set side by side."""
    row_a = []
    row_b = []
    for step, letter_a, letter_b in zip(alignment.steps(), alignment.row_a, alignment.row_b, strict=True):
        is_parted = step.has_a and step.has_b and (step.used_a, step.used_b) in pairs
        row_a.append(letter_a + "-" if is_parted else letter_a)
        row_b.append("-" + letter_b if is_parted else letter_b)
    return alignment._replace(row_a="".join(row_a), row_b="".join(row_b))


def _flank(a: str, rule_a: EndRule, b: str, rule_b: EndRule) -> _Piece:
    """Return the columns for the last letters of both, without an overhang that is free and left out."""
    shown_a = a[: len(b)] if rule_a is EndRule.CLIP else a
    shown_b = b[: len(a)] if rule_b is EndRule.CLIP else b
    return _side_by_side(shown_a, shown_b)


def _side_by_side(a: str, b: str) -> _Piece:
    return _Piece(a.ljust(len(b), "-"), b.ljust(len(a), "-"))
