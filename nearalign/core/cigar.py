"""This module turns a CIGAR into one operation for each column, and back: 2=1X is ==X."""

import re
from collections.abc import Iterator
from typing import NamedTuple

MATCH = "="
MISMATCH = "X"
INSERTION = "I"
DELETION = "D"
INTRON = "N"

_RUN_IN_A_CIGAR = re.compile(r"(\d+)(\D)")
_PAIR_IN_A_CIGAR = re.compile(r"\d+[=X]")
_RUN_OF_OPERATIONS = re.compile("=+|X+|I+|D+|N+")
_PAIRS_OR_A_GAP = re.compile("[=X]+|I+|[DN]+")


class RunOfPairs(NamedTuple):
    first_column: int  # its index
    length: int
    before_a: int  # the letters of each sequence that come before it
    before_b: int


def operations_in(cigar: str) -> str:
    return "".join([operation * int(count) for count, operation in _RUN_IN_A_CIGAR.findall(cigar)])


def cigar_of(operations: str) -> str:
    return "".join([f"{len(run)}{run[0]}" for run in _RUN_OF_OPERATIONS.findall(operations)])


def count_gaps(cigar: str) -> int:
    """An intron is no gap."""
    return cigar.count(INSERTION) + cigar.count(DELETION)


def end_gap_letters(cigar: str) -> int:
    """Count the letters against gaps before the first pair and after the last. Those of an intron do not count."""
    first_pair = _PAIR_IN_A_CIGAR.search(cigar)
    ends = cigar
    if first_pair is not None:
        after_the_last_pair = max(cigar.rfind(MATCH), cigar.rfind(MISMATCH)) + 1
        ends = cigar[: first_pair.start()] + cigar[after_the_last_pair:]
    return sum(int(count) for count, operation in _RUN_IN_A_CIGAR.findall(ends) if operation != INTRON)


def runs_of_pairs(operations: str, before_a: int, before_b: int) -> Iterator[RunOfPairs]:
    for run in _PAIRS_OR_A_GAP.finditer(operations):
        length = len(run[0])
        operation = run[0][0]
        if operation in (MATCH, MISMATCH):
            yield RunOfPairs(run.start(), length, before_a, before_b)
        before_a += 0 if operation == INSERTION else length
        before_b += 0 if operation in (DELETION, INTRON) else length


def rows_of(operations: str, letters_a: str, letters_b: str) -> tuple[str, str]:
    """Return the two rows, with their gaps. Any letters that are left over are ignored."""
    unused_a = iter(letters_a)
    unused_b = iter(letters_b)
    row_a = ["-" if operation == INSERTION else next(unused_a) for operation in operations]
    row_b = ["-" if operation in (DELETION, INTRON) else next(unused_b) for operation in operations]
    return "".join(row_a), "".join(row_b)
