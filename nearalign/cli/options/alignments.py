"""The formats of the commands that list alignments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, ClassVar, TypeVar

from nearalign.analysis.places import MappingListing
from nearalign.analysis.screening import Question
from nearalign.cli.execute import execute, survey
from nearalign.cli.options import Text
from nearalign.cli.options.output import FASTA_SUFFIXES, OutputOptions, format_option
from nearalign.cli.options.pairs import PairOptions
from nearalign.core.spilled import SpilledDict
from nearalign.inputs.prepare import Workload
from nearalign.output.fasta import FastaWriter
from nearalign.output.paf import PafWriter
from nearalign.output.sam import SamWriter
from nearalign.output.tables import TableLayout
from nearalign.output.writer import Writer
from nearalign.results.alignments import ListingPage
from nearalign.results.places import ReadPlaces
from nearalign.scoring.mapping_quality import QualityScale

Page = TypeVar("Page", bound=ListingPage)

_MAPPING_WRITERS = {"sam": SamWriter, "paf": PafWriter}


@dataclass(frozen=True)
class AlignmentOutputOptions(OutputOptions):
    other_formats: ClassVar = {"fasta": FASTA_SUFFIXES, "sam": (".sam",), "paf": (".paf",)}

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
        """Executes the question with the format's writer, and returns the exit status."""
        writer: Writer[Page]
        preface = None
        if format_name in _MAPPING_WRITERS:
            settings = workload.settings
            writer_class = _MAPPING_WRITERS[format_name]
            listing = MappingListing(
                question=question,
                scale=QualityScale(settings.scheme, settings.costs),
                records_need_a_pair=writer_class.records_need_a_pair(settings),
                starts_with_rank_1=starts_with_rank_1,
                filters_rows=filters_rows and settings.filters is not None,
            )
            places = None
            if not workload.pairing.has_each_b_once:
                places = _places_of_reads(listing, workload, inputs)
            elif workload.has_strands_by_turns:
                preface = listing.places_on_both_strands
            writer = writer_class(workload, places, listing.scale)
            question = listing
        else:
            writer = self.writer(
                format_name, workload, table, text=lambda: text, fasta=lambda: FastaWriter(numbered_by)
            )
        return execute(question, workload, writer, inputs, self, filters_rows=filters_rows, preface=preface)


def _places_of_reads(listing: MappingListing[Page], workload: Workload, inputs: PairOptions) -> SpilledDict[ReadPlaces]:
    """With several references, a read's pairs lie far apart in the output, so they are compared beforehand."""
    places: SpilledDict[ReadPlaces] = SpilledDict()
    with survey(listing.candidate, workload, inputs, "pairs scored") as answers:
        for pair, candidate in answers:
            of_the_read = places.get(pair.b.name) or ReadPlaces()
            of_the_read.add(pair.a.name, candidate)
            places[pair.b.name] = of_the_read
    return places
