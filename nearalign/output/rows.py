"""TSV and JSON Lines. Both have the same columns, and every value is written as docs/formats.md says."""

import difflib
import functools
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

from nearalign.basics.exact import SIGNIFICANT_DIGITS, excerpt, fraction_text, number_text, rounded_text
from nearalign.errors import InputError
from nearalign.output.terminal import visible

Writer: TypeAlias = Callable[[Any], str]

_ROWS_IN_A_PIECE = 512


def _json_number(value: int | Fraction) -> str:
    text = number_text(value)
    return f'"{text}"' if "/" in text else text


def _percentage(value: Fraction) -> str:
    """Rounded up, so that no row seems to lie in a narrower band than it does."""
    return rounded_text(value, ROUND_CEILING)


def _share(value: Fraction) -> str:
    """Rounded down, so that 1 means every alignment."""
    part, whole = value.as_integer_ratio()
    if part < whole <= 10 * part:  # as most are, and quicker
        return f"0.{part * 10**SIGNIFICANT_DIGITS // whole}".rstrip("0")
    return rounded_text(value, ROUND_FLOOR)


def _json_fraction(value: Fraction) -> str:
    return f'"{fraction_text(value)}"'


def _tsv_path(nodes: Sequence[str]) -> str:
    return _tsv_name.__wrapped__(path_text(nodes))


@functools.lru_cache(maxsize=4096)
def _tsv_name(name: str) -> str:
    text = visible(name)
    if text.startswith(("=", "+", "-", "@")):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


@functools.lru_cache(maxsize=4096)
def _node_text(name: str) -> str:
    return visible(name).replace(" ", "\\ ")


def path_text(nodes: Sequence[str]) -> str:
    return " ".join(map(_node_text, nodes))


# How a column is written in TSV and in JSON. All others are exact numbers.
_WRITERS: dict[tuple[str, ...], tuple[Writer, Writer]] = {
    ("a", "b"): (_tsv_name, json.dumps),
    ("path",): (_tsv_path, json.dumps),
    ("parameter", "letter_a", "letter_b", "cigar", "aligned_a", "aligned_b"): (str, json.dumps),
    ("pct", "known_pct"): (_percentage, _percentage),
    ("support", "min_support"): (_share, _share),
    ("from", "to"): (fraction_text, _json_fraction),
    ("column", "pos_a", "pos_b"): (str, str),
    ("known_optimal",): (json.dumps, json.dumps),
}
_WRITERS_BY_COLUMN = {column: writers for columns, writers in _WRITERS.items() for column in columns}


@dataclass(frozen=True)
class RowFormat:
    columns: tuple[str, ...]
    is_json: bool

    @classmethod
    def choose(cls, format_name: str, available: Sequence[str], wanted: str | None) -> "RowFormat":
        columns = available if wanted is None else wanted.replace(",", " ").split()
        for index, column in enumerate(columns or [""]):
            if column not in available:
                nearest = difflib.get_close_matches(column.lower(), available, n=1)
                advice = f"did you mean {nearest[0]}? Here" if nearest else "here"
                raise InputError(f"--columns has {excerpt(column)}; {advice} the columns are {','.join(available)}")
            if column in columns[:index]:
                raise InputError(f"--columns has {column} twice; name each column once")
        return cls(tuple(columns), format_name == "jsonl")

    def header(self) -> bytes:
        return b"" if self.is_json else ("\t".join(self.columns) + "\n").encode()

    def rows(self, shared: Mapping[str, Any], varying: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[bytes]:
        """Each row holds the values of `varying`, and takes the other columns from `shared`."""
        remaining = iter(rows)
        while piece := list(islice(remaining, _ROWS_IN_A_PIECE)):
            values = dict(zip(varying, zip(*piece, strict=True), strict=True))
            cells = [
                self._cells(write, values[column])
                if column in values
                else self._cells(write, [shared[column]]) * len(piece)
                for column, write in self._writers
            ]
            by_row = zip(*cells, strict=True)
            if self.is_json:
                yield "".join(map(self._pattern.__mod__, by_row)).encode()
            else:
                yield "\n".join([*map("\t".join, by_row), ""]).encode()

    def row(self, values: Mapping[str, Any]) -> bytes:
        cells = [
            self._missing if (value := values[column]) is None else write(value) for column, write in self._writers
        ]
        return (self._pattern % tuple(cells)).encode()

    def template(self, shared: Mapping[str, Any], varying: Sequence[str]) -> list[bytes | int]:
        """A row as fixed bytes and indexes into `varying`, for compiled code to fill with digits and letters."""
        template: list[bytes | int] = []
        fixed, *joints = self._pattern.split("%s")
        for (column, write), joint in zip(self._writers, joints, strict=True):
            if column in varying:
                quote = '"' if self.is_json and column in _WRITERS_BY_COLUMN else ""
                template += [(fixed + quote).encode(), varying.index(column)]
                fixed = quote + joint
            else:
                fixed += self._cells(write, [shared[column]])[0] + joint
        return [*template, fixed.encode()]

    @functools.cached_property
    def _pattern(self) -> str:
        if self.is_json:
            return "{" + ", ".join(f'"{column}": %s' for column in self.columns) + "}\n"
        return "\t".join(["%s"] * len(self.columns)) + "\n"

    @functools.cached_property
    def _writers(self) -> list[tuple[str, Writer]]:
        numbers = number_text, _json_number
        return [(column, _WRITERS_BY_COLUMN.get(column, numbers)[self.is_json]) for column in self.columns]

    @property
    def _missing(self) -> str:
        return "null" if self.is_json else ""

    def _cells(self, write: Writer, values: Sequence[Any]) -> list[str]:
        missing = self._missing
        if write is str:
            return [missing if value is None else f"{value}" for value in values]
        # Rows often share one object, and a ratio is slow to write.
        distinct = dict(zip(map(id, values), values, strict=True))
        cells = {key: missing if value is None else write(value) for key, value in distinct.items()}
        return list(map(cells.__getitem__, map(id, values)))


def band_rows(
    row_format: RowFormat,
    shared: Mapping[str, Any],
    bands: Sequence[Fraction],
    limits: Sequence[Fraction],
    counts: Sequence[int],
) -> bytes:
    rows = zip(bands, limits, counts, strict=True)
    return b"".join([row_format.row({**shared, "band": band, "limit": limit, "count": n}) for band, limit, n in rows])
