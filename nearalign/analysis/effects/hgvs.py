"""This module writes the change of a protein in HGVS's one-letter form, without the prefix p.

    D614G   W26*   H69_V70del   K2_L3insQS   A3dup   E156_R158delinsG   R97Pfs*23   *110Qext*17   D614=

Where a change could lie in several places of the protein, it is given at the last.
"""

from typing import NamedTuple

from nearalign.core.genetic_code import STOP
from nearalign.results.effects import UNKNOWN_CHANGE
from nearalign.results.variants import shared_letters

_MOST_RESIDUES_SPELT = 50


class Difference(NamedTuple):
    """After so many residues that stay, the `deleted` ones make way for the `inserted`."""

    before: int
    deleted: str
    inserted: str

    @classmethod
    def between(cls, old: str, new: str, same_start: int, same_end: int) -> "Difference":
        """At least so many residues at each end are known to be the same."""
        shorter = min(len(old), len(new))
        before = same_start
        while before < shorter and old[before] == new[before]:
            before += 1
        after = min(same_end, shorter - before)
        deleted = old[before : len(old) - after]
        inserted = new[before : len(new) - after]
        shared = shared_letters(deleted[::-1], inserted[::-1])
        return cls(before, deleted[: len(deleted) - shared], inserted[: len(inserted) - shared])


def unchanged_text(protein: str, start: int, end: int) -> str:
    return _range_text(protein, start, end) + "="


def in_frame_text(protein: str, difference: Difference) -> str:
    """Nothing after a new stop is written."""
    before, deleted, inserted = difference
    if inserted.startswith(STOP) and before < len(protein):
        return _range_text(protein, before, before + 1) + STOP
    if STOP in inserted:
        inserted = inserted[: inserted.index(STOP) + 1]
    if not deleted:
        return _insertion_text(protein, before, inserted)
    place = _range_text(protein, before, before + len(deleted))
    if len(deleted) == len(inserted) == 1:
        return place + inserted
    return f"{place}delins{_residues_text(inserted)}" if inserted else f"{place}del"


def read_on_text(protein: str, before: int, new_residues: str) -> str:
    """Write a frameshift, or the loss of the stop. The new residues end with a stop, if one was found."""
    if before >= len(protein) or not new_residues:
        return UNKNOWN_CHANGE
    start = _range_text(protein, before, before + 1) + new_residues[0]
    if new_residues == STOP:
        return start
    has_a_stop = new_residues.endswith(STOP)
    if protein[before] == STOP:
        return f"{start}ext*{len(new_residues) - 1 if has_a_stop else UNKNOWN_CHANGE}"
    return f"{start}fs*{len(new_residues) if has_a_stop else UNKNOWN_CHANGE}"


def _insertion_text(protein: str, before: int, inserted: str) -> str:
    if protein.endswith(inserted, 0, before):
        return _range_text(protein, before - len(inserted), before) + "dup"
    if not 0 < before < len(protein):
        return UNKNOWN_CHANGE  # HGVS needs a residue on each side
    return f"{_range_text(protein, before - 1, before + 1)}ins{_residues_text(inserted)}"


def _range_text(protein: str, start: int, end: int) -> str:
    """Name the residues of this slice."""
    first = f"{protein[start]}{start + 1}"
    return first if end - start == 1 else f"{first}_{protein[end - 1]}{end}"


def _residues_text(residues: str) -> str:
    if len(residues) <= _MOST_RESIDUES_SPELT:
        return residues
    return f"{STOP}{len(residues)}" if residues.endswith(STOP) else f"X[{len(residues)}]"
