"""This module defines the options that choose a format and the file to write."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeAlias, TypeVar

from nearalign.cli.options import Text, choice, option, switch
from nearalign.cli.terminal import STANDARD_OUTPUT, text_style
from nearalign.core.feedback import excerpt, note
from nearalign.errors import InputError
from nearalign.inputs.workload import Workload
from nearalign.output.packing import check_that_it_can_hold
from nearalign.output.tables import TableLayout, names_in
from nearalign.output.text.style import TextStyle
from nearalign.output.writer import Writer
from nearalign.readers.compression import unpacked_name

Result = TypeVar("Result")

QuietOption: TypeAlias = Annotated[bool, switch("Output", "--quiet -q", "Show no notes and no progress bar.")]
FullOption: TypeAlias = Annotated[
    bool, switch("Output", "--full", "In text, show every pair and every column, and leave nothing out.")
]

TABLE_FORMATS = ("tsv", "jsonl")
FASTA_SUFFIXES = (".fa", ".fasta", ".afa", ".fas", ".fna", ".faa")
STOCKHOLM_SUFFIXES = (".sto", ".stk", ".sth", ".stockholm")
_SUFFIXES = {
    "tsv": (".tsv", ".tab"),
    "jsonl": (".jsonl", ".ndjson", ".json"),
    "fasta": FASTA_SUFFIXES,  # a command that lacks it refuses the name
}
# These got text in release 1.0, and still do.
_SUFFIXES_OF_OTHER_FORMATS = (
    *(".sam", ".paf", ".bed", ".vcf", ".gff", ".gff3", ".gtf", ".maf", ".psl", ".chain"),
    *(".sto", ".stk", ".stockholm", ".aln", ".clustal", ".phy", ".phylip", ".nex", ".nexus", ".msf", ".a2m", ".a3m"),
    *(".fq", ".fastq", ".gb", ".gbk", ".html", ".htm", ".xml", ".yaml"),
)
# These are never text, so they get that note even with --format.
_SUFFIXES_OF_BINARY_FORMATS = (".cram", ".parquet", ".xlsx", ".xls", ".zip", ".png", ".pdf")
# Writing text under one of these names would mislead whatever opens it.
_FIXES_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".xlsx", ".xls"), "name it .tsv, which spreadsheets open too"),
    ".zip": "name it .gz, .bz2, .xz or .zst to have it compressed",
    **dict.fromkeys(
        (".png", ".svg", ".pdf"), "use --plot with confidence, support, sweep, trust or variants for a picture"
    ),
}


def format_option(*other_formats: str) -> Any:
    return choice(
        "Output", "--format -f", ["text", *TABLE_FORMATS, *other_formats], "The format of the output. Default: text."
    )


@dataclass(frozen=True)
class OutputOptions:
    """A command with more formats has a subclass that names them and their suffixes."""

    other_formats: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    format: Annotated[Text, format_option()] = None
    output: Annotated[
        Text,
        option("Output", "--output -o", "FILE", "Write to this file. Without --format, its suffix picks the format."),
    ] = None
    columns: Annotated[
        Text, option("Output", "--columns", "LIST", "Pick and order the columns of TSV or JSON Lines.")
    ] = None
    quiet: QuietOption = False

    @property
    def file(self) -> Text:
        """None is standard output."""
        return None if self.output == "-" else self.output

    @property
    def style(self) -> TextStyle:
        return text_style(STANDARD_OUTPUT if self.file is None else None)

    def format_name(self, default: str = "text") -> str:
        name = self._format_of_suffix(default) if self.format is None else self.format.lower()
        if name not in self._formats:
            raise InputError(f"the format is {excerpt(name)}; this command has {', '.join(self._formats)}")
        if self.columns is not None and name not in TABLE_FORMATS:
            raise InputError("--columns is for tables; use it with --format tsv or jsonl")
        check_that_it_can_hold(self.file or "", name)
        if self._suffix in _SUFFIXES_OF_BINARY_FORMATS:
            self._note_that_the_suffix_misleads(name)
        return name

    def names_column(self, name: str) -> bool:
        return name in names_in(self.columns or "")

    def writer(
        self,
        format_name: str,
        workload: Workload | None,
        table: Callable[[TableLayout], Writer[Result]],
        **others: Callable[[], Writer[Result]],
    ) -> Writer[Result]:
        """`table` makes the writer for both TSV and JSON Lines, and `others` those for the formats that they name."""
        if format_name in others:
            return others[format_name]()
        has_strand = workload is not None and workload.settings.strand is not None
        return table(TableLayout(is_json=format_name == "jsonl", wanted=self.columns, has_strand=has_strand))

    @property
    def _formats(self) -> list[str]:
        return ["text", *TABLE_FORMATS, *self.other_formats]

    @property
    def _suffix(self) -> str:
        return unpacked_name(self.file or "").suffix.lower()

    def _format_of_suffix(self, default: str) -> str:
        suffix = self._suffix
        if suffix in _FIXES_BY_SUFFIX:
            raise InputError(f"nearalign does not write {suffix} files with -o; {_FIXES_BY_SUFFIX[suffix]}")
        for name, suffixes in {**_SUFFIXES, **self.other_formats}.items():
            if suffix in suffixes:
                return name
        name = default if self.columns is None else "tsv"
        if suffix in _SUFFIXES_OF_OTHER_FORMATS:
            self._note_that_the_suffix_misleads(name)
        return name

    def _note_that_the_suffix_misleads(self, format_name: str) -> None:
        suggested = self._suffix.removeprefix(".").upper()
        formats = ", ".join(self._formats)
        note(f"{self.file} will hold {format_name}, not {suggested}; this command writes {formats}")
