"""This module takes a prepared sample to its results. The command `variants` takes it too."""

from collections.abc import Callable, Iterator

from nearalign.analysis.assemblies.calling import CallAssemblies
from nearalign.analysis.assemblies.tally import tally_assemblies
from nearalign.analysis.variants.calling import CallReads
from nearalign.analysis.variants.sample_tally import Requests, tally_sample
from nearalign.batch.chunks import Job
from nearalign.batch.reads import run_on_reads
from nearalign.batch.workers import Workers
from nearalign.inputs.prepare_sample import Sample, UnusableReads
from nearalign.results.samples import SampleResult
from nearalign.results.variants import Call, Called


def sample_results(
    sample: Sample,
    requests: Requests,
    workers: Workers | None,
    unusable: UnusableReads,
    count_the_done: Callable[[int], None] | None = None,
) -> Iterator[SampleResult]:
    """Yield one result for all the reads, or one for each assembly, in the order of the input.

    The reads that cannot be used are counted in `unusable`.
    """

    def called_by(job: Job[list[str], list[Call]]) -> Iterator[Called[Call]]:
        done = 0
        batches = sample.batches(unusable)
        for names, calls in run_on_reads(job, sample.settings, batches, workers, sample.bytes_to_remember):
            done += len(calls)
            if count_the_done:
                count_the_done(done)
            yield Called(names, calls)

    if sample.has_assemblies:
        yield from tally_assemblies(sample, called_by(CallAssemblies(sample.references)), requests)
    else:
        yield tally_sample(sample, called_by(CallReads(sample.references)), requests)
