"""This module writes plain tables for the terminal."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from nearalign.output.text.style import TextStyle, cell_width

_BETWEEN = "  "


class Heading(NamedTuple):
    """It is a column of a table. It is never narrower than its title."""

    title: str
    is_right_aligned: bool
    width: int


def left(title: str, width: int = 0) -> Heading:
    return Heading(title, is_right_aligned=False, width=max(width, cell_width(title)))


def right(title: str, width: int = 0) -> Heading:
    return Heading(title, is_right_aligned=True, width=max(width, cell_width(title)))


class Table:
    """Widths are settled beforehand, so that rows can stream. A wider cell pushes the rest of its row along."""

    def __init__(self, headings: Sequence[Heading], rows_to_fit: Sequence[Sequence[str]] = ()) -> None:
        self._headings = []
        for index, heading in enumerate(headings):
            width = max([heading.width, *(cell_width(row[index]) for row in rows_to_fit)])
            self._headings.append(heading._replace(width=width))

    @property
    def width(self) -> int:
        return _width_of(self._headings)

    def start_of(self, title: str) -> int:
        """Return the width of all that comes before a column."""
        before = takewhile(lambda heading: heading.title != title, self._headings)
        return sum(heading.width + len(_BETWEEN) for heading in before)

    def header(self, style: TextStyle) -> str:
        return style.styled(self.line([heading.title for heading in self._headings]), "bold")

    def line(self, cells: Sequence[str], narrower_by: int = 0) -> str:
        """A line that must be narrower gives up the padding of its cells, from the right."""
        columns = list(zip(cells, self._headings, strict=True))
        paddings = [max(0, heading.width - cell_width(cell)) for cell, heading in columns]
        if not self._headings[-1].is_right_aligned:
            paddings[-1] = 0  # the line ends there
        if narrower_by:
            paddings = _reduced_from_the_right(paddings, narrower_by)
        padded = []
        for (cell, heading), padding in zip(columns, paddings, strict=True):
            spaces = " " * padding
            padded.append(spaces + cell if heading.is_right_aligned else cell + spaces)
        return _BETWEEN.join(padded).rstrip()


def _reduced_from_the_right(paddings: list[int], spaces: int) -> list[int]:
    reduced = []
    for padding in reversed(paddings):
        given_up = min(padding, spaces)
        spaces -= given_up
        reduced.append(padding - given_up)
    return reduced[::-1]


def table_lines(style: TextStyle, headings: Sequence[Heading], rows: Sequence[Sequence[str]]) -> list[str]:
    """Lay out a table whose rows are all at hand."""
    table = Table(headings, rows)
    return [table.header(style), *map(table.line, rows)]


def fit_to_width(
    width: int, headings: Sequence[Heading], optional: Sequence[str], full_widths: Mapping[str, int]
) -> list[Heading]:
    """Return the columns for which a line of this width has room.

    `optional` has the titles of those that may be left out, the most useful first. Any room that is left over goes to
    the columns in `full_widths`, in that order, whose cells are otherwise cut short.
    """
    by_title = {heading.title: heading for heading in headings}
    kept = {title: heading for title, heading in by_title.items() if title not in optional}
    for title in optional:
        if _width_of([*kept.values(), by_title[title]]) <= width:
            kept[title] = by_title[title]

    for title, full_width in full_widths.items():
        spare = width - _width_of(list(kept.values()))
        if title in kept and spare > 0:
            least_width = kept[title].width
            kept[title] = kept[title]._replace(width=max(least_width, min(full_width, least_width + spare)))
    return [kept[title] for title in by_title if title in kept]


def _width_of(headings: Sequence[Heading]) -> int:
    return sum(heading.width + len(_BETWEEN) for heading in headings) - len(_BETWEEN)
