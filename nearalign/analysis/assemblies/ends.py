"""This module aligns the last few letters of a straight assembly, which a local alignment clips for one change.

They are taken only if they have very few changes, since an adapter or a tail is no variant.
"""

from nearalign.analysis.variants.reading import Reading
from nearalign.core.blocks import Block
from nearalign.core.letters import encode
from nearalign.engine.alignments._differences import Differences
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.results.variants import changed_lengths
from nearalign.scoring.costs import Costs
from nearalign.scoring.ends import EndRule, Ends

_MOST_LETTERS = 30  # that were clipped
_MOST_CHANGES = 2
_MOST_CHANGES_AT_THE_REFERENCES_END = 3  # where the two end together, that is evidence too
_LONGEST_DELETION = 12
_CONTEXT = 200  # letters that are aligned again with them, so that an indel gets its whole stretch

_FREE_END_OF_A = Ends(a_start=EndRule.CHARGE, a_end=EndRule.CLIP, b_start=EndRule.CHARGE, b_end=EndRule.CHARGE)


def with_its_ends(reading: Reading, a: str, b: str, costs: Costs, budget: MemoryBudget) -> Reading:
    """The start is the end of both sequences read backwards."""
    reading = _with_its_end(reading, a, b, costs, budget)
    backwards = _with_its_end(_mirrored(reading, len(a), len(b)), a[::-1], b[::-1], costs, budget)
    return _mirrored(backwards, len(a), len(b))


def _with_its_end(reading: Reading, a: str, b: str, costs: Costs, budget: MemoryBudget) -> Reading:
    span = reading.span
    clipped = b[span.end_b :]
    if not 0 < len(clipped) <= _MOST_LETTERS or "N" in clipped or span.end_a == len(a):
        return reading
    matching_from = max(reading.pieces[-1].start_b, *(each.end_b for each in reading.differences + reading.unread), 0)
    context = min(_CONTEXT, span.end_b - matching_from)
    start = span.its_end.moved(-context, -context)
    rest_of_a = a[start.start_a : span.end_a + len(clipped) + _LONGEST_DELETION]
    rest_of_b = b[start.start_b :]

    problem = Problem(encode(rest_of_a, "nucleotide"), encode(rest_of_b, "nucleotide"), costs, _FREE_END_OF_A, False)
    found = Differences(FilledLattice(problem, budget).trace(0), problem)
    if found.span is None or found.span.end_b < len(rest_of_b):
        return reading
    end = found.span.moved(start.start_a, start.start_b)
    changes = [
        changed_lengths(rest_of_a[start_a:end_a], rest_of_b[start_b:end_b])
        for start_a, end_a, start_b, end_b in found.blocks
    ]
    if not _are_few(changes, ends_with_the_reference=end.end_a == len(a)):
        return reading
    return reading._replace(
        pieces=[*reading.pieces[:-1], reading.pieces[-1].through(end)],
        differences=reading.differences + [block.moved(start.start_a, start.start_b) for block in found.blocks],
    )


def _are_few(changes: list[tuple[int, int]], ends_with_the_reference: bool) -> bool:
    """Each is the letters that it deletes and inserts. Gaps let a few letters match anywhere, so they need evidence."""
    if ends_with_the_reference:
        letters = sum(max(deleted, inserted) if inserted else 1 for deleted, inserted in changes)
        return letters <= _MOST_CHANGES_AT_THE_REFERENCES_END
    has_a_gap = any(deleted != inserted for deleted, inserted in changes)
    return not has_a_gap and sum(inserted for _, inserted in changes) <= _MOST_CHANGES


def _mirrored(reading: Reading, length_a: int, length_b: int) -> Reading:
    def backwards(blocks: list[Block]) -> list[Block]:
        return [
            Block(length_a - end_a, length_a - start_a, length_b - end_b, length_b - start_b)
            for start_a, end_a, start_b, end_b in reversed(blocks)
        ]

    return reading._replace(
        pieces=backwards(reading.pieces), differences=backwards(reading.differences), unread=backwards(reading.unread)
    )
