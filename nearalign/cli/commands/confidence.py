"""This module defines the command `nearalign confidence`."""

from dataclasses import dataclass
from operator import methodcaller
from typing import TYPE_CHECKING, Annotated, ClassVar

from nearalign.analysis.confidence import MeasureConfidence
from nearalign.cli.execute import execute
from nearalign.cli.options import Text, option, switch
from nearalign.cli.options.columns import SECTION, ColumnOptions
from nearalign.cli.options.output import FASTA_SUFFIXES, STOCKHOLM_SUFFIXES, OutputOptions, format_option
from nearalign.cli.options.pairs import KnownOptions, PairOptions
from nearalign.cli.options.plots import with_plot
from nearalign.cli.options.scoring import PenaltyOptions, TemperatureOption
from nearalign.core.numbers import read_share
from nearalign.errors import InputError
from nearalign.output.fasta import JudgedFastaWriter
from nearalign.output.stockholm import StockholmWriter
from nearalign.output.tables import TableLayout, TableWriter
from nearalign.output.text.confidence import ConfidenceReport
from nearalign.output.text.partners import PartnersReport
from nearalign.output.writer import Writer
from nearalign.results.confidence import LIKELY_REGION_COLUMNS, ConfidenceResult
from nearalign.results.numbered import NUMBERED_CONFIDENCE_COLUMNS
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.temperature import choose_temperature

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ConfidenceOutputOptions(OutputOptions):
    other_formats: ClassVar = {"fasta": FASTA_SUFFIXES, "stockholm": STOCKHOLM_SUFFIXES}

    format: Annotated[Text, format_option(*other_formats)] = None


_CONSENSUS_HELP = "Show the alignment that is expected to have the most right pairs, not the one with the best score."

_MASK_HELP = (
    "Write the alignment as FASTA, with N or X in the columns whose probability is under P. With --preset codons, it "
    "is an alignment of whole codons, as PAML needs."
)

Mask = Annotated[Text, option(SECTION, "--mask", "P", _MASK_HELP)]
Consensus = Annotated[bool, switch(SECTION, "--consensus", _CONSENSUS_HELP)]
MinProbability = Annotated[
    str, option(SECTION, "--min-probability", "P", "Trust a column that has at least this probability. Default: 0.95.")
]


def confidence(
    inputs: PairOptions,
    known: KnownOptions,
    penalties: PenaltyOptions,
    asked: ColumnOptions,
    output: ConfidenceOutputOptions,
    consensus: Consensus = False,
    min_probability: MinProbability = "0.95",
    mask: Mask = None,
    temperature: TemperatureOption = None,
) -> int:
    """Give each column of the best alignment its chance of being right.

    The probabilities come from all alignments, each weighted by its score. For distant proteins, add --preset esm2
    --consensus. If you cannot install PyTorch, add --preset gonnet --consensus.

    \b
    Examples:
      nearalign confidence data/chicken_beta.fa data/chicken_alpha.fa
      nearalign confidence data/chicken_known.fa --consensus -o out.sto
      nearalign confidence data/protein_a.fa data/protein_b.fa --at 25
      nearalign confidence --known data/chicken_known.fa --plot out.png
    """
    format_name = asked.format_name(output, default="text" if mask is None else "fasta")
    if mask is not None and format_name != "fasta":
        raise InputError("--mask writes an alignment; use it with --format fasta, and without a table's options")
    mask_under = None if mask is None else read_share(mask, "--mask")
    threshold = read_share(min_probability, "--min-probability")
    at = asked.read_at()
    if known.known and consensus:
        raise InputError("--known and --consensus both choose the columns; give only one of them")
    workload = inputs.prepare(OPTIMAL_ONLY, penalties.read(), known)
    chosen_temperature = choose_temperature(temperature, workload.settings.scheme, workload.settings.costs)

    def table(layout: TableLayout) -> TableWriter:
        if asked.regions:
            return TableWriter(LIKELY_REGION_COLUMNS, layout, rows_of=methodcaller("regions", threshold))
        return asked.table_of_columns(NUMBERED_CONFIDENCE_COLUMNS, layout, methodcaller("cells"), bool(known.known))

    def draw(results: list[ConfidenceResult]) -> "Figure":
        from nearalign.output.plots.columns import draw_confidence

        return draw_confidence(results[0], None, threshold, asked.read_plot_range())

    report: Writer[ConfidenceResult]
    if at is None:
        report = ConfidenceReport(output.style, threshold, lists_regions=asked.regions, folds=not asked.full)
    else:
        report = PartnersReport(output.style, has_many_pairs=workload.size > 1)
    writer = output.writer(
        format_name,
        workload,
        table,
        text=lambda: report,
        fasta=lambda: JudgedFastaWriter(mask_under),
        stockholm=lambda: StockholmWriter(workload),
    )
    question = MeasureConfidence(
        chosen_temperature, of_consensus=consensus, shows_pairs=asked.all_cells or bool(asked.plot), at=at
    )
    with with_plot(writer, asked.plot, workload, draw) as writer:
        return execute(question, workload, writer, inputs, output)
