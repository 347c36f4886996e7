"""Plain tables for the terminal."""

from collections.abc import Sequence
from typing import NamedTuple

from nearalign.output.text.style import TextStyle, cell_width

_BETWEEN = "  "


class Heading(NamedTuple):
    """A column of a table. It is as wide as its title, or as `width` if that is more."""

    title: str
    is_right_aligned: bool
    width: int


def left(title: str, width: int = 0) -> Heading:
    return Heading(title, is_right_aligned=False, width=width)


def right(title: str, width: int = 0) -> Heading:
    return Heading(title, is_right_aligned=True, width=width)


class Table:
    """Widths are settled beforehand, so that rows can stream. A wider cell pushes the rest of its row along."""

    def __init__(self, headings: Sequence[Heading], rows_to_fit: Sequence[Sequence[str]] = ()) -> None:
        self._headings = []
        for index, heading in enumerate(headings):
            cells = [heading.title, *(row[index] for row in rows_to_fit)]
            width = max(heading.width, *map(cell_width, cells))
            self._headings.append(heading._replace(width=width))

    @property
    def width(self) -> int:
        return sum(heading.width + len(_BETWEEN) for heading in self._headings) - len(_BETWEEN)

    def header(self, style: TextStyle) -> str:
        return style.styled(self.line([heading.title for heading in self._headings]), "bold")

    def line(self, cells: Sequence[str]) -> str:
        padded = []
        for cell, heading in zip(cells, self._headings, strict=True):
            spaces = " " * (heading.width - cell_width(cell))
            padded.append(spaces + cell if heading.is_right_aligned else cell + spaces)
        return _BETWEEN.join(padded).rstrip()


def table_lines(style: TextStyle, headings: Sequence[Heading], rows: Sequence[Sequence[str]]) -> list[str]:
    """For rows that are all at hand."""
    table = Table(headings, rows)
    return [table.header(style), *map(table.line, rows)]
