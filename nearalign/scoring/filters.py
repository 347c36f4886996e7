"""This module says what an alignment must reach for its pair to be kept: --max-evalue and --min-identity."""

import sys
from dataclasses import dataclass
from fractions import Fraction

from nearalign.core.feedback import excerpt, flag, note
from nearalign.core.numbers import Number, number_text, read_number
from nearalign.errors import InputError

MAX_EVALUE_OF_A_READ = 0.001  # the default of `variants`

_DIGITS_OF_AN_EVALUE = 400  # enough for any float


@dataclass(frozen=True)
class Filters:
    max_evalue: float | None
    min_identity: Fraction | None  # in percent

    @classmethod
    def read(cls, max_evalue: Number | None, min_identity: Number | None) -> "Filters | None":
        """Return the filters, or None if neither is given."""
        if max_evalue is None and min_identity is None:
            return None
        return cls(
            max_evalue=None if max_evalue is None else _read_evalue(max_evalue),
            min_identity=None if min_identity is None else _read_identity(min_identity),
        )

    def __str__(self) -> str:
        """Write them as the user gave them, to follow the word "fails"."""
        flags = []
        if self.max_evalue is not None:
            flags.append(flag("max_evalue", f"{self.max_evalue:g}"))
        if self.min_identity is not None:
            flags.append(flag("min_identity", number_text(self.min_identity)))
        return " or ".join(flags)


def _read_evalue(given: Number) -> float:
    evalue = read_number(given, flag("max_evalue"), _DIGITS_OF_AN_EVALUE)
    if evalue < 0:
        raise InputError(f"{flag('max_evalue')} is {excerpt(given)}, but no E-value is negative; try 0.001 or 1e-10")
    return float(min(evalue, Fraction(sys.float_info.max)))


def _read_identity(given: Number) -> Fraction:
    has_a_sign = isinstance(given, str) and given.strip().endswith("%")
    identity = read_number(str(given).strip().removesuffix("%"), flag("min_identity"))
    if not 0 <= identity <= 100:
        raise InputError(f"{flag('min_identity')} is {excerpt(given)}; give a percentage from 0 to 100, such as 90")
    if 0 < identity <= 1 and not has_a_sign:
        meant = number_text(100 * identity)
        note(f"{flag('min_identity')} is in percent; for {meant}%, use {flag('min_identity', meant)}")
    return identity
