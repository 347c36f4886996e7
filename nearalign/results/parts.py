"""This module cuts alignments into parts, for formats that cannot hold a circle's join or a free overhang.

Each keeps the score.
"""

import dataclasses

from nearalign.core.cigar import DELETION, INSERTION, INTRON, MATCH, MISMATCH, cigar_of, count_gaps, operations_in
from nearalign.core.pair import Pair
from nearalign.results.alignments import Alignment, InFrame, bare_alignment


def without_overhangs(alignment: Alignment, pair: Pair) -> Alignment:
    """An overhang is the gap in the first column, or the gap in the last. The alignment must have a pair."""
    operations = operations_in(alignment.cigar)
    start = len(operations) - len(_after_a_leading_gap(operations))
    end = len(_after_a_leading_gap(operations[::-1]))
    return _part(alignment, pair, operations, start, end)


def split_at_the_join(alignment: Alignment, pair: Pair) -> list[Alignment]:
    """An alignment that crosses the join gives two parts. A deletion or an intron at the join is in neither."""
    if alignment.end_a <= len(alignment.a.letters):
        return [alignment]

    operations = operations_in(alignment.cigar)
    columns_of_a = [column for column, operation in enumerate(operations) if operation != INSERTION]
    letters_up_to_the_join = len(alignment.a.letters) - alignment.start_a + 1
    join = columns_of_a[letters_up_to_the_join]
    end_of_the_first = len(operations[:join].rstrip(DELETION + INTRON))
    start_of_the_second = len(operations) - len(operations[join:].lstrip(DELETION + INTRON))
    parts = [
        _part(alignment, pair, operations, 0, end_of_the_first),
        _part(alignment, pair, operations, start_of_the_second, len(operations)),
    ]
    return [part for part in parts if part.cigar]


def _after_a_leading_gap(operations: str) -> str:
    first = operations[0]
    return operations.lstrip(first) if first in (DELETION, INSERTION) else operations


def _part(alignment: Alignment, pair: Pair, operations: str, start: int, end: int) -> Alignment:
    """Return the columns from index `start` up to `end`."""
    own = operations[start:end]
    cigar = cigar_of(own)
    columns = bare_alignment(alignment, pair).part(start, end)
    in_a = pair.stretch_of_a(columns.start_a, columns.end_a)
    in_b = pair.stretch_of_b(columns.start_b, columns.end_b)
    return dataclasses.replace(
        alignment,
        strand=alignment.strand,
        matches=own.count(MATCH),
        mismatches=own.count(MISMATCH),
        gaps=count_gaps(cigar),
        gap_letters=own.count(INSERTION) + own.count(DELETION),
        start_a=in_a.start,
        end_a=in_a.end,
        start_b=in_b.start,
        end_b=in_b.end,
        cigar=cigar,
        aligned_a=columns.row_a,
        aligned_b=columns.row_b,
        in_frame=InFrame(pair, columns) if pair.frame else None,
    )
