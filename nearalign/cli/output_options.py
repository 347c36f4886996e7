"""The options that choose a format and the files to write."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

from nearalign.basics.exact import excerpt
from nearalign.cli.console import console, has_colour, terminal_width
from nearalign.cli.options import Text, option
from nearalign.cli.results import Results, open_results
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pairs
from nearalign.output.files import whole_file, write_all, writing
from nearalign.output.plots import PLOT_FORMATS, render, require_matplotlib
from nearalign.output.rows import RowFormat
from nearalign.output.terminal import TextStyle

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Form: TypeAlias = TextStyle | RowFormat
Plot: TypeAlias = Annotated[
    Text, option("Output", "--plot", "FILE", "Also draw the result for one pair, as .png, .svg or .pdf.")
]

_FORMATS_BY_SUFFIX = {
    **dict.fromkeys((".tsv", ".tab"), "tsv"),
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **dict.fromkeys((".fa", ".fasta", ".afa", ".fas", ".fna", ".faa"), "fasta"),
}
# Writing text under one of these names would mislead whatever opens it.
_FIXES_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".xlsx", ".xls"), "name it .tsv, which spreadsheets open too"),
    **dict.fromkeys((".gz", ".bz2", ".xz", ".zst", ".zip"), "pipe the output into the compressor"),
    **dict.fromkeys((".png", ".svg", ".pdf"), "use --plot with sweep or support for a picture"),
}


@dataclass(frozen=True)
class OutputOptions:
    format: Annotated[Text, option("Output", "--format -f", "WORD", "text (default), tsv or jsonl.")] = None
    output: Annotated[
        Text, option("Output", "--output -o", "FILE", "Write here. The suffix picks the format unless one is given.")
    ] = None
    columns: Annotated[
        Text, option("Output", "--columns", "LIST", "Pick and order the columns of TSV or JSON Lines.")
    ] = None
    quiet: Annotated[bool, option("Output", "--quiet -q", None, "No notes and no progress bar.")] = False

    @property
    def file(self) -> Text:
        return None if self.output == "-" else self.output

    def format_name(self, default: str = "text") -> str:
        if self.format is not None:
            return self.format.lower()
        suffix = Path(self.file or "").suffix.lower()
        if suffix in _FIXES_BY_SUFFIX:
            raise InputError(f"nearalign does not write {suffix} files with -o; {_FIXES_BY_SUFFIX[suffix]}")
        return _FORMATS_BY_SUFFIX.get(suffix, default if self.columns is None else "tsv")

    def form(self, columns: Sequence[str], default: str = "text") -> Form:
        name = self.format_name(default)
        if name in ("tsv", "jsonl"):
            return RowFormat.choose(name, columns, self.columns)
        if name != "text":
            raise InputError(f"the format is {excerpt(name)}; use text, tsv or jsonl (run also has fasta)")
        self.refuse_columns()
        on_stdout = self.file is None
        return TextStyle(terminal_width(1 if on_stdout else None), on_stdout and has_colour(1))

    def refuse_columns(self) -> None:
        if self.columns is not None:
            raise InputError("--columns is for tables; use it with --format tsv or jsonl")

    def open(self, form: Form | None, plot: Text = None) -> contextlib.AbstractContextManager[Results]:
        header = form.header() if isinstance(form, RowFormat) else b""
        return open_results(self.file, header, outlast_reader=plot is not None)

    def check_plot(self, plot: Text) -> None:
        """Before any work."""
        if plot is None:
            return
        if Path(plot).suffix.lower()[1:] not in PLOT_FORMATS:
            raise InputError(f"--plot is {excerpt(plot)}; end the name with .png, .svg or .pdf")
        if self.file is not None and os.path.realpath(self.file) == os.path.realpath(plot):
            raise InputError(f"-o and --plot both name {plot}; give each its own file")
        require_matplotlib()


@contextlib.contextmanager
def open_plot(plot: Text, pairs: Pairs) -> Iterator[Callable[["Figure"], None] | None]:
    """A function that saves the figure, if one is wanted. A path that cannot be written fails here, before the work."""
    if plot is None:
        yield None
        return
    if pairs.size > 1:
        raise InputError(f"--plot draws one pair, and there are {pairs.size:,}; pick one with --a-id and --b-id")
    with whole_file(plot, console().inputs) as stream:

        def save(figure: "Figure") -> None:
            picture = render(figure, Path(plot).suffix.lower()[1:])
            with writing(plot):
                write_all(stream, picture)

        yield save
