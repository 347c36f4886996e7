"""This module defines the options of `trust`."""

import os
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter, methodcaller
from typing import Annotated, ClassVar

from nearalign.cli.options import Text, argument, option, switch
from nearalign.cli.options.output import FASTA_SUFFIXES, STOCKHOLM_SUFFIXES, OutputOptions, format_option
from nearalign.cli.options.pairs import AlphabetOption, GeneticCodeOption, WorkOptions
from nearalign.cli.options.plots import check_plot
from nearalign.cli.options.scoring import MODEL_HELP
from nearalign.core.numbers import read_share
from nearalign.core.workspace import Workspace
from nearalign.errors import InputError
from nearalign.inputs.prepare_alignment import PreparedAlignment, prepare_alignment
from nearalign.output.multiple_alignments import FilteredFasta, FilteredPhylip, FilteredStockholm
from nearalign.output.tables import TableLayout, TableWriter
from nearalign.output.text.trust import TrustReport
from nearalign.output.writer import Writer
from nearalign.results.columns import Columns
from nearalign.results.filtering import Thresholds
from nearalign.results.trust import FilteredColumn, TrustedColumn, TrustedRow, TrustResult
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.settings import Choices

_DEFAULT_THRESHOLD = Fraction(19, 20)
_SECTION = "Doubtful columns"
_ALIGNMENT_HELP = (
    "ALIGNMENT is aligned FASTA, A3M, Clustal, Stockholm, PHYLIP, NEXUS or MSF, and can be compressed. Write - for "
    "standard input."
)
_PRESET_HELP = (
    "The scoring scheme for the pairs of rows. The default is gonnet for proteins, and blastn for nucleotides. Use "
    "codons for coding sequences, and esm2 for distant proteins."
)
_MIN_PROBABILITY_HELP = (
    "Trust a column that has at least this probability. With -o FILE, write the alignment without the other columns. "
    "In text, the default is 0.95."
)
_MASK_HELP = "Write the alignment with N or X for the letters of each column whose probability is under P."
_PER_SEQUENCE_HELP = "Give a probability for each row, instead of each column."
_TABLE_HELP = "Also write the table of the columns to this file, as TSV. With a threshold, it says which were kept."
_PLOT_HELP = "Also draw the probabilities along the alignment, as .png, .svg or .pdf."


@dataclass(frozen=True)
class AlignmentOptions:
    alignment: Annotated[list[str] | None, argument("ALIGNMENT", _ALIGNMENT_HELP)] = None
    preset: Annotated[Text, option("Sequences", "--preset", "NAME|FILE", _PRESET_HELP)] = None
    alphabet: AlphabetOption = None
    genetic_code: GeneticCodeOption = None
    model: Annotated[Text, option("Sequences", "--model", "NAME|FOLDER", MODEL_HELP)] = None

    def prepare(self, work: WorkOptions) -> PreparedAlignment:
        if not self.alignment:
            raise InputError("no alignment is given; name its file")
        if len(self.alignment) > 1:
            raise InputError(f"{len(self.alignment):,} files are given; trust takes one alignment at a time")
        choices = Choices(
            bands=OPTIMAL_ONLY,
            scheme=self.preset,
            alphabet=self.alphabet,
            genetic_code=self.genetic_code,
            model=self.model,
            max_memory=work.max_memory,
            cores=work.cores,
            workspace=Workspace(),
        )
        return prepare_alignment(self.alignment[0], choices)


@dataclass(frozen=True)
class TrustOutputOptions(OutputOptions):
    other_formats: ClassVar = {"fasta": FASTA_SUFFIXES, "phylip": (".phy", ".phylip"), "stockholm": STOCKHOLM_SUFFIXES}

    format: Annotated[Text, format_option(*other_formats)] = None


@dataclass(frozen=True)
class TrustOptions:
    min_probability: Annotated[Text, option(_SECTION, "--min-probability", "P", _MIN_PROBABILITY_HELP)] = None
    mask: Annotated[Text, option(_SECTION, "--mask", "P", _MASK_HELP)] = None
    per_sequence: Annotated[bool, switch(_SECTION, "--per-sequence", _PER_SEQUENCE_HELP)] = False
    table: Annotated[Text, option("Output", "--table", "FILE", _TABLE_HELP)] = None
    plot: Annotated[Text, option("Output", "--plot", "FILE", _PLOT_HELP)] = None
    full: Annotated[bool, switch("Output", "--full", "In text, draw every doubtful stretch, with every row.")] = False

    @property
    def has_a_threshold(self) -> bool:
        return self.min_probability is not None or self.mask is not None

    @property
    def thresholds(self) -> Thresholds:
        return Thresholds(
            min_probability=read_share(
                0 if self.min_probability is None else self.min_probability, "--min-probability"
            ),
            mask=read_share(0 if self.mask is None else self.mask, "--mask"),
        )

    @property
    def threshold(self) -> Fraction:
        """Return the probability from which a column keeps its letters."""
        return max(self.thresholds) if self.has_a_threshold else _DEFAULT_THRESHOLD

    def format_name(self, output: TrustOutputOptions) -> str:
        """Check the options, and return the format. It is an alignment if a threshold is to be put to use."""
        is_filtered = self.mask is not None or (self.min_probability is not None and output.output is not None)
        name = output.format_name(default="fasta" if is_filtered and not self.per_sequence else "text")
        if name in output.other_formats and self.per_sequence:
            raise InputError(f"--per-sequence gives a table, and the format is {name}; use text, tsv or jsonl")
        if name in ("fasta", "phylip") and not self.has_a_threshold:
            raise InputError(f"{name} is for the filtered alignment; add --min-probability P or --mask P")
        check_plot(self.plot, output.file)
        if self.table is not None:
            _check_the_file_of_the_table(self.table, output.file, self.plot)
        return name

    def writer(self, format_name: str, output: TrustOutputOptions) -> Writer[TrustResult]:
        def table(layout: TableLayout) -> TableWriter:
            if self.per_sequence:
                return TableWriter(Columns(TrustedRow, of_a_pair=False), layout, attrgetter("per_sequence"))
            return self.table_of_columns(layout)

        thresholds = self.thresholds
        return output.writer(
            format_name,
            None,
            table,
            text=lambda: TrustReport(output.style, self.threshold, lists_rows=self.per_sequence, shows_all=self.full),
            fasta=lambda: FilteredFasta(thresholds),
            phylip=lambda: FilteredPhylip(thresholds),
            stockholm=lambda: FilteredStockholm(thresholds),
        )

    def table_of_columns(self, layout: TableLayout) -> TableWriter:
        if not self.has_a_threshold:
            return TableWriter(Columns(TrustedColumn, of_a_pair=False), layout, attrgetter("columns"))
        rows_of = methodcaller("filtered_columns", self.threshold)
        return TableWriter(Columns(FilteredColumn, of_a_pair=False), layout, rows_of)


def _check_the_file_of_the_table(table: str, *other_files: Text) -> None:
    if table == "-":
        raise InputError("--table needs a file; for a table on standard output, use --format tsv")
    if any(os.path.realpath(table) == os.path.realpath(other) for other in other_files if other is not None):
        raise InputError(f"--table names {table}, and so does -o or --plot; give each its own file")
