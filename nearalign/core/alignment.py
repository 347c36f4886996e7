"""This module defines an alignment and nothing more: two gapped rows, and where they start."""

import re
from collections.abc import Iterator
from itertools import accumulate, compress, islice
from operator import and_
from typing import NamedTuple

from nearalign.core.letters import LETTERS, Alphabet, encode

_GAP = re.compile("-+")


class Step(NamedTuple):
    """It is one column, as a step through the dynamic programming matrix. It ends in the cell (`used_a`, `used_b`)."""

    used_a: int  # the letters of a up to and including this column
    used_b: int
    has_a: bool  # false in an insertion
    has_b: bool  # false in a deletion


class Gap(NamedTuple):
    """It is a run of columns that have letters of only one sequence."""

    start: int  # the index of its first column
    length: int
    is_deletion: bool  # the letters are those of a
    before_a: int  # the letters of each sequence that come before it
    before_b: int

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def end_a(self) -> int:
        return self.before_a + (self.length if self.is_deletion else 0)

    @property
    def end_b(self) -> int:
        return self.before_b + (0 if self.is_deletion else self.length)

    @property
    def shift(self) -> int:
        return -self.length if self.is_deletion else self.length


class BareAlignment(NamedTuple):
    """It is an alignment without its score or rank. Its positions count along the letters as they are aligned.

    No column has two gaps. `before_a` and `before_b` are the letters of each sequence that come before the rows.
    """

    row_a: str
    row_b: str
    before_a: int = 0
    before_b: int = 0

    @property
    def start_a(self) -> int:
        return self.before_a + 1

    @property
    def start_b(self) -> int:
        return self.before_b + 1

    @property
    def end_a(self) -> int:
        return self.before_a + len(self.row_a) - self.row_a.count("-")

    @property
    def end_b(self) -> int:
        return self.before_b + len(self.row_b) - self.row_b.count("-")

    def steps(self) -> Iterator[Step]:
        return map(Step._make, _plain_steps(self))

    def columns_shared_with(self, other: "BareAlignment") -> list[bool]:
        """For each column, say whether the other alignment takes the same step."""
        # The steps of both ascend, so each of the other's is looked at once.
        other_steps = _plain_steps(other)
        other_step = next(other_steps, None)
        is_shared = []
        for step in _plain_steps(self):
            while other_step is not None and other_step < step:
                other_step = next(other_steps, None)
            is_shared.append(step == other_step)
        return is_shared

    def partners(self) -> dict[int, int]:
        """For each position of a that is paired, return the position of b that it is paired with."""
        has_a = _has_letter(self.row_a)
        has_b = _has_letter(self.row_b)
        is_pair = list(map(and_, has_a, has_b))
        positions_a = compress(_letters_used(has_a, self.before_a), is_pair)
        positions_b = compress(_letters_used(has_b, self.before_b), is_pair)
        return dict(zip(positions_a, positions_b, strict=True))

    def column_numbers(self) -> dict[tuple[int, int], int]:
        """For each pair, by its positions in a and b, return the number of its column, from 1."""
        steps = enumerate(_plain_steps(self), 1)
        return {(used_a, used_b): number for number, (used_a, used_b, has_a, has_b) in steps if has_a and has_b}

    def numbers_of_deletions(self) -> dict[int, int]:
        """For each position of a that is against a gap, return the number of its column, from 1."""
        return {used_a: number for number, (used_a, _, _, has_b) in enumerate(_plain_steps(self), 1) if not has_b}

    def paired_codes(self, alphabet: Alphabet) -> Iterator[int]:
        """For each pair, return its index in a table of all pairs of letters."""
        size = len(LETTERS)
        columns = zip(encode(self.row_a, alphabet), encode(self.row_b, alphabet), strict=True)
        return (code_a * size + code_b for code_a, code_b in columns if code_a < size and code_b < size)

    def gaps(self, leaves_out_end_gaps: bool = False) -> list[Gap]:
        """Return them in the order of the columns."""
        runs = [(run.start(), len(run[0]), False) for run in _GAP.finditer(self.row_a)]
        runs += [(run.start(), len(run[0]), True) for run in _GAP.finditer(self.row_b)]
        gaps = []
        deleted = 0
        inserted = 0
        for start, length, is_deletion in sorted(runs):
            before_a = self.before_a + start - inserted
            before_b = self.before_b + start - deleted
            gaps.append(Gap(start, length, is_deletion, before_a, before_b))
            if is_deletion:
                deleted += length
            else:
                inserted += length
        if leaves_out_end_gaps:
            return [gap for gap in gaps if gap.start > 0 and gap.end < len(self.row_a)]
        return gaps

    def part(self, start: int, end: int) -> "BareAlignment":
        """Return the columns from index `start` up to `end`."""
        return BareAlignment(
            row_a=self.row_a[start:end],
            row_b=self.row_b[start:end],
            before_a=self.before_a + start - self.row_a.count("-", 0, start),
            before_b=self.before_b + start - self.row_b.count("-", 0, start),
        )


def _plain_steps(alignment: BareAlignment) -> Iterator[tuple[int, int, bool, bool]]:
    """Return the fields of each Step, which are much quicker to make."""
    has_a = _has_letter(alignment.row_a)
    has_b = _has_letter(alignment.row_b)
    used_a = _letters_used(has_a, alignment.before_a)
    used_b = _letters_used(has_b, alignment.before_b)
    return zip(used_a, used_b, has_a, has_b, strict=True)


def _has_letter(row: str) -> list[bool]:
    return [letter != "-" for letter in row]


def _letters_used(has_letter: list[bool], before: int) -> Iterator[int]:
    """For each column, return the letters of the sequence up to and including it."""
    running_total = accumulate(has_letter, initial=before)
    return islice(running_total, 1, None)
