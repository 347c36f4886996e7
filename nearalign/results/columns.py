"""A result's columns are the fields of its row type, and each field's type says how it is written."""

import dataclasses
import functools
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import Annotated, Any, TypeAlias


class Kind(Enum):
    INTEGER = auto()
    NUMBER = auto()  # an exact decimal, or else a fraction
    FRACTION = auto()
    ROUNDED_UP = auto()
    ROUNDED_DOWN = auto()
    PROBABILITY = auto()
    FLAG = auto()
    WORD = auto()  # text that needs no escapes
    NAME = auto()  # the user's text
    NAMES = auto()
    POINTS = auto()


Position: TypeAlias = Annotated[int | None, Kind.INTEGER]
Breakpoint: TypeAlias = Annotated[Fraction, Kind.FRACTION]
# Up, so that no row seems to lie in a narrower band than it does.
Percentage: TypeAlias = Annotated[Fraction | None, Kind.ROUNDED_UP]
# Down, so that 1 means all.
Share: TypeAlias = Annotated[Fraction, Kind.ROUNDED_DOWN]

_KINDS_OF_TYPES = {
    int: Kind.NUMBER,
    Fraction: Kind.NUMBER,
    float: Kind.PROBABILITY,
    bool: Kind.FLAG,
    str: Kind.WORD,
    tuple[str, ...]: Kind.NAMES,
}


@dataclass(frozen=True)
class Columns:
    """The fields of `row_type` that have a type to write, after those of the pair if the rows are about one."""

    row_type: type[Any]
    of_a_pair: bool = True
    renamed: Mapping[str, str] | None = None  # from a field to its column
    on_request: tuple[str, ...] = ()  # properties of the row, which only --columns brings
    absent: tuple[str, ...] = ()

    @functools.cached_property
    def fields(self) -> dict[str, tuple[str, Kind]]:
        """For each column, the row's attribute and its kind."""
        found = dict(_fields_of(self.row_type))
        for name in self.on_request:
            hint = typing.get_type_hints(getattr(self.row_type, name).fget, include_extras=True)["return"]
            found[name] = name, _kind_of(hint) or Kind.NUMBER
        return {(self.renamed or {}).get(name, name): field for name, field in found.items() if name not in self.absent}

    def without(self, names: Iterable[str]) -> "Columns":
        return dataclasses.replace(self, absent=(*self.absent, *names))


def _fields_of(row_type: type[Any], prefix: str = "") -> Iterator[tuple[str, tuple[str, Kind]]]:
    """A field that is itself a row gives its columns. The records and the strand belong to the pair."""
    for name, hint in typing.get_type_hints(row_type, include_extras=True).items():
        if name in ("a", "b", "strand"):
            continue
        if kind := _kind_of(hint):
            yield name, (prefix + name, kind)
        elif isinstance(hint, type):
            yield from _fields_of(hint, f"{prefix}{name}.")


def _kind_of(hint: Any) -> Kind | None:
    if typing.get_origin(hint) is Annotated:
        return typing.cast(Kind, hint.__metadata__[0])
    if typing.get_origin(hint) in (types.UnionType, typing.Union):
        return _kind_of(typing.get_args(hint)[0])
    return _KINDS_OF_TYPES.get(hint)
