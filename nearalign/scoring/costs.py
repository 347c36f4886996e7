"""This module gives a scheme as the kernels see it: whole costs to minimise."""

import copy
import functools
import itertools
from array import array
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from nearalign.core import limits
from nearalign.core.alignment import BareAlignment
from nearalign.core.letters import LETTERS, Alphabet, IupacSides, matching_codes
from nearalign.core.numbers import common_unit
from nearalign.errors import LimitError, SchemeError
from nearalign.scoring.ends import Ends
from nearalign.scoring.genes import CodonRules, IntronRules
from nearalign.scoring.matrix import Matrix
from nearalign.scoring.scheme import Scheme

if TYPE_CHECKING:
    from nearalign.scoring._gene_scorer import GeneScorer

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


class CodonCosts(NamedTuple):
    """`residues` is laid out as `Costs.pairs` is. A penalty of None forbids such a gap."""

    residues: "array[int]"
    frameshift: int | None
    split_codon: int | None


class IntronCosts(NamedTuple):
    cost: int
    gc: int
    other: int
    highest_cost: int  # of an intron with the worst signals
    min_length: int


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
    # Only GeneCosts have these: the price of each pair and gap, and a bound on all the pairs of a path together.
    genes: "GeneScorer | None" = None
    least_of_all_pairs: int | None = None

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
        self.unit = common_unit([*_steps_of_scores(scheme), *self.gaps.steps, score_step])

        self.pieces = [AffineGap(*map(self._in_units, piece)) for piece in self.gaps.pieces]
        self.long_from = self.gaps.long_from if len(self.pieces) == 2 else None

        pair_costs = self._pair_costs(scheme)
        if n_is_unknown:
            letters = itertools.product(LETTERS, LETTERS)
            pair_costs = [0 if "N" in pair else cost for pair, cost in zip(letters, pair_costs, strict=True)]
        self.least_pair = min(pair_costs)
        self.largest_column = max(max(pair_costs), -self.least_pair, self._largest_gap_column())
        self.codons = self._take_codons(scheme.codons) if scheme.codons else None
        self.introns = self._take_introns(scheme.introns) if scheme.introns else None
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
        return self.of_pairs(alignment) + self.of_gaps(alignment, ends)

    def of_gaps(self, alignment: BareAlignment, ends: Ends) -> int:
        return sum(self.gap(gap.length) for gap in alignment.gaps(ends.shows_overhangs))

    def of_pairs(self, alignment: BareAlignment) -> int:
        return sum(self.pairs[code] for code in alignment.paired_codes(self.alphabet))

    def going_round_again(self, a: bytes, b: bytes) -> "Costs":
        """Return the costs for an `a` that now goes on into a second copy of its circle."""
        return self

    def on_the_other_strand(self, b: bytes) -> "Costs":
        """Return the costs for this b, which is the other strand of the last. There must be no scores by position."""
        return self

    def mirrored(self) -> "Costs":
        """Return the costs for both sequences read backwards. Any by position stay as they are."""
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
        if self.introns:
            return 0
        if self.pieces:
            return min(piece.extend + min(0, piece.open) for piece in self.pieces)
        return min(cost // length for length, cost in enumerate(self.gap_costs(longest)) if length)

    def _in_units(self, value: Fraction) -> int:
        return value.numerator * self.unit.denominator // (value.denominator * self.unit.numerator)

    def _take_codons(self, rules: CodonRules) -> CodonCosts:
        residues = [self.of_score(score) for score in _residue_scores(rules)]
        frameshift, split_codon = (
            self._in_units(penalty) if isinstance(penalty, Fraction) else None
            for penalty in (rules.frameshift, rules.split_codon)
        )
        self.largest_column += max(*map(abs, residues), (frameshift or 0) + (split_codon or 0))
        self.bound(letters=2)  # refuses costs that the array could not hold
        return CodonCosts(array("q", residues), frameshift, split_codon)

    def _take_introns(self, rules: IntronRules) -> IntronCosts:
        cost, gc, other, highest = map(self._in_units, (rules.cost, rules.gc, rules.other, rules.highest_cost))
        self.largest_column = max(self.largest_column, highest)
        return IntronCosts(cost, gc, other, highest, rules.min_length)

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


def _steps_of_scores(scheme: Scheme) -> list[Fraction]:
    """Every score and cost but w(k) is a sum of these."""
    of_genes = [step for rules in (scheme.codons, scheme.introns) if rules for step in rules.steps]
    if scheme.matrix is not None:
        return [scheme.matrix.unit, *of_genes]
    assert scheme.match is not None and scheme.mismatch is not None
    return [scheme.match, scheme.mismatch, *of_genes]


def _residue_scores(rules: CodonRules) -> list[Fraction]:
    return [rules.score(residue_a, residue_b) for residue_a in LETTERS for residue_b in LETTERS]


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
