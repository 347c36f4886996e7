"""This module drops or masks the doubtful columns of a multiple alignment.

With codons, the rows are written codon by codon, for programs such as PAML that read nothing else. A stop, and a codon
that a gap breaks, become NNN:

    aligned   ATG AAA TTT GGG TAA        filtered   ATG TTT GGG NNN        masked   ATG NNN TTT GGG NNN
              ATG AAG T-T --- TAA                   ATG NNN --- NNN                 ATG NNN NNN --- NNN
    trusted   yes no  yes yes yes
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.core.codon_columns import CodonColumns
from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON, STOP, translate
from nearalign.core.letters import UNKNOWN
from nearalign.core.multiple_alignment import GAP, as_text
from nearalign.core.numbers import number_text
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.results.trust import TrustResult


class Thresholds(NamedTuple):
    """Columns under the first are dropped, and those under the second are masked."""

    min_probability: Fraction = Fraction(0)
    mask: Fraction = Fraction(0)


def filtered_rows(result: TrustResult, thresholds: Thresholds) -> list[Record]:
    """Return the rows with their own names, order and case."""
    is_written = result.is_kept(thresholds.min_probability)
    if not is_written.any():
        raise _nothing_is_left(result, thresholds.min_probability)
    is_masked = ~result.is_kept(thresholds.mask)
    unknown = ord(UNKNOWN[result.settings.alphabet])

    rows = []
    for index, row in enumerate(result.alignment.rows):
        characters = result.alignment.characters[index].copy()
        characters[is_masked & result.alignment.has_letter[index]] = unknown
        if result.codons is not None:
            characters[_unreadable_codons(result, result.codons, index)] = unknown
        rows.append(Record(row.name, as_text(characters[is_written]), row.source))
    return rows


def _unreadable_codons(result: TrustResult, codons: CodonColumns, row: int) -> NDArray[np.int64]:
    """Return the columns of a row's stops, and of its codons that lack a letter or have one too many."""
    characters = result.alignment.characters[row]
    has_letter = characters != GAP
    letters = has_letter[codons.columns].sum(axis=1)
    letters_so_far = np.cumsum(has_letter)
    letters_after_the_first_column = letters_so_far[codons.columns[:, -1]] - letters_so_far[codons.columns[:, 0]]
    is_whole = (letters == CODON) & (letters_after_the_first_column == CODON - 1)
    residues = translate(as_text(characters[codons.columns]), result.settings.genetic_code)
    is_a_stop = np.array([residue == STOP for residue in residues])
    unreadable: NDArray[np.int64] = codons.columns[is_a_stop | ((letters > 0) & ~is_whole)]
    return unreadable


def _nothing_is_left(result: TrustResult, min_probability: Fraction) -> InputError:
    if not result.is_kept(Fraction(0)).any():
        return InputError(f"{result.alignment.label} has no whole codon; leave out {flag('preset')}")
    unit = "column" if result.codons is None else "whole codon"
    return InputError(
        f"no {unit} of {result.alignment.label} has a probability of {number_text(min_probability)} or more; "
        f"lower {flag('min_probability')}, or remove any rows that fit badly and align again"
    )
