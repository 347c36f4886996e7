"""This module defines a multiple alignment: its rows as they were given, and the same as a matrix."""

import numpy as np
from numpy.typing import NDArray

from nearalign.core.genetic_code import STOP
from nearalign.core.letters import UNKNOWN, Alphabet
from nearalign.core.records import GAP_CHARACTERS, Record

GAP = ord("-")

_ONE_GAP_CHARACTER = str.maketrans(GAP_CHARACTERS, "-" * len(GAP_CHARACTERS))


class MultipleAlignment:
    """`rows` are of one length. `characters` has a line for each, in its own case, and with - for every gap."""

    def __init__(self, label: str, rows: list[Record]) -> None:
        self.label = label
        self.rows = rows
        self.characters = as_matrix([row.letters.translate(_ONE_GAP_CHARACTER) for row in rows])
        self.has_letter: NDArray[np.bool_] = self.characters != GAP
        for index, row in enumerate(rows):
            without_last_gaps = row.letters.rstrip(GAP_CHARACTERS)
            if without_last_gaps.endswith(STOP):  # it marks the end of a protein, and is no residue
                self.has_letter[index, len(without_last_gaps) - 1] = False

    @property
    def column_count(self) -> int:
        return len(self.rows[0].letters)

    @property
    def has_inner_gaps(self) -> bool:
        """Say whether any gap comes before a letter. If none does, the rows are at most padded to one length."""
        return bool((self.has_letter[:, 1:] & ~self.has_letter[:, :-1]).any())

    def is_unknown(self, alphabet: Alphabet) -> NDArray[np.bool_]:
        letter = UNKNOWN[alphabet]
        is_unknown: NDArray[np.bool_] = (self.characters == ord(letter)) | (self.characters == ord(letter.lower()))
        return is_unknown


def as_matrix(rows: list[str]) -> NDArray[np.uint8]:
    return np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), -1)


def as_text(characters: NDArray[np.uint8]) -> str:
    return characters.tobytes().decode()
