"""This module runs a job on the letters of many reads. Equal reads, which are most of an amplicon's, are done once."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from nearalign.batch.chunks import Job
from nearalign.batch.ordered import run_in_order
from nearalign.batch.workers import Workers
from nearalign.core.equal_reads import EqualReads, Result
from nearalign.settings import Settings

Label = TypeVar("Label")


class _Batch(NamedTuple, Generic[Label, Result]):
    label: Label
    letters: list[str]
    results: dict[str, Result]  # by the letters of a read; it starts with those that are remembered


def run_on_reads(
    job: Job[list[str], list[Result]],
    settings: Settings,
    batches: Iterable[tuple[Label, list[str]]],
    workers: Workers | None,
    bytes_to_remember: int,
) -> Iterator[tuple[Label, list[Result]]]:
    """Each batch has a label, which is handed back with its results. The job gives one list, with one for each read."""
    equal_reads: EqualReads[Result] = EqualReads(bytes_to_remember)
    waiting: deque[_Batch[Label, Result]] = deque()

    def tasks() -> Iterator[list[str]]:
        for label, letters in batches:
            distinct = dict.fromkeys(letters)
            results = equal_reads.recall(distinct)
            waiting.append(_Batch(label, letters, results))
            yield [read for read in distinct if read not in results]

    for new_reads, (new_results,) in run_in_order(job, settings, tasks(), workers, tasks_are_large=True):
        batch = waiting.popleft()
        by_read = dict(zip(new_reads, new_results, strict=True))
        equal_reads.remember(by_read)
        batch.results.update(by_read)
        yield batch.label, [batch.results[read] for read in batch.letters]
