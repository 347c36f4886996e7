"""Constraints are pairs of letters that every alignment must have, or that none may have."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple, TypeAlias

from nearalign.core.feedback import flag

# Such as "10:12", "10..20:12..22" or (10, 12), or a list of those.
PairsLike: TypeAlias = str | tuple[int | str, int | str] | Iterable[str | tuple[int | str, int | str]]
# The positions of two letters, in a and in b as they are aligned.
LetterPair: TypeAlias = tuple[int, int]


class AskedPairs(NamedTuple):
    """It is one value of --force or --forbid. `in_a` and `in_b` have a first and a last position, as the user wrote."""

    option: Literal["force", "forbid"]
    text: str
    in_a: tuple[str, str]
    in_b: tuple[str, str]

    def __str__(self) -> str:
        return flag(self.option, self.text)


class Diagonal(NamedTuple):
    """It pairs a stretch of a with one of b, without a gap.

    Its positions count along the sequences as given, where a residue against DNA counts three times.
    """

    asked: AskedPairs
    start_a: int
    start_b: int
    length: int


class Constraints(NamedTuple):
    """They are for one pair of sequences, on either strand and at any cut."""

    forced: tuple[Diagonal, ...]
    forbidden: tuple[Diagonal, ...]
    length_a: int
    length_b: int
    is_circular: bool

    def __str__(self) -> str:
        return " and ".join(str(diagonal.asked) for diagonal in (*self.forced, *self.forbidden))

    def forced_pairs(self, strand: str, cut: int | None) -> list[LetterPair]:
        """Return them in ascending order."""
        return sorted(self._asked_by_pair(self.forced, strand, cut))

    def forbidden_pairs(self, strand: str, cut: int | None) -> list[LetterPair]:
        return sorted(self._asked_by_pair(self.forbidden, strand, cut))

    def first_cut(self, strand: str) -> int | None:
        """Return the cut just after the forced pair that comes last in b, or None if none is forced."""
        if not self.forced or not self.is_circular:
            return None
        position_a, _ = max(self.forced_pairs(strand, cut=None), key=lambda pair: pair[1])
        return position_a % self.length_a + 1

    def conflict_on(self, strand: str) -> str | None:
        """Say why no alignment on this strand could meet them all, whatever the scheme, or return None."""
        cut = self.first_cut(strand)
        forced = self._asked_by_pair(self.forced, strand, cut)
        for pair, asked in self._asked_by_pair(self.forbidden, strand, cut).items():
            if pair in forced:
                return f"{forced[pair]} and {asked} both have the same pair"

        for before, after in itertools.pairwise(sorted(forced)):
            both = f"{forced[before]} and {forced[after]}"
            if before[0] == after[0]:
                return f"{both} give a letter of a two partners"
            if before[1] == after[1]:
                return f"{both} give a letter of b two partners"
            if before[1] > after[1]:
                return f"{both} cross"
        return None

    def first_unmet(self, partners: Mapping[int, int], strand: str, cut: int | None) -> AskedPairs | None:
        """`partners` has the position in b for each position in a that an alignment pairs."""
        for (position_a, position_b), asked in self._asked_by_pair(self.forced, strand, cut).items():
            if partners.get(position_a) != position_b:
                return asked
        for (position_a, position_b), asked in self._asked_by_pair(self.forbidden, strand, cut).items():
            if partners.get(position_a) == position_b:
                return asked
        return None

    def _asked_by_pair(
        self, diagonals: Iterable[Diagonal], strand: str, cut: int | None
    ) -> dict[LetterPair, AskedPairs]:
        return {pair: diagonal.asked for diagonal in diagonals for pair in self._pairs_of(diagonal, strand, cut)}

    def _pairs_of(self, diagonal: Diagonal, strand: str, cut: int | None) -> Iterator[LetterPair]:
        """On the minus strand, the stretch of b is read from its last letter to its first."""
        start_b = diagonal.start_b
        if strand == "-":
            end_b = diagonal.start_b + diagonal.length - 1
            start_b = self.length_b + 1 - end_b
        for step in range(diagonal.length):
            position_a = (diagonal.start_a + step - (cut or 1)) % self.length_a + 1
            yield position_a, start_b + step
