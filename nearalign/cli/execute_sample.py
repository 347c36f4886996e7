"""This module runs `variants` on a prepared sample: it calls the reads, counts them, and writes the result."""

from typing import TYPE_CHECKING, Any

from nearalign.analysis.variants.notes import HiddenByATable
from nearalign.analysis.variants.sample_tally import Requests
from nearalign.cli.destination import open_destination
from nearalign.cli.monitor import Work, current_console, monitoring
from nearalign.cli.options.output import OutputOptions
from nearalign.cli.options.pairs import WorkOptions
from nearalign.cli.options.plots import plot_file
from nearalign.cli.options.variants import ReportOptions
from nearalign.inputs.prepare_sample import Sample, UnusableReads
from nearalign.library.sample_results import sample_results
from nearalign.output.plots import drawing
from nearalign.output.writer import Writer
from nearalign.results.samples import SampleResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUICKER_MODE = "if the two start and end together, --mode global --preset blastn is quicker"


def execute_sample(
    sample: Sample,
    writer: Writer[Any],
    format_name: str,
    asked: ReportOptions,
    work: WorkOptions,
    output: OutputOptions,
) -> int:
    """Write what was asked for, and return the exit status. A writer that `gathers` gets a list of all the results."""
    writer.outlasts_reader = asked.plot is not None
    unusable = UnusableReads()
    input_files = sample.workload.input_files
    hidden = HiddenByATable(sample, has_alleles=asked.alleles, is_the_summary=asked.summary)
    with plot_file(asked.plot, input_files) as save, open_destination(output.file, input_files, writer) as destination:

        def write(result: object) -> None:
            for piece in writer.part(result):
                destination.write(piece)

        requests = Requests(
            alleles=asked.alleles,
            vcf=format_name == "vcf",
            effects=format_name == "text" or asked.plot is not None or sample.annotation.was_asked_for,
            keeps_results=writer.gathers or asked.plot is not None,
            take_reads=write if asked.per_read else None,
        )
        kept = []
        with (
            monitoring(_work_of(sample, work), destination.keep_up) as monitor,
            work.start(len(sample.reads)) as workers,
        ):
            for result in sample_results(sample, requests, workers, unusable, monitor.count_tasks):
                if not asked.per_read and not writer.gathers:
                    write(result)
                hidden.add(result)
                if requests.keeps_results:
                    kept.append(result)
        if writer.gathers:
            write(kept)
        destination.flush()
        if format_name != "text":
            hidden.note()
        if asked.plot and any(result.references_with_reads for result in kept):
            save(_figure(kept))
    errors = sample.problems(unusable)
    for error in errors:
        current_console().error(error)
    return 1 if errors else 0


def _work_of(sample: Sample, options: WorkOptions) -> Work:
    read_count = len(sample.reads)
    is_one_straight_pair = read_count == 1 and not sample.settings.circular and not sample.has_assemblies
    return Work(
        task_count=read_count if read_count > 1 else None,
        nouns=sample.nouns,
        has_one_core=options.cores == 1 and not options.scheduler,
        remedy=_QUICKER_MODE if is_one_straight_pair and sample.settings.ends.mode != "global" else None,
    )


def _figure(results: list[SampleResult]) -> "Figure":
    with drawing():
        from nearalign.output.plots.variants import draw_variants

        return draw_variants(results, title=None)
