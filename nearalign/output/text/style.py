"""Text for people: names made harmless, optional colour, wrapped lines and plain tables."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "changed": "1;35"}
# Control and format characters, line separators, and bytes that were not text.
_UNSEEN_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")


def visible(text: str) -> str:
    """The text with whatever a terminal would obey written out, as in \\x1b."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNSEEN_CATEGORIES else character
        for character in text
    )


def cell_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def padded(text: str, width: int, side: str = "<") -> str:
    spaces = " " * (width - cell_width(text))
    return text + spaces if side == "<" else spaces + text


@dataclass(frozen=True)
class TextStyle:
    """How wide a text report is, and whether it has colour."""

    width: int = 80
    colour: bool = False

    def styled(self, text: str, name: str) -> str:
        return f"\x1b[{_STYLES[name]}m{text}\x1b[0m" if self.colour and text.strip() else text

    def wrapped(self, text: str, indent: int = 0) -> list[str]:
        """Lines break at spaces only, so numbers, names and flags stay whole."""
        return textwrap.wrap(text, max(self.width - indent, 20), break_long_words=False, break_on_hyphens=False)

    def remark(self, text: str) -> list[str]:
        return [self.styled(line, "dim") for line in self.wrapped(text)]

    def facts(self, facts: Sequence[tuple[str, str]]) -> list[str]:
        """Labels, and their values beside them."""
        indent = max(len(label) for label, _ in facts) + 2
        return [
            self.styled(padded("" if index else label, indent), "bold") + line
            for label, value in facts
            for index, line in enumerate(self.wrapped(value, indent))
        ]


@dataclass(frozen=True)
class Table:
    """BandOptions are settled beforehand, so that rows can stream. A wider cell pushes the rest of its row along."""

    headers: tuple[str, ...]
    sides: str  # < or > for each column
    widths: tuple[int, ...]

    @classmethod
    def fitting(cls, headers: Sequence[str], sides: str, rows: Iterable[Sequence[str]]) -> "Table":
        widths = (max(map(cell_width, column)) for column in zip(headers, *rows, strict=True))
        return cls(tuple(headers), sides, tuple(widths))

    def header(self, style: TextStyle) -> str:
        return style.styled(self.line(self.headers), "bold")

    def line(self, cells: Sequence[str]) -> str:
        return "  ".join(map(padded, cells, self.widths, self.sides)).rstrip()


def table_lines(style: TextStyle, headers: Sequence[str], sides: str, rows: Sequence[Sequence[str]]) -> list[str]:
    table = Table.fitting(headers, sides, rows)
    return [table.header(style), *map(table.line, rows)]


def as_bytes(lines: Iterable[str]) -> bytes:
    return "".join([line + "\n" for line in lines]).encode()
