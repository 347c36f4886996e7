"""This module defines the options of the commands that judge the columns of one alignment."""

from dataclasses import dataclass
from typing import Annotated

from nearalign.cli.options import Text, option, switch
from nearalign.cli.options.output import TABLE_FORMATS, FullOption, OutputOptions
from nearalign.cli.options.plots import PlotOption, check_plot
from nearalign.core.pair import Stretch
from nearalign.core.values import read_positions
from nearalign.errors import InputError

SECTION = "What to report"

_REGIONS_HELP = "List the runs of trusted columns, as TSV."
_ALL_CELLS_HELP = "List every likely pair of letters as TSV, also those that the alignment does not make."


@dataclass(frozen=True)
class ColumnOptions:
    regions: Annotated[bool, switch(SECTION, "--regions", _REGIONS_HELP)] = False
    all_cells: Annotated[bool, switch(SECTION, "--all-cells", _ALL_CELLS_HELP)] = False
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

        name = output.format_name(default="tsv" if self.regions or self.all_cells else default)
        if self.all_cells and name not in TABLE_FORMATS:
            raise InputError("--all-cells is a table; use it with --format tsv or jsonl")
        if self.regions and name not in ("text", *TABLE_FORMATS):
            raise InputError("--regions is a table; use it with --format tsv or jsonl")
        return name

    def read_plot_range(self) -> Stretch | None:
        return None if self.plot_range is None else read_positions(self.plot_range, "--plot-range")
