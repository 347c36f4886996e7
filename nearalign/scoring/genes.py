"""This module defines the parts of a scheme that are for genes: the scores of codons, and the price of an intron."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal, TypeAlias

from nearalign.core.feedback import excerpt, flag
from nearalign.core.genetic_code import READ_FROM_A_STOP, STOP, UNKNOWN_RESIDUE
from nearalign.core.letters import ONLY_IN_PROTEINS
from nearalign.core.numbers import Number, is_number, number_text, read_number
from nearalign.core.values import Values, items_of, read_values
from nearalign.errors import InputError, SchemeError
from nearalign.scoring.matrix import Matrix

FORBID: Final = "forbid"
Penalty: TypeAlias = Fraction | Literal["forbid"]
CODON_PENALTIES = ("frameshift", "split_codon")  # only these may be FORBID

CODON_PRESET = "codons"
SPLICED_PRESET = "spliced"
SPLICED_PROTEIN_PRESET = "spliced-protein"

DEFAULT_SHORTEST_INTRON = 20
LETTERS_OF_A_SIGNAL = 2
_AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def read_penalties(values: Values, what: str) -> list[Penalty]:
    """Read a list as `read_values` does. Any item may be the word forbid."""
    penalties: list[Penalty] = []
    for item in items_of(values, what):
        penalties += [FORBID] if is_forbidden(item) else read_values([item], what)
    return penalties


def read_penalty(value: Number, what: str) -> Penalty:
    """Read a number, or the word forbid."""
    if is_forbidden(value):
        return FORBID
    if isinstance(value, str) and not is_number(value):
        raise InputError(f"{what} is {excerpt(value)}; give a number, or {FORBID}")
    return read_number(value, what)


def is_forbidden(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == FORBID


def is_for_amino_acids(matrix: Matrix) -> bool:
    return ONLY_IN_PROTEINS.search(matrix.letters) is not None


@dataclass(frozen=True)
class CodonRules:
    """A pair of letters also scores as two amino acids, and a gap pays extra if it is not made of whole codons."""

    matrix: Matrix
    stop: Fraction | None  # None leaves it to the matrix
    frameshift: Penalty
    split_codon: Penalty

    def check(self, kind: str) -> None:
        name = self.matrix.name
        if lacking := sorted(set(_AMINO_ACIDS) - set(self.matrix.letters)):
            raise SchemeError(f"{name} lacks {', '.join(lacking)}, so it cannot score codons; use one such as BLOSUM62")
        kind_of_the_matrix = "similarity" if self.matrix.diagonal_advantage > 0 else "distance"
        if self.matrix.diagonal_advantage and kind_of_the_matrix != kind:
            raise SchemeError(f"{name} is a {kind_of_the_matrix} matrix, and the scheme a {kind}; change one of them")
        if self.stop is None and STOP not in self.matrix.letters:
            raise SchemeError(f"{name} has no score for a stop; give one, as in codons: {{matrix: {name}, stop: -20}}")
        _check_not_negative("the frameshift penalty", self.frameshift)
        _check_not_negative("the split codon penalty", self.split_codon)

    @property
    def steps(self) -> list[Fraction]:
        """Every score and penalty here is a whole multiple of one of these."""
        values = (self.matrix.unit, self.stop, self.frameshift, self.split_codon)
        return [value for value in values if isinstance(value, Fraction)]

    def score(self, residue_a: str, residue_b: str) -> Fraction:
        """A letter that the matrix lacks is X, and X scores 0 if the matrix lacks that too."""
        residues = {residue_a, residue_b}
        if STOP in residues and residues <= {STOP, *READ_FROM_A_STOP}:
            return self._in_the_matrix(STOP, STOP)
        if STOP in residues and self.stop is not None:
            return self.stop
        return self._in_the_matrix(residue_a, residue_b)

    def _in_the_matrix(self, residue_a: str, residue_b: str) -> Fraction:
        letters = self.matrix.letters
        row = letters.find(residue_a if residue_a in letters else UNKNOWN_RESIDUE)
        column = letters.find(residue_b if residue_b in letters else UNKNOWN_RESIDUE)
        if row < 0 or column < 0:
            return Fraction(0)
        return self.matrix.unit * self.matrix.rows[row][column]


@dataclass(frozen=True)
class IntronRules:
    """A deletion of `min_length` or more costs the lesser of its usual cost and that of an intron.

    An intron costs `cost`. Its donor adds nothing for GT, `gc` for GC, and else `other`. Its acceptor adds nothing for
    AG, and else `other`.
    """

    cost: Fraction
    gc: Fraction
    other: Fraction
    min_length: int

    def check(self) -> None:
        _check_not_negative("the intron's cost", self.cost)
        _check_not_negative("the intron's gc", self.gc)
        _check_not_negative("the intron's other", self.other)
        if self.min_length < LETTERS_OF_A_SIGNAL:
            raise SchemeError(f"the intron's min_length is {self.min_length}, too short for a signal; use 2 or more")

    @property
    def steps(self) -> list[Fraction]:
        return [self.cost, self.gc, self.other]

    @property
    def highest_cost(self) -> Fraction:
        return self.cost + max(self.gc, self.other) + self.other


def penalty_text(penalty: Penalty) -> str:
    return penalty if isinstance(penalty, str) else number_text(penalty)


def penalty_size(penalty: Penalty) -> Fraction | float:
    """To forbid a gap is to make it cost more than any number."""
    return math.inf if isinstance(penalty, str) else penalty


def needs_codons(penalty: str) -> SchemeError:
    return SchemeError(
        f"{flag(penalty)} needs a reading frame, and this scheme has no codons; "
        f"start from {flag('preset', CODON_PRESET)} (in a preset file, add codons: {{matrix: BLOSUM62, stop: -20}})"
    )


def _check_not_negative(name: str, penalty: Penalty) -> None:
    if isinstance(penalty, Fraction) and penalty < 0:
        raise SchemeError(f"{name} is {number_text(penalty)}, but it is a cost, and never negative; drop the sign")
