"""This module writes one value as TSV and as JSON, as docs/formats.md says."""

import functools
import json
import sys
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from nearalign.core.numbers import SIGNIFICANT_DIGITS, fraction_text, number_text, rounded_text
from nearalign.output._probabilities import probability_text
from nearalign.output.text.style import visible
from nearalign.results.columns import Kind
from nearalign.scoring.genes import Penalty, penalty_text

CellFormat: TypeAlias = Callable[[Any], str]


class CellFormats(NamedTuple):
    tsv: CellFormat
    json: CellFormat


def _json_number(value: int | Fraction) -> str:
    """A reader would take a rounded count beyond the range of a double for infinity, so that is a string too."""
    text = number_text(value)
    return f'"{text}"' if "/" in text or ("e" in text and value > sys.float_info.max) else text


def _json_penalty(penalty: Penalty) -> str:
    return json.dumps(penalty) if isinstance(penalty, str) else _json_number(penalty)


def _rounded_up(value: Fraction) -> str:
    return rounded_text(value, ROUND_CEILING)


def share_text(value: Fraction) -> str:
    part, whole = value.as_integer_ratio()
    if part < whole <= 10 * part:  # most shares lie from 0.1 up to 1, and this is quicker
        return f"0.{part * 10**SIGNIFICANT_DIGITS // whole}".rstrip("0")
    return rounded_text(value, ROUND_FLOOR)


def evalue_text(evalue: float) -> str:
    return f"{evalue:.6g}"


def _json_fraction(value: Fraction) -> str:
    return f'"{fraction_text(value)}"'


def points_text(points: Sequence[Sequence[Fraction]]) -> str:
    return " ".join(",".join(map(fraction_text, point)) for point in points)


def _json_points(points: Sequence[Sequence[Fraction]]) -> str:
    return json.dumps([list(map(fraction_text, point)) for point in points])


def _words_text(words: Sequence[object]) -> str:
    return " ".join(map(str, words))


def _json_words(words: Sequence[object]) -> str:
    return json.dumps(_words_text(words))


def _tsv_text(text: str) -> str:
    """Write a user's text, which neither a terminal nor a spreadsheet may take for a command."""
    text = visible(text)
    if text.startswith(("=", "+", "-", "@")):
        text = "'" + text
    if '"' in text:
        text = '"' + text.replace('"', '""') + '"'
    return text


@functools.lru_cache(maxsize=4096)
def _tsv_name(name: str) -> str:
    """Names come again and again, unlike paths."""
    return _tsv_text(name)


def _tsv_path(nodes: Sequence[str]) -> str:
    return _tsv_text(path_text(nodes))


@functools.lru_cache(maxsize=4096)
def _node_text(name: str) -> str:
    return visible(name).replace(" ", "\\ ")


def path_text(nodes: Sequence[str]) -> str:
    return " ".join(map(_node_text, nodes))


@functools.lru_cache(maxsize=4096)
def percentage_text(part: int, whole: int) -> bytes:
    return share_text(Fraction(100 * part, whole)).encode()


CELL_FORMATS = {
    Kind.INTEGER: CellFormats(tsv=str, json=str),
    Kind.NUMBER: CellFormats(tsv=number_text, json=_json_number),
    Kind.PENALTY: CellFormats(tsv=penalty_text, json=_json_penalty),
    Kind.FRACTION: CellFormats(tsv=fraction_text, json=_json_fraction),
    Kind.ROUNDED_UP: CellFormats(tsv=_rounded_up, json=_rounded_up),
    Kind.ROUNDED_DOWN: CellFormats(tsv=share_text, json=share_text),
    Kind.PROBABILITY: CellFormats(tsv=probability_text, json=probability_text),
    Kind.EVALUE: CellFormats(tsv=evalue_text, json=evalue_text),
    Kind.FLAG: CellFormats(tsv=json.dumps, json=json.dumps),
    Kind.WORD: CellFormats(tsv=str, json=json.dumps),
    Kind.WORDS: CellFormats(tsv=_words_text, json=_json_words),
    Kind.NAME: CellFormats(tsv=_tsv_name, json=json.dumps),
    Kind.POINTS: CellFormats(tsv=points_text, json=_json_points),
    Kind.NAMES: CellFormats(tsv=_tsv_path, json=json.dumps),
}
