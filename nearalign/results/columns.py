"""A result's columns are the fields of its row type, and each field's type says how it is written."""

import dataclasses
import functools
import types
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import Annotated, Any, NamedTuple, TypeAlias


class Kind(Enum):
    INTEGER = auto()  # one that is never huge
    NUMBER = auto()  # an exact decimal, or else a fraction
    PENALTY = auto()  # such a number, or the word forbid
    FRACTION = auto()
    ROUNDED_UP = auto()
    ROUNDED_DOWN = auto()
    PROBABILITY = auto()
    EVALUE = auto()
    FLAG = auto()
    WORD = auto()  # text that needs no escapes
    WORDS = auto()  # several such, with spaces between
    NAME = auto()  # the user's text
    NAMES = auto()
    POINTS = auto()


Name: TypeAlias = Annotated[str, Kind.NAME]
Position: TypeAlias = Annotated[int | None, Kind.INTEGER]
Breakpoint: TypeAlias = Annotated[Fraction, Kind.FRACTION]
# Up, so that no row seems to lie in a narrower band than it does.
Percentage: TypeAlias = Annotated[Fraction | None, Kind.ROUNDED_UP]
# Down, so that 1 means all.
Share: TypeAlias = Annotated[Fraction, Kind.ROUNDED_DOWN]
EValue: TypeAlias = Annotated[float, Kind.EVALUE]

_KINDS_OF_TYPES = {
    int: Kind.NUMBER,
    Fraction: Kind.NUMBER,
    float: Kind.PROBABILITY,
    bool: Kind.FLAG,
    str: Kind.WORD,
    tuple[str, ...]: Kind.NAMES,
}
_OF_THE_PAIR = ("a", "b", "strand")


class Field(NamedTuple):
    """It says where a column's value is, as a dotted name, and how to write it."""

    attribute: str
    kind: Kind


@dataclass(frozen=True)
class Columns:
    """It holds the fields of `row_type` that can be written, after the pair's own if the rows are about a pair."""

    row_type: type[Any]
    of_a_pair: bool = True
    renamed: Mapping[str, str] = field(default_factory=dict)  # from a field to its column
    on_request: tuple[str, ...] = ()  # properties of the row, which only --columns brings
    unasked: tuple[str, ...] = ()  # fields that only --columns brings
    absent: tuple[str, ...] = ()

    @functools.cached_property
    def fields(self) -> dict[str, Field]:
        """Return them by the name of the column."""
        fields = _fields_of(self.row_type, left_out=_OF_THE_PAIR if self.of_a_pair else ())
        for name in self.on_request:
            getter = getattr(self.row_type, name).fget
            hint = typing.get_type_hints(getter, include_extras=True)["return"]
            fields[name] = Field(name, _kind_of(hint) or Kind.NUMBER)
        return {self.renamed.get(name, name): each for name, each in fields.items() if name not in self.absent}

    def only_on_request(self, names: Iterable[str]) -> "Columns":
        return dataclasses.replace(self, unasked=(*self.unasked, *names))

    def without(self, names: Iterable[str]) -> "Columns":
        return dataclasses.replace(self, absent=(*self.absent, *names))


def _fields_of(row_type: type[Any], left_out: tuple[str, ...], prefix: str = "") -> dict[str, Field]:
    """A field that is itself a row gives its own columns."""
    fields = {}
    for name, hint in typing.get_type_hints(row_type, include_extras=True).items():
        if name in left_out:
            continue
        if kind := _kind_of(hint):
            fields[name] = Field(prefix + name, kind)
        elif isinstance(hint, type):
            fields |= _fields_of(hint, left_out, f"{prefix}{name}.")
    return fields


def _kind_of(hint: Any) -> Kind | None:
    if typing.get_origin(hint) is Annotated:
        return typing.cast(Kind, hint.__metadata__[0])
    if typing.get_origin(hint) in (types.UnionType, typing.Union):
        return _kind_of(typing.get_args(hint)[0])  # the other is None
    return _KINDS_OF_TYPES.get(hint)
