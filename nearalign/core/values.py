"""This module reads lists and ranges of numbers as users write them: 5, 0..5, 0..5:0.5, 0-5 or 1,2,10."""

import functools
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nearalign.core import limits
from nearalign.core.feedback import excerpt
from nearalign.core.numbers import Number, is_number, read_number, read_whole_number
from nearalign.core.pair import Stretch
from nearalign.errors import InputError, LimitError

Values: TypeAlias = Number | Iterable[Number]

# Two dots, an en dash, or a hyphen that follows a number and so is not a minus sign.
_RANGE_MARK = re.compile(r"\.\.|\N{EN DASH}|(?<=[\d.%])(?<!\.\.)\s*-")


class Range(NamedTuple):
    low: Fraction
    high: Fraction


def read_values(
    values: Values, what: str, *, percent: bool = False, digits: int = limits.NUMBER_DIGITS
) -> list[Fraction]:
    """Read every value, in the order given. With `percent`, each number may carry a % sign."""
    found: list[Fraction] = []
    for item in items_of(values, what):
        if isinstance(item, str):
            found += _read_item(item, what, percent, digits)
        else:
            found.append(read_number(item, what, digits))
        _check_size(len(found), what)
    return found


def items_of(values: Values, what: str) -> Iterator[Number]:
    """Yield the items of a list, as they were given. Each may stand for a range."""
    items: Iterable[Number]
    if isinstance(values, str):
        items = values.split(",")
    elif isinstance(values, Iterable):
        items = values
    else:
        items = [values]
    is_empty = True
    for item in items:
        is_empty = False
        yield item
    if is_empty:
        raise InputError(f"{what} is empty; give at least one value")


def read_range(given: str | Iterable[Number], what: str) -> Range:
    """Read the two ends of LOW..HIGH, or of a pair of numbers."""
    ends = _RANGE_MARK.split(given) if isinstance(given, str) else list(given)
    if len(ends) != 2 or any(isinstance(end, str) and not is_number(end) for end in ends):
        raise InputError(f"{what} is {excerpt(given)}; an exact sweep takes LOW..HIGH with no step, such as 0.25..2")
    low = read_number(ends[0], what)
    high = read_number(ends[1], what)
    if low >= high:
        raise InputError(f"{what} is {excerpt(given)}; put the lower end first, and make the two ends differ")
    return Range(low, high)


def read_positions(given: str | Iterable[Number], what: str) -> Stretch:
    """Read FROM..TO, or a pair of positions."""
    ends = _RANGE_MARK.split(given.replace(",", "")) if isinstance(given, str) else list(given)
    if len(ends) == 2:
        start = read_whole_number(ends[0], what, least=1)
        end = read_whole_number(ends[1], what, least=1)
        if start <= end:
            return Stretch(start, end)
    raise InputError(f"{what} is {excerpt(given)}; give the first and the last position, such as 200..450")


def is_one_number(value: Values) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return not isinstance(value, Iterable)


@functools.lru_cache(maxsize=8)
def _read_item(text: str, what: str, percent: bool, digits: int) -> tuple[Fraction, ...]:
    """Read one item of a list: NUMBER, LOW..HIGH or LOW..HIGH:STEP.

    A program may give the same for each of many pairs.
    """
    span, colon, step_text = text.partition(":")
    ends = _RANGE_MARK.split(span)
    parts = [*ends, step_text] if colon else ends
    if percent:
        parts = [part.strip().removesuffix("%") for part in parts]
    is_well_formed = len(ends) == 2 or (len(ends) == 1 and not colon)
    if not is_well_formed or not all(map(is_number, parts)) or "..." in text:
        raise InputError(f"{what} has {excerpt(text)}; give finite numbers, written like 5, 0..5, 0..5:0.5 or 1,2,10")

    numbers = [read_number(part, what, digits) for part in parts]
    if len(ends) == 1:
        return tuple(numbers)
    low, high = numbers[:2]
    step = numbers[2] if colon else Fraction(1)
    if low > high:
        raise InputError(f"{what} has the reversed range {excerpt(text)}; put the lower end first")
    if step <= 0:
        raise InputError(f"{what} has {excerpt(text)}; the step after the colon must be more than 0")
    if not colon and (high - low).denominator != 1:
        raise InputError(f"{what} has {excerpt(text)}, but steps of 1 miss its end; add a step, as in 0.5..2:0.25")
    count = (high - low) // step + 1
    _check_size(count, what)
    return tuple(low + step * index for index in range(count))


def _check_size(count: int, what: str) -> None:
    if count > limits.VALUES_IN_A_LIST:
        raise LimitError(
            f"{what} has more than {limits.VALUES_IN_A_LIST:,} values; use a larger step or a shorter range"
        )
