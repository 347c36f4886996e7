"""This module turns a CIGAR into one operation for each column, and back: 2=1X is ==X."""

import re

MATCH = "="
MISMATCH = "X"
INSERTION = "I"
DELETION = "D"
INTRON = "N"

_RUN_IN_A_CIGAR = re.compile(r"(\d+)(\D)")
_RUN_OF_OPERATIONS = re.compile("=+|X+|I+|D+|N+")


def operations_in(cigar: str) -> str:
    return "".join([operation * int(count) for count, operation in _RUN_IN_A_CIGAR.findall(cigar)])


def cigar_of(operations: str) -> str:
    return "".join([f"{len(run)}{run[0]}" for run in _RUN_OF_OPERATIONS.findall(operations)])


def count_gaps(cigar: str) -> int:
    """An intron is no gap."""
    return cigar.count(INSERTION) + cigar.count(DELETION)
