"""This module writes packed alignments as rows of text.

Compiled code fills in the digits and letters, and asks here for the rest.
"""

import functools

from nearalign.core.alignment import BareAlignment
from nearalign.output.cells import evalue_text, percentage_text, share_text
from nearalign.results._packed import Template, fill_rows
from nearalign.results.alignments import PackedAlignments, identity_of_alignment
from nearalign.scoring.evalues import evalue_of


def rows_from_templates(alignments: PackedAlignments, templates: dict[int, Template]) -> bytes:
    """There is a template for each excess."""
    return fill_rows(alignments.packed, alignments.indexes, templates, _RoundedCells(alignments))


class _RoundedCells:
    def __init__(self, alignments: PackedAlignments) -> None:
        self._pair = alignments.pair
        self._lengths = self._pair.length_a, self._pair.length_b
        self._alphabet = alignments.settings.alphabet
        self._identity_over = alignments.settings.identity_over

    def identity(self, matches: int, mismatches: int, gap_letters: int, cigar: str) -> bytes:
        if self._identity_over != "inner":
            cigar = ""  # it does not matter then, and without it most rows share their cell with others
        return _identity_cell(self._identity_over, matches, mismatches, gap_letters, cigar, self._lengths)

    def coverage_a(self, pairs: int) -> bytes:
        return percentage_text(pairs, self._pair.length_a)

    def coverage_b(self, pairs: int) -> bytes:
        return percentage_text(pairs, self._pair.length_b)

    def evalue(self, row_a: str, row_b: str, before_a: int, before_b: int) -> bytes:
        alignment = BareAlignment(row_a, row_b, before_a, before_b)
        return evalue_text(evalue_of(alignment, self._pair, self._alphabet)).encode()


@functools.lru_cache(maxsize=1024)
def _identity_cell(
    over: str, matches: int, mismatches: int, gap_letters: int, cigar: str, lengths: tuple[int, int]
) -> bytes:
    return share_text(identity_of_alignment(over, matches, mismatches, gap_letters, cigar, lengths)).encode()
