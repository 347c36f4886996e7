"""This module gives each row a weight, by position, after Henikoff and Henikoff (1994).

Each kind of letter in a column gets an equal share of the column, and the rows that have it divide that share.
"""

import numpy as np
from numpy.typing import NDArray

from nearalign.core.letters import LETTERS, encode
from nearalign.core.multiple_alignment import as_text
from nearalign.inputs.prepare_alignment import PreparedAlignment


def row_weights(prepared: PreparedAlignment) -> NDArray[np.float64]:
    """A row's weight is the mean of its letters' shares, each against the usual share in that column.

    So a fragment weighs as much as a whole sequence, and a long insertion adds nothing.
    """

    def codes_of(row: int) -> NDArray[np.uint8]:
        characters = prepared.alignment.characters[row, prepared.is_judged[row]]
        return np.frombuffer(encode(as_text(characters), prepared.settings.alphabet), np.uint8)

    counts = np.zeros((len(LETTERS), prepared.alignment.column_count), np.int32)
    for row, columns in enumerate(map(np.flatnonzero, prepared.is_judged)):
        counts[codes_of(row), columns] += 1
    letters = counts.sum(axis=0)
    kinds = np.count_nonzero(counts, axis=0)

    weights = np.zeros(len(prepared.is_judged))
    for row, columns in enumerate(map(np.flatnonzero, prepared.is_judged)):
        if len(columns):
            shares = 1 / (kinds[columns] * counts[codes_of(row), columns])
            weights[row] = np.mean(shares * letters[columns])
    return weights
