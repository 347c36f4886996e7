"""This module reads and writes numbers, with nothing lost to floating point."""

import functools
import math
import numbers
import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

from nearalign.core import limits
from nearalign.core.feedback import excerpt, flag
from nearalign.errors import InputError, LimitError

Number: TypeAlias = int | float | str | Fraction | Decimal

SIGNIFICANT_DIGITS = 10
MOST_DIGITS_OF_A_ROUNDED_COUNT = 9

# Python refuses to print an int of more than a few thousand digits, and a program can lower that limit to 640.
_ALWAYS_PRINTABLE_BITS = 2000
_SMALL = 1 << 29
_SMALLEST_PLAIN_POWER = -6  # a smaller number is written with an exponent

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?", re.ASCII)
_FRACTION = re.compile(r"(?P<numerator>[+-]?\d+)/(?P<denominator>0*[1-9]\d*)", re.ASCII)


class RoundedCount(int):
    """It is a count of which only the first digits are known. It computes as an int, and prints as in 4.613880e149."""

    figures: int  # how many are significant

    def __new__(cls, count: int, figures: int) -> "RoundedCount":
        rounded = super().__new__(cls, _decimal_context(ROUND_HALF_EVEN, figures).create_decimal(count))
        rounded.figures = figures
        return rounded

    def __reduce__(self) -> tuple[type["RoundedCount"], tuple[int, int]]:
        return RoundedCount, (int(self), self.figures)

    def __repr__(self) -> str:
        return format(Decimal(self), f".{self.figures - 1}e").replace("+", "")


def rounded_count(count: int, digits: int | None) -> int:
    """Round it by half of 10^-digits at most, which takes one figure more. A count that has no more stays exact."""
    if digits is None or count < 10 ** (digits + 1):
        return count
    return RoundedCount(count, digits + 1)


def is_number(text: str) -> bool:
    text = _tidied(text)
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def read_number(value: Number, what: str, most_digits: int = limits.NUMBER_DIGITS) -> Fraction:
    """Read the value as written: the float 0.1 is one tenth. `what` names it in errors."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return Fraction(int(value))

    text = _tidied(str(value))
    decimal = _DECIMAL.fullmatch(text)
    fraction = _FRACTION.fullmatch(text)
    if not decimal and not fraction:
        raise InputError(f"{what} is {excerpt(value)}, which is not a finite number; write it like 2, 0.5 or 1e3")
    exponent = decimal["exponent"] if decimal else None
    if len(text) > most_digits or (exponent and Decimal(exponent).copy_abs() > most_digits):
        raise LimitError(f"{what} is {excerpt(value)}, which has more than {most_digits:,} digits; use fewer")
    if fraction:
        return Fraction(Decimal(fraction["numerator"])) / Fraction(Decimal(fraction["denominator"]))
    return Fraction(Decimal(text))


def read_whole_number(value: Number, what: str, least: int) -> int:
    """Read a whole number of any size, such as a rank. 1e20 is read exactly."""
    number = read_number(value, what, limits.RANK_DIGITS)
    if number.denominator != 1 or number < least:
        raise InputError(f"{what} is {excerpt(value)}; it must be a whole number, {least} or more")
    return number.numerator


def read_digits(value: Number) -> int:
    """Read to how many digits counts are rounded."""
    digits = read_number(value, flag("digits"))
    if digits not in range(1, MOST_DIGITS_OF_A_ROUNDED_COUNT + 1):
        raise InputError(
            f"{flag('digits')} is {excerpt(value)}; give a whole number from 1 to {MOST_DIGITS_OF_A_ROUNDED_COUNT}, "
            "or leave it out for exact counts"
        )
    return int(digits)


def read_share(value: Number, what: str) -> Fraction:
    """Read a number from 0 to 1, or a percentage with its sign."""
    if isinstance(value, str) and value.strip().endswith("%"):
        share = read_number(value.strip().removesuffix("%"), what) / 100
    else:
        share = read_number(value, what)
    if not 0 <= share <= 1:
        raise InputError(f"{what} is {excerpt(value)}; give a share from 0 to 1, such as 0.95")
    return share


def common_unit(values: Iterable[Fraction]) -> Fraction:
    """Return the greatest number of which every value is a whole multiple."""
    numerator = 0
    denominator = 1
    for value in values:
        numerator = math.gcd(numerator, value.numerator)
        denominator = math.lcm(denominator, value.denominator)
    return Fraction(numerator or 1, denominator)


def integer_text(number: int) -> str:
    """Write every digit that is known, however many."""
    if number.bit_length() < _ALWAYS_PRINTABLE_BITS or isinstance(number, RoundedCount):
        return str(number)
    return str(Decimal(number))


def fraction_text(number: Fraction) -> str:
    if number.denominator == 1:
        return integer_text(number.numerator)
    return f"{integer_text(number.numerator)}/{integer_text(number.denominator)}"


def number_text(number: int | Fraction) -> str:
    """Write the exact decimal, or a fraction such as 7/24 if there is none."""
    if type(number) is int and -_SMALL < number < _SMALL:  # this is most of what tables print
        return str(number)
    if isinstance(number, int):
        return integer_text(number)
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return integer_text(numerator)

    # If a decimal ends at all, it ends within as many places as its denominator has bits.
    places = denominator.bit_length()
    multiplier, remainder = divmod(10**places, denominator)
    if remainder:
        return fraction_text(Fraction(number))
    digits = integer_text(abs(numerator) * multiplier).rjust(places + 1, "0")
    sign = "-" if numerator < 0 else ""
    decimals = digits[-places:].rstrip("0")
    return f"{sign}{digits[:-places]}.{decimals}"


def rounded_text(number: Fraction, rounding: str, digits: int = SIGNIFICANT_DIGITS) -> str:
    """Write a ratio for reading, rounded in the given direction (a constant of `decimal`)."""
    context = _decimal_context(rounding, digits)
    rounded = context.divide(number.numerator, number.denominator).normalize(context)
    notation = "f" if rounded.adjusted() >= _SMALLEST_PLAIN_POWER else "e"
    return format(rounded, notation)


@functools.cache
def _decimal_context(rounding: str, digits: int) -> Context:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)


def _tidied(text: str) -> str:
    return text.strip().replace("\N{MINUS SIGN}", "-")
