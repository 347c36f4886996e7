"""This module finds which columns of a multiple alignment of coding sequences make up each codon.

In a codon alignment that is every three. But an aligner of nucleotides may put a gap inside a codon, and a row may have
a frameshift, or start inside a codon. So each letter has a phase, 0, 1 or 2, by its own row's reading frame, and a
column has the phase of most of its letters.

    ATG A-AA TTT      The fifth column is a frameshift of the last row, and is part of no codon.
    ATG A-AG TTC
    ATG ACAA TTT
    012 0112 012
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.core.genetic_code import CODON, STOP, translate
from nearalign.core.multiple_alignment import MultipleAlignment, as_matrix, as_text

_PLACE_OF_A_LOST_BASE = ord("!")  # as MACSE marks it
_WEIGHT_OF_A_BROKEN_FRAME = 1e-6  # it decides only the columns in which no whole frame has a letter


class CodonColumns(NamedTuple):
    columns: NDArray[np.int64]  # a line of three for each codon
    phases: NDArray[np.int64]  # of each column
    inner_stops: list[int]  # of each row
    faults: list[int]  # the same, and one more if its last codon is incomplete


class _Frame(NamedTuple):
    inner_stops: int
    letters_skipped: int  # before its first whole codon


def find_codon_columns(alignment: MultipleAlignment, genetic_code: int) -> CodonColumns:
    votes = np.zeros((CODON, alignment.column_count))
    inner_stops = []
    faults = []
    for row, characters, has_letter in zip(alignment.rows, alignment.characters, alignment.has_letter, strict=True):
        (as_given,) = as_matrix([row.letters])
        columns = np.flatnonzero(has_letter | (as_given == _PLACE_OF_A_LOST_BASE))
        frame = _reading_frame(as_text(characters[columns]), genetic_code)
        phases = (np.arange(len(columns)) - frame.letters_skipped) % CODON
        is_incomplete = (has_letter.sum() - frame.letters_skipped) % CODON != 0
        inner_stops.append(frame.inner_stops)
        faults.append(frame.inner_stops + int(is_incomplete))
        votes[phases, columns] += _WEIGHT_OF_A_BROKEN_FRAME if faults[-1] else 1
    column_phases = votes.argmax(axis=0)
    return CodonColumns(_in_threes(column_phases, votes.max(axis=0)), column_phases, inner_stops, faults)


def _reading_frame(letters: str, genetic_code: int) -> _Frame:
    """A row is read from its first letter, unless another frame has fewer stops.

    If it is whole codons, one stop is no reason to change. That may be a nonsense mutation, or selenocysteine.
    """
    frames = []
    for skipped in range(CODON):
        residues = translate(letters[skipped:], genetic_code)
        frames.append(_Frame(residues[:-1].count(STOP), skipped))
    is_likely_right = len(letters) % CODON == 0 and frames[0].inner_stops <= 1
    return frames[0] if is_likely_right else min(frames)


def _in_threes(phases: NDArray[np.int64], votes: NDArray[np.float64]) -> NDArray[np.int64]:
    """Take the columns of phase 0, 1 and 2 in turn. Where two compete for one place, the one with more votes wins."""
    taken: list[int] = []
    for column in np.flatnonzero(votes).tolist():
        phase = int(phases[column])
        wanted_phase = len(taken) % CODON
        if phase == wanted_phase:
            taken.append(column)
            continue
        rival = len(taken) - (wanted_phase - phase) % CODON  # the last that was taken with this phase
        if rival >= 0 and votes[column] > votes[taken[rival:]].max():
            taken[rival:] = [column]
    whole_codons = len(taken) // CODON
    return np.array(taken[: CODON * whole_codons], np.int64).reshape(whole_codons, CODON)
