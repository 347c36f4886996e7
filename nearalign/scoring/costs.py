"""This module gives a scheme as the kernels see it: whole costs to minimise."""

import copy
import functools
import itertools
from array import array
from fractions import Fraction
from typing import NamedTuple

from nearalign.core import limits
from nearalign.core.alignment import BareAlignment
from nearalign.core.letters import LETTERS, Alphabet, IupacSides, matching_codes
from nearalign.core.numbers import common_unit
from nearalign.errors import LimitError, SchemeError
from nearalign.scoring.ends import Ends
from nearalign.scoring.matrix import Matrix
from nearalign.scoring.scheme import Scheme

# Vector kernels may run this many columns past the end of a row.
_OVERRUN_COLUMNS = 64


class AffineGap(NamedTuple):
    """A gap of k letters costs open + extend * k."""

    open: int
    extend: int


class ListedGaps(NamedTuple):
    """Gaps of 1, 2, ... letters cost as `listed`, and each further letter adds `extend`."""

    listed: list[int]
    extend: int


class Costs:
    """A score is `sign * cost * unit`.

    `pairs` has the cost of each pair of letters, at `code_a * len(LETTERS) + code_b`, and `matching` says in the same
    way which pairs are a match. `pieces` has one entry for affine gap weights, and none for listed and logarithmic
    ones. For two-piece weights it has two, and the second takes over at a length of `long_from`.

    If pairs will have scores by position, those are multiples of `score_step`. If `n_is_unknown`, a pair with an N
    scores 0.
    """

    # Only PositionCosts have it: the cost of each letter of a against each letter of b, row by row, in 64 bits.
    by_position: bytes | None = None

    def __init__(
        self,
        scheme: Scheme,
        alphabet: Alphabet,
        iupac: IupacSides,
        score_step: Fraction = Fraction(0),
        n_is_unknown: bool = False,
    ) -> None:
        self.gaps = scheme.gaps
        self.alphabet = alphabet
        self.n_is_unknown = n_is_unknown
        self.matching = matching_codes(iupac)
        self.sign = 1 if scheme.kind == "distance" else -1
        self.unit = common_unit([*_steps_of_letter_scores(scheme), *self.gaps.steps, score_step])

        self.pieces = [AffineGap(*map(self._in_units, piece)) for piece in self.gaps.pieces]
        self.long_from = self.gaps.long_from if len(self.pieces) == 2 else None

        pair_costs = self._pair_costs(scheme)
        if n_is_unknown:
            letters = itertools.product(LETTERS, LETTERS)
            pair_costs = [0 if "N" in pair else cost for pair, cost in zip(letters, pair_costs, strict=True)]
        self.least_pair = min(pair_costs)
        self.largest_column = max(max(pair_costs), -self.least_pair, self._largest_gap_column())
        self.bound(letters=2)  # refuses costs that the array could not hold
        self.pairs = array("q", pair_costs)
        self._gap_costs_so_far = array("q", [0])

    def bound(self, letters: int) -> int:
        """Return more than the size of the cost of any alignment of so many letters."""
        bound = (letters + _OVERRUN_COLUMNS) * self.largest_column
        if bound >= limits.PATH_COST:
            raise LimitError(
                f"the scheme's weights are too large or too finely divided to add exactly over {letters:,} letters; "
                "use fewer significant digits"
            )
        return bound

    def gap(self, length: int) -> int:
        return self._in_units(self.gaps.weight(length))

    def of_score(self, score: Fraction) -> int:
        return self.sign * self._in_units(score)

    def score_of(self, cost: int) -> Fraction:
        return self.sign * cost * self.unit

    def of_alignment(self, alignment: BareAlignment, ends: Ends) -> int:
        gaps = sum(self.gap(length) for length in alignment.charged_gaps(ends.shows_overhangs))
        return self.of_pairs(alignment) + gaps

    def of_pairs(self, alignment: BareAlignment) -> int:
        return sum(self.pairs[code] for code in alignment.paired_codes(self.alphabet))

    def going_round_again(self, a: bytes, b: bytes) -> "Costs":
        """Return the costs for an `a` that now goes on into a second copy of its circle."""
        return self

    def with_a_wildcard(self, code: int, cost: int) -> "Costs":
        """Return the same costs, but this letter of a has one cost against every letter of b."""
        changed = copy.copy(self)
        changed.pairs = array("q", self.pairs)
        for code_b in range(len(LETTERS)):
            changed.pairs[code * len(LETTERS) + code_b] = cost
        return changed

    def gap_costs(self, longest: int) -> "array[int]":
        """Return w(0) to w(longest). They are kept for the next pair, since a logarithm is slow to round exactly."""
        known = self._gap_costs_so_far
        if len(known) <= longest:
            # A new array, since another thread may be reading the old one.
            known = known + array("q", map(self.gap, range(len(known), longest + 1)))
            self._gap_costs_so_far = known
        return known[: longest + 1]

    def as_listed_gaps(self, longest: int) -> ListedGaps:
        """Return w(k) for gaps of up to `longest` letters, with as short a list as its form allows."""
        if self.gaps.log:
            return ListedGaps(self.gap_costs(longest)[1:].tolist(), extend=0)
        if self.gaps.listed:
            return ListedGaps(self.gap_costs(len(self.gaps.listed))[1:].tolist(), self._in_units(self.gaps.extend))
        if self.long_from is not None and self.long_from <= longest:
            return ListedGaps(self.gap_costs(self.long_from)[1:].tolist(), self.pieces[1].extend)
        return ListedGaps([self.gap(1)], self.pieces[0].extend)

    def cheapest_gap_letter(self, longest: int) -> int:
        """No gap costs less than this for each of its letters."""
        if self.pieces:
            return min(piece.extend + min(0, piece.open) for piece in self.pieces)
        return min(cost // length for length, cost in enumerate(self.gap_costs(longest)) if length)

    def _in_units(self, value: Fraction) -> int:
        return value.numerator * self.unit.denominator // (value.denominator * self.unit.numerator)

    def _pair_costs(self, scheme: Scheme) -> list[int]:
        if scheme.matrix is not None:
            factor = self.sign * self._in_units(scheme.matrix.unit)
            rows = scheme.matrix.rows
            indexes = _matrix_indexes(scheme.matrix, self.alphabet)
            return [factor * rows[index_a][index_b] for index_a in indexes for index_b in indexes]
        assert scheme.match is not None and scheme.mismatch is not None
        match = self.sign * self._in_units(scheme.match)
        mismatch = self.sign * self._in_units(scheme.mismatch)
        return [match if is_match else mismatch for is_match in self.matching]

    def _largest_gap_column(self) -> int:
        """No letter of a gap adds more than this, since ln k < k and rounding adds at most one unit."""
        if self.pieces:  # a second one only makes gaps cheaper
            return abs(self.pieces[0].open) + self.pieces[0].extend + 2
        opening = max(self.gaps.listed, default=abs(self.gaps.open))
        return (opening + self.gaps.extend + self.gaps.log) // self.unit + 2


costs_of = functools.lru_cache(maxsize=256)(Costs)


def _steps_of_letter_scores(scheme: Scheme) -> list[Fraction]:
    """Every score of a pair of letters is a whole multiple of one of these."""
    if scheme.matrix is not None:
        return [scheme.matrix.unit]
    assert scheme.match is not None and scheme.mismatch is not None
    return [scheme.match, scheme.mismatch]


def _matrix_indexes(matrix: Matrix, alphabet: Alphabet) -> list[int]:
    """For each of LETTERS, return the row and column of the matrix that score it."""
    indexes = {letter: index for index, letter in enumerate(matrix.letters)}
    if alphabet == "nucleotide" and "U" in indexes:
        uracil = indexes["U"]
        thymine = indexes.setdefault("T", uracil)
        rows_differ = matrix.rows[thymine] != matrix.rows[uracil]
        columns_differ = any(row[thymine] != row[uracil] for row in matrix.rows)
        if rows_differ or columns_differ:
            raise SchemeError(f"{matrix.name} scores T and U differently, but U equals T in nucleotides; keep only one")

    # Without a wildcard, a record with a letter that the matrix lacks is refused, so any row can stand in.
    wildcard = matrix.wildcard(alphabet)
    stand_in = indexes[wildcard] if wildcard else 0
    return [indexes.get(letter, stand_in) for letter in LETTERS]
