"""This module defines the options of the commands that judge the columns of one alignment."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, Any

from nearalign.cli.options import Text, option, switch
from nearalign.cli.options.output import TABLE_FORMATS, FullOption, OutputOptions
from nearalign.cli.options.plots import PlotOption, check_plot
from nearalign.core.pair import Stretch
from nearalign.core.values import read_positions
from nearalign.errors import InputError
from nearalign.inputs.letters_asked import LettersAsked
from nearalign.output.tables import TableLayout, TableWriter, names_in
from nearalign.results.columns import Columns
from nearalign.results.numbered import NUMBERS, numbered

SECTION = "What to report"

_REGIONS_HELP = "List the runs of trusted columns, as TSV."
_ALL_CELLS_HELP = "List every likely pair of letters as TSV, also those that the alignment does not make."
_AT_HELP = (
    "Give the likely partners of these letters of a, such as 57 or 57,102,190..195. A structure takes its own residue "
    "numbers, such as 184A."
)


@dataclass(frozen=True)
class ColumnOptions:
    regions: Annotated[bool, switch(SECTION, "--regions", _REGIONS_HELP)] = False
    all_cells: Annotated[bool, switch(SECTION, "--all-cells", _ALL_CELLS_HELP)] = False
    at: Annotated[list[str] | None, option(SECTION, "--at", "LIST", _AT_HELP)] = None
    plot: PlotOption = None
    plot_range: Annotated[Text, option("Output", "--plot-range", "FROM..TO", "Draw only these positions of a.")] = None
    full: FullOption = False

    def format_name(self, output: OutputOptions, default: str = "text") -> str:
        """Return the format's name, and check these options before any work."""
        check_plot(self.plot, output.file)
        if self.plot_range is not None and self.plot is None:
            raise InputError("--plot-range is for a picture; add --plot FILE")
        self.read_plot_range()
        if self.regions and self.all_cells:
            raise InputError("--regions and --all-cells are different tables; give only one of them")
        if self.at and self.regions:
            raise InputError("--regions and --at are different tables; give only one of them")

        name = output.format_name(default="tsv" if self.regions or self.all_cells else default)
        if self.at and name not in ("text", *TABLE_FORMATS):
            raise InputError("--at is a table; use it with --format text, tsv or jsonl")
        if self.all_cells and not self.at and name not in TABLE_FORMATS:
            raise InputError("--all-cells is a table; use it with --format tsv or jsonl")
        if self.regions and name not in ("text", *TABLE_FORMATS):
            raise InputError("--regions is a table; use it with --format tsv or jsonl")
        return name

    def read_at(self) -> LettersAsked | None:
        return LettersAsked.read(self.at) if self.at else None

    def table_of_columns(
        self, columns: Columns, layout: TableLayout, cells_of: Callable[[Any], Sequence[Any]], has_known: bool
    ) -> TableWriter:
        """Return the writer for the columns of the alignment, or for the cells or the partners that are asked for."""
        rows_of: Callable[[Any], Sequence[Any]]
        if self.at:
            rows_of = _partners_of
        elif self.all_cells:
            rows_of = cells_of
        else:
            rows_of = attrgetter("rows")
        named = set(names_in(layout.wanted or ""))
        if "known_column" in named and not has_known:
            raise InputError("--columns has known_column, which is for a known alignment; add --known FILE")
        if named.intersection(NUMBERS):
            rows_of = functools.partial(_numbered_rows, columns.row_type, rows_of)
        return TableWriter(columns, layout, rows_of)

    def read_plot_range(self) -> Stretch | None:
        return None if self.plot_range is None else read_positions(self.plot_range, "--plot-range")


def _partners_of(result: Any) -> Sequence[Any]:
    return [row for of_one_letter in result.partners for row in of_one_letter]


def _numbered_rows(row_type: type[Any], rows_of: Callable[[Any], Sequence[Any]], result: Any) -> Sequence[Any]:
    return numbered(row_type, rows_of(result), result)
