"""This module defines the columns of one alignment, each with how far the band agrees."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import excerpt, flag
from nearalign.core.numbers import Number, number_text, read_number, read_share
from nearalign.errors import InputError
from nearalign.results.columns import Columns, Position, Share
from nearalign.results.pair import PairResult
from nearalign.results.runs import trusted_runs

_DEFAULT_MIN_SUPPORT = "0.95"


class Column(NamedTuple):
    """It holds a column of an alignment, and how far the band agrees with it.

    Attributes
    ----------
    column : int or None
        Its number in the alignment, from 1. It is None for a pair of letters that the alignment does not make.
    pos_a, pos_b : int or None
        The positions of its letters, from 1, or None for a gap.
    letter_a, letter_b : str
        Its letters, or - for a gap.
    support : Fraction
        The share of the band's alignments that pair these letters, or set this letter against a gap.
    margin : Fraction or None
        The least excess of an alignment that does not, or None if the whole band agrees.
    """

    column: Position
    pos_a: Position
    pos_b: Position
    letter_a: str
    letter_b: str
    support: Share
    margin: Fraction | None


class Region(NamedTuple):
    """It is a run of well-supported columns.

    Attributes
    ----------
    start_column, end_column : int
        Its first and last column.
    start_a, end_a, start_b, end_b : int or None
        Its stretch of each sequence, or None where it has only gaps.
    min_support : Fraction
        The least support of its columns.
    min_margin : Fraction or None
        Their least margin, or None if the whole band agrees with all of them.
    """

    start_column: int
    end_column: int
    start_a: int | None
    end_a: int | None
    start_b: int | None
    end_b: int | None
    min_support: Share
    min_margin: Fraction | None


@dataclass(frozen=True)
class Stability:
    """It says what makes a column stable."""

    min_support: Fraction
    min_margin: Fraction = Fraction(0)

    @classmethod
    def read(cls, min_support: Number | None, min_margin: Number | None) -> "Stability":
        """A margin given alone takes the place of the default support."""
        if min_support is None:
            min_support = _DEFAULT_MIN_SUPPORT if min_margin is None else 0
        support = read_share(min_support, flag("min_support"))
        margin = read_number(min_margin or 0, flag("min_margin"))
        if margin < 0:
            raise InputError(f"{flag('min_margin')} is {excerpt(min_margin)}; a margin is never negative")
        return cls(support, margin)

    def check(self, edge: Fraction) -> None:
        """`edge` is the least excess outside the band. An empty margin is known to reach that far, and no further."""
        if self.min_margin > edge:
            band = flag("within", number_text(self.min_margin))
            raise InputError(f"to tell which columns have that margin, more alignments are needed; use {band} or more")

    def holds_for(self, column: Column) -> bool:
        return column.support >= self.min_support and (column.margin is None or column.margin >= self.min_margin)


class SupportedCells(NamedTuple):
    """It holds every pair of letters that has any support, and their positions in the letters as they are aligned."""

    rows: list[Column]
    positions_a: Sequence[int]
    positions_b: Sequence[int]


@dataclass(slots=True)
class SupportResult(PairResult[Column]):
    """`rows` are the columns of `known` if there is one, and else of `best`. The band holds `total` alignments."""

    best: BareAlignment
    known: BareAlignment | None
    total: int
    edge: Fraction  # the least excess outside the band
    cells: SupportedCells | None = None  # if they were asked for
    partners: Sequence[list[Column]] = ()  # for each letter that --at asks about
    known_columns: Sequence[int] = ()  # for each column of a known alignment, its number in the file

    @property
    def alignment(self) -> BareAlignment:
        return self.known or self.best

    def regions(self, stability: Stability) -> list[Region]:
        stability.check(self.edge)
        regions = []
        for run in trusted_runs(self.rows, stability.holds_for):
            supports = [column.support for column in run.columns]
            margins = [column.margin for column in run.columns if column.margin is not None]
            regions.append(Region(*run.extent, min_support=min(supports), min_margin=min(margins, default=None)))
        return regions


SUPPORT_COLUMNS = Columns(Column)
REGION_COLUMNS = Columns(Region)
