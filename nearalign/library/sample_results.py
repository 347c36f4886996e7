"""This module takes a prepared sample to its results. The command `variants` takes it too."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple, TypeAlias

from nearalign.analysis.assemblies.calling import CallAssemblies
from nearalign.analysis.assemblies.tally import tally_assemblies
from nearalign.analysis.variants.calling import CallReads
from nearalign.analysis.variants.fragments import Fragments
from nearalign.analysis.variants.sample_tally import Requests, Tallier
from nearalign.analysis.variants.traces import find_collapse
from nearalign.batch.chunks import Job
from nearalign.batch.reads import run_on_reads
from nearalign.batch.workers import Workers
from nearalign.core.records import Record
from nearalign.inputs.prepare_sample import Sample, UnusableReads
from nearalign.inputs.read_sets import ReadSet
from nearalign.results.samples import Collapse, SampleResult
from nearalign.results.variants import AssemblyCall, Call, Called, ReadCall


class _Reads(NamedTuple):
    """It holds a batch, with the index of its read set."""

    read_set: int
    records: list[Record]


_CalledBatches: TypeAlias = Iterator[tuple[list[Record], list[Call]]]


def sample_results(
    sample: Sample,
    requests: Requests,
    workers: Workers | None,
    unusable: UnusableReads,
    count_the_done: Callable[[int], None] = lambda done: None,
) -> Iterator[SampleResult]:
    """Yield one result for all the reads, or one for each file or assembly, in the order of the input.

    The reads that cannot be used are counted in `unusable`. A sample that could not be read has no result.
    """
    read_sets = [read_set for read_set in sample.read_sets if read_set.problem is None]

    def to_align() -> Iterator[tuple[_Reads, list[str]]]:
        for index, read_set in enumerate(read_sets):
            if not read_set.reads:
                yield _Reads(index, []), []  # so that it has its turn too
            for batch in sample.batches(read_set, unusable):
                yield _Reads(index, batch), sample.letters_of(batch)

    def called_by(job: Job[list[str], list[Call]]) -> Iterator[tuple[ReadSet, _CalledBatches[Call]]]:
        """All the samples go through one run, so a read that several have is aligned once."""
        called = run_on_reads(job, sample.settings, to_align(), workers, sample.bytes_to_remember)
        for index, batches in groupby(_counted(called, count_the_done), lambda batch: batch[0].read_set):
            yield read_sets[index], ((reads.records, calls) for reads, calls in batches if calls)

    tallier = Tallier(sample, requests)
    if sample.has_assemblies:
        for read_set, assemblies in called_by(CallAssemblies(sample.references)):
            yield from tally_assemblies(tallier, _named_assemblies(sample, read_set, assemblies))
    else:
        for read_set, reads in called_by(CallReads(sample.references)):
            yield _result_of_reads(tallier, read_set, reads)


def _counted(
    batches: Iterable[tuple[_Reads, list[Call]]], count_the_done: Callable[[int], None]
) -> Iterator[tuple[_Reads, list[Call]]]:
    done = 0
    for reads, calls in batches:
        done += len(calls)
        count_the_done(done)
        yield reads, calls


def _named_assemblies(
    sample: Sample, read_set: ReadSet, batches: _CalledBatches[AssemblyCall]
) -> Iterator[Called[AssemblyCall]]:
    """Assemblers give every file the same names, so with a sample for each file, the file's name comes first."""
    for records, calls in batches:
        names = [record.name for record in records]
        if sample.grouping.per_file:
            names = [read_set.name] if len(read_set.reads) == 1 else [f"{read_set.name}/{name}" for name in names]
        yield Called(names, calls)


def _result_of_reads(tallier: Tallier, read_set: ReadSet, batches: _CalledBatches[ReadCall]) -> SampleResult:
    sample = tallier.sample
    fragments = Fragments(sample) if sample.grouping.mates else None
    collapses: list[Collapse | None] = []
    only_read: tuple[Record, ReadCall] | None = None

    def to_count() -> Iterator[Called[ReadCall]]:
        nonlocal only_read
        for records, calls in batches:
            if len(read_set.reads) == 1:
                only_read = records[0], calls[0]
            if read_set.reads.census.traces:
                traces = [(read, call) for read, call in zip(records, calls, strict=True) if read.is_a_trace]
                collapses.extend(find_collapse(trace, call, sample) for trace, call in traces)
            called = Called([record.name for record in records], calls)
            yield fragments.of(called) if fragments else called

    result = tallier.result_of(read_set.name, to_count())
    return dataclasses.replace(result, only_read=only_read, collapses=tuple(filter(None, collapses)))
