"""TSV and JSON Lines. Both have the same columns, and every value is written as docs/formats.md says."""

import difflib
import functools
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from itertools import islice
from typing import Any

from nearalign.errors import InputError
from nearalign.exact import excerpt, fraction_text, integer_text, number_text, rounded_text
from nearalign.output.terminal import visible

_ROWS_IN_A_PIECE = 512


def _number(value: int | Fraction) -> str:
    return integer_text(value) if isinstance(value, int) else number_text(value)


def _json_number(value: int | Fraction) -> str:
    text = _number(value)
    return f'"{text}"' if "/" in text else text


def _percentage(value: Fraction) -> str:
    """Rounded up, so that no row seems to lie in a narrower band than it does."""
    return rounded_text(value, ROUND_CEILING)


def _share(value: Fraction) -> str:
    """Rounded down, so that 1 means every alignment."""
    return rounded_text(value, ROUND_FLOOR)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


@functools.lru_cache(maxsize=4096)
def _tsv_name(name: str) -> str:
    text = visible(name)
    if text.startswith(("=", "+", "-", "@")):
        text = "'" + text
    return _quoted(text) if '"' in text else text


@functools.lru_cache(maxsize=4096)
def _node_text(name: str) -> str:
    text = visible(name)
    return _quoted(text) if " " in text or '"' in text else text


def path_text(nodes: Sequence[str]) -> str:
    return " ".join(map(_node_text, nodes))


# How a column is written in TSV and in JSON. All others are exact numbers.
_WRITERS: dict[tuple[str, ...], tuple[Callable[[Any], str], Callable[[Any], str]]] = {
    ("a", "b"): (_tsv_name, json.dumps),
    ("path",): (lambda nodes: _tsv_name.__wrapped__(path_text(nodes)), json.dumps),
    ("parameter", "letter_a", "letter_b", "cigar", "aligned_a", "aligned_b"): (str, json.dumps),
    ("pct", "known_pct"): (_percentage, _percentage),
    ("support", "min_support"): (_share, _share),
    ("from", "to"): (fraction_text, lambda value: json.dumps(fraction_text(value))),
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
        layout = self._layout(shared, varying)
        pattern = "".join(["%s" if isinstance(part, int) else part.replace("%", "%%") for part in layout])
        wanted = [part for part in layout if isinstance(part, int)]
        remaining = iter(rows)
        while piece := list(islice(remaining, _ROWS_IN_A_PIECE)):
            values = list(zip(*piece, strict=True))
            cells = zip(*[self._cells(varying[index], values[index]) for index in wanted], strict=True)
            yield "".join([pattern % row for row in (cells if wanted else [()] * len(piece))]).encode()

    def template(self, shared: Mapping[str, Any], varying: Sequence[str]) -> list[bytes | int]:
        """A row as fixed bytes and indexes into `varying`, for compiled code to fill with digits and letters."""
        layout = self._layout(shared, varying, quote_text=self.is_json)
        return [part if isinstance(part, int) else part.encode() for part in layout]

    def _layout(self, shared: Mapping[str, Any], varying: Sequence[str], quote_text: bool = False) -> list[str | int]:
        layout: list[str | int] = []
        fixed = "{" if self.is_json else ""
        for place, column in enumerate(self.columns):
            if place:
                fixed += ", " if self.is_json else "\t"
            if self.is_json:
                fixed += f'"{column}": '
            if column in varying:
                quote = '"' if quote_text and column in _WRITERS_BY_COLUMN else ""
                layout += [fixed + quote, varying.index(column)]
                fixed = quote
            else:
                fixed += self._cells(column, [shared[column]])[0]
        return [*layout, fixed + ("}\n" if self.is_json else "\n")]

    def _cells(self, column: str, values: Iterable[Any]) -> list[str]:
        write = _WRITERS_BY_COLUMN.get(column, (_number, _json_number))[self.is_json]
        missing = "null" if self.is_json else ""
        cells, previous, cell = [], None, missing
        for value in values:
            # Neighbouring rows often share one object, and a ratio is slow to write.
            if value is not previous:
                previous, cell = value, missing if value is None else write(value)
            cells.append(cell)
        return cells
