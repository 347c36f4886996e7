"""This module defines the formats of the commands that list alignments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, ClassVar, TypeVar

from nearalign.analysis.screening import Question
from nearalign.cli.execute import execute
from nearalign.cli.options import Text
from nearalign.cli.options.output import FASTA_SUFFIXES, OutputOptions, format_option
from nearalign.cli.options.pairs import PairOptions
from nearalign.inputs.workload import Workload
from nearalign.output.fasta import FastaWriter
from nearalign.output.tables import TableLayout
from nearalign.output.writer import Writer
from nearalign.results.alignments import ListingPage

Page = TypeVar("Page", bound=ListingPage)


@dataclass(frozen=True)
class AlignmentOutputOptions(OutputOptions):
    other_formats: ClassVar = {"fasta": FASTA_SUFFIXES, "sam": (".sam", ".bam"), "paf": (".paf",)}

    format: Annotated[Text, format_option(*other_formats)] = None

    def list_alignments(
        self,
        format_name: str,
        question: Question[Page],
        workload: Workload,
        inputs: PairOptions,
        *,
        table: Callable[[TableLayout], Writer[Page]],
        text: Writer[Page],
        numbered_by: str,
        starts_with_rank_1: bool = True,
        filters_rows: bool = False,
    ) -> int:
        """Execute the question with the format's writer, and return the exit status."""
        if format_name in ("sam", "paf"):
            # Imported here, since the other formats start sooner without it.
            from nearalign.cli.mapping import execute_mapping

            return execute_mapping(
                format_name,
                question,
                workload,
                inputs,
                self,
                starts_with_rank_1=starts_with_rank_1,
                filters_rows=filters_rows,
            )
        writer = self.writer(format_name, workload, table, text=lambda: text, fasta=lambda: FastaWriter(numbered_by))
        return execute(question, workload, writer, inputs, self, filters_rows=filters_rows)
