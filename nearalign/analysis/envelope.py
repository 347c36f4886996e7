"""The lower envelope of a family of planes over a box, in exact arithmetic.

The envelope of the planes found so far is tested at its corners. A better plane there cuts into it. Once every corner
holds, so does every polygon, since the true envelope is concave (Gusfield, Balasubramanian and Naor, 1994).
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[Fraction, Fraction]
# Whole numbers are many times quicker than fractions: (x, y, w) is the point (x / w, y / w), in lowest terms.
_Corner: TypeAlias = tuple[int, int, int]


class Plane(NamedTuple):
    intercept: Fraction
    slope_x: Fraction
    slope_y: Fraction

    def at(self, x: Fraction, y: Fraction) -> Fraction:
        return self.intercept + self.slope_x * x + self.slope_y * y


@dataclass
class _Piece:
    plane: Plane
    terms: tuple[int, int, int, int]  # the plane's three, and their common denominator
    corners: list[_Corner]


def lower_envelope(
    across: tuple[Fraction, Fraction], up: tuple[Fraction, Fraction], best_at: Callable[[Point], Plane]
) -> list[tuple[Plane, list[Point]]]:
    """Each plane that is lowest over some area, with its corners anticlockwise from the lower left. Left to right."""
    box = [_corner(across[x], up[y]) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    pieces: list[_Piece] = []
    untested, tested = list(box), set[_Corner]()
    while untested:
        corner = untested.pop()
        owner = next((piece for piece in pieces if corner in piece.corners), None)
        if corner in tested or (pieces and owner is None):
            continue
        tested.add(corner)
        plane = best_at(_point(corner))
        denominator = math.lcm(*(term.denominator for term in plane))
        first, second, third = (term.numerator * denominator // term.denominator for term in plane)
        new = _Piece(plane, (first, second, third, denominator), box)
        if owner is None or _heights(owner, new, [corner])[0] > 0:
            for piece in pieces:
                new.corners, piece.corners = _where_lower(new, piece), _where_lower(piece, new)
            pieces = [piece for piece in (*pieces, new) if len(piece.corners) > 2]
            untested += new.corners
    found = [(piece.plane, _from_lower_left(list(map(_point, piece.corners)))) for piece in pieces]
    return sorted(found, key=lambda piece: sorted(piece[1]))


def inner_point(corners: list[Point]) -> Point:
    """The mediant, which lies inside, and whose small denominator keeps the weights small."""
    x, y, weight = map(sum, zip(*itertools.starmap(_corner, corners), strict=True))
    return _point((x, y, weight))


def _corner(x: Fraction, y: Fraction) -> _Corner:
    weight = math.lcm(x.denominator, y.denominator)
    return x.numerator * weight // x.denominator, y.numerator * weight // y.denominator, weight


def _point(corner: _Corner) -> Point:
    return Fraction(corner[0], corner[2]), Fraction(corner[1], corner[2])


def _heights(piece: _Piece, other: _Piece, corners: list[_Corner]) -> list[int]:
    """How far one plane lies above the other at each corner, times that corner's w and a positive constant."""
    mine, theirs = piece.terms, other.terms
    base, by_x, by_y = (mine[term] * theirs[3] - theirs[term] * mine[3] for term in range(3))
    return [base * weight + by_x * x + by_y * y for x, y, weight in corners]


def _where_lower(piece: _Piece, other: _Piece) -> list[_Corner]:
    heights = _heights(piece, other, piece.corners)
    if max(heights, default=0) <= 0:
        return piece.corners
    kept = []
    ring = list(zip(piece.corners, heights, strict=True))
    for (start, above_start), (end, above_end) in zip(ring, ring[1:] + ring[:1], strict=True):
        if above_start <= 0:
            kept.append(start)
        if above_start * above_end < 0:
            x, y, weight = (abs(above_end) * p + abs(above_start) * q for p, q in zip(start, end, strict=True))
            divisor = math.gcd(x, y, weight)
            kept.append((x // divisor, y // divisor, weight // divisor))
    return kept


def _from_lower_left(corners: list[Point]) -> list[Point]:
    first = corners.index(min(corners))
    return corners[first:] + corners[:first]
