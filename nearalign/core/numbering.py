"""Users name a letter by its position from 1, or in a chain of a structure by its own residue number, such as 184A."""

import re
import string

from nearalign.core.records import Record
from nearalign.errors import InputError

_NUMBER = r"-?\d{1,18}[A-Za-z]?"
_ONE_NUMBER = re.compile(_NUMBER, re.ASCII)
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
        raise InputError(f"{asked} has the reversed range {first}..{last}; put the earlier first{across_the_join}")
    if start < 1 or start > length or end > (start + length - 1 if is_circular else length):
        raise InputError(f"{asked} lies outside {record.name}; its positions run from 1 to {length}")
    return range(start, end + 1)


def number_of(record: Record, position: int) -> str:
    """It is empty for a residue to which the file of a structure gives no number."""
    return record.numbers[(position - 1) % len(record.numbers)] if record.numbers else str(position)


def _position_of(record: Record, number: str, asked: str) -> int:
    if record.numbers:
        return _position_of_a_residue(record, number, asked)
    if number[-1].isalpha():
        raise InputError(
            f"{asked} has the insertion code of a structure, but {record.name} is not from one; "
            "give a position, counted from 1"
        )
    return int(number)


def _position_of_a_residue(record: Record, number: str, asked: str) -> int:
    if number not in record.numbers:
        number = number.upper()
    times = record.numbers.count(number)
    if times == 1:
        return record.numbers.index(number) + 1
    if times > 1:
        raise InputError(
            f"{asked} could mean any of {times} residues, since {record.name} repeats the number {number}; "
            "renumber the chain, or give it as FASTA"
        )

    numbers = [each for each in record.numbers if _ONE_NUMBER.fullmatch(each)]
    if not numbers:
        raise InputError(f"{asked} needs residue numbers, and {record.name} has none; give the chain as FASTA")
    nearest = min(numbers, key=lambda each: abs(_without_its_code(each) - _without_its_code(number)))
    raise InputError(
        f"{asked} names no residue of {record.name}, which has no number {number}; use its own numbers, which run "
        f"from {numbers[0]} to {numbers[-1]}, such as {nearest}"
    )


def _without_its_code(number: str) -> int:
    return int(number.rstrip(string.ascii_letters))
