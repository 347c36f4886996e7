"""This module reads --at, and finds its letters in the a of each pair."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from nearalign.core.feedback import excerpt, flag
from nearalign.core.numbering import positions_between, read_first_and_last
from nearalign.core.pair import Pair, positions_of_residues
from nearalign.errors import InputError

# Such as 57, "57,102,184A..190" or [57, "184A"].
LettersLike: TypeAlias = int | str | Iterable[int | str]


@dataclass(frozen=True)
class LettersAsked:
    ranges: tuple[tuple[str, str], ...]  # each has a first and a last number, as the user wrote them

    @classmethod
    def read(cls, given: LettersLike) -> "LettersAsked":
        items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        ranges = []
        for text in ",".join(map(str, items)).split(","):
            first_and_last = read_first_and_last(text)
            if first_and_last is None:
                raise InputError(
                    f"{flag('at')} has {excerpt(text)}; give positions in a, such as 57 or 57,102,190..195"
                )
            ranges.append(first_and_last)
        return cls(tuple(ranges))

    def positions_in(self, pair: Pair) -> list[int]:
        """Return them in the letters as they are aligned, once each. Against DNA, a residue has three."""
        positions: list[int] = []
        for first, last in self.ranges:
            asked = flag("at", first if first == last else f"{first}..{last}")
            for position in positions_between(pair.a, first, last, asked, is_circular=pair.cut is not None):
                if pair.protein_side == "a":
                    positions += positions_of_residues(position, position)
                else:
                    positions.append(pair.position_in_opened_a(position))
        return list(dict.fromkeys(positions))
