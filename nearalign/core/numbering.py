"""Users name a letter by its position from 1, or in a chain of a structure by its own residue number, such as 184A."""

import re

from nearalign.core.records import Record
from nearalign.errors import InputError

_NUMBER = r"-?\d{1,18}[A-Za-z]?"
_ONE_OR_A_RANGE = re.compile(rf"({_NUMBER})(?:\s*(?:\.\.|-|\N{{EN DASH}})\s*({_NUMBER}))?", re.ASCII)


def read_first_and_last(text: str) -> tuple[str, str] | None:
    """Read one number such as 57, or a range such as 57..60A. Return None if it is neither."""
    found = _ONE_OR_A_RANGE.fullmatch(text.strip())
    return None if found is None else (found[1], found[2] or found[1])


def positions_between(record: Record, first: str, last: str, asked: str, is_circular: bool = False) -> range:
    """Return the positions from one number to another. On a circle, they may go on past its length.

    `asked` is the option with its value, for errors.
    """
    start = _position_of(record, first, asked)
    end = _position_of(record, last, asked)
    length = len(record.letters)
    if start > end:
        across_the_join = f"; across the join, write {start}..{end + length}" if is_circular else ""
        raise InputError(f"{asked} has the reversed range {first}..{last}; put the lower end first{across_the_join}")
    if start < 1 or start > length or end > (start + length - 1 if is_circular else length):
        raise InputError(f"{asked} lies outside {record.name}; its positions run from 1 to {length}")
    return range(start, end + 1)


def _position_of(record: Record, number: str, asked: str) -> int:
    if number[-1].isalpha():
        raise InputError(
            f"{asked} has the insertion code of a structure, but {record.name} is not from one; "
            "give a position, counted from 1"
        )
    return int(number)
