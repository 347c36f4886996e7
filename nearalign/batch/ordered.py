"""This module runs one job on many tasks.

The results come in the tasks' order, in bounded memory, wherever they were made.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import nearalign
from nearalign.batch.chunks import (
    ChunkResult,
    Instructions,
    Job,
    JobForMany,
    Messages,
    Outcome,
    Piece,
    Task,
    do_chunk,
    outcomes_of,
)
from nearalign.batch.workers import Workers
from nearalign.core.feedback import flag, listener, note
from nearalign.core.pair import Pair
from nearalign.errors import MemoryLimitError
from nearalign.inputs.workload import Workload
from nearalign.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Future

CHUNK_BYTES = 8 << 20
_MOST_TASKS_IN_A_CHUNK = 1000
_CHUNKS_FOR_EACH_WORKER = 4
_SECONDS_BETWEEN_CHECKS = 0.1


class _Sent(NamedTuple):
    tasks: list[Any]
    future: "Future[ChunkResult]"


def run_in_order(
    job: Job[Task, Piece],
    settings: Settings,
    tasks: Iterable[Task],
    workers: Workers | None,
    *,
    task_count: int = 0,
    tasks_are_large: bool = False,
) -> Iterator[Outcome[Task, Piece]]:
    """Large tasks go to the workers one at a time. Small ones go in chunks, whose size depends on the `task_count`."""
    if workers is None:
        return outcomes_of(job, settings, tasks)
    largest_size = 1 if tasks_are_large else _MOST_TASKS_IN_A_CHUNK
    return _Dispatcher(job, settings, workers).run(iter(tasks), task_count, largest_size)


def run_on_pairs(job: Job[Pair, Piece], workload: Workload, workers: Workers | None) -> Iterator[Outcome[Pair, Piece]]:
    """Each pair is one task."""
    return run_in_order(
        job, workload.settings, workload, workers, task_count=workload.size, tasks_are_large=workload.has_large_pairs
    )


class _Dispatcher:
    """It keeps a few chunks out with each worker, and always waits for the oldest."""

    def __init__(self, job: Job[Any, Any], settings: Settings, workers: Workers) -> None:
        self._settings = settings
        self._workers = workers
        self._sent: deque[_Sent] = deque()
        self._instructions = Instructions(
            job=job,
            settings=settings.shared_by(workers.count()) if workers.share_memory else replace(settings, held_bytes=0),
            max_output_bytes=CHUNK_BYTES,
            memory_is_shared=workers.share_memory,
            default_memory=workers.default_memory,
            names_flags=listener().names_flags,
            version=nearalign.__version__,
        )

    def run(self, unsent: Iterator[Any], unsent_count: int, largest_size: int) -> Iterator[Outcome[Any, Any]]:
        size = 1
        while True:
            most_sent = _CHUNKS_FOR_EACH_WORKER * self._workers.count()
            # Chunks shrink toward the end, so that the workers finish together.
            even_share = unsent_count // most_sent
            size = max(1, min(size, max(size // 8, even_share)))
            while len(self._sent) < most_sent and (tasks := list(islice(unsent, size))):
                self._sent.append(self._send(tasks))
                unsent_count -= len(tasks)
            if not self._sent:
                return

            oldest = self._sent.popleft()
            result = self._result_of(oldest)
            if result is None:
                yield from self._retry_one_by_one(oldest.tasks)
                continue
            size = min(_next_size(result, self._workers.chunk_seconds), largest_size)
            if not_reached := oldest.tasks[len(result.pieces) :]:
                self._sent.appendleft(self._send(not_reached))
            yield from self._outcomes(oldest.tasks, result)

    def _send(self, tasks: list[Any]) -> _Sent:
        job = self._instructions.job
        chunk = job.packed(tasks) if isinstance(job, JobForMany) else tasks
        try:
            return _Sent(tasks, self._workers.submit(do_chunk, self._instructions, chunk))
        except Exception as error:
            raise self._workers.explain(error) from None

    def _outcomes(self, tasks: list[Any], result: ChunkResult) -> Iterator[Outcome[Any, Any]]:
        for index, (task, pieces) in enumerate(zip(tasks, result.pieces, strict=False)):
            if pieces is None:
                # Once the workers are idle, this process has all the memory, and can stream the output.
                self._wait_for(self._sent)
                yield task, self._instructions.job(self._settings, task)
            elif index in result.messages:
                yield task, _replay(pieces, result.messages[index])
            else:
                yield task, pieces

    def _retry_one_by_one(self, tasks: list[Any]) -> Iterator[Outcome[Any, Any]]:
        """Dask blames every chunk that a dead worker held, so each task is tried again with nothing beside it."""
        self._wait_for(self._sent)
        for task in tasks:
            if result := self._result_of(self._send([task])):
                yield from self._outcomes([task], result)
                continue
            error = MemoryLimitError(
                "every worker that tried this pair died, probably for lack of memory; "
                f"lower {flag('max_memory')}, or give the workers more"
            )
            yield task, _replay([], Messages(notes=[], error=error))

    def _result_of(self, sent: _Sent) -> ChunkResult | None:
        """Return the chunk's results, or None if it killed its worker and others are left to go on."""
        self._wait_for([sent])
        try:
            return sent.future.result()
        except self._workers.deaths:
            return None
        except Exception as error:
            raise self._workers.explain(error) from None

    def _wait_for(self, chunks: Iterable[_Sent]) -> None:
        from concurrent.futures import wait

        futures = [sent.future for sent in chunks]
        while wait(futures, _SECONDS_BETWEEN_CHECKS).not_done:
            listener().waiting()
            self._workers.count()  # speaks up if a cluster has lost its scheduler or all its workers


def _next_size(result: ChunkResult, wanted_seconds: float) -> int:
    """A chunk should take the wanted time, and fill a quarter of the room for output. It grows 16-fold at most."""
    share_of_time = result.seconds / wanted_seconds
    share_of_room = result.output_bytes / (CHUNK_BYTES / 4)
    fullness = max(share_of_time, share_of_room, 1 / 16)
    return int(len(result.pieces) / fullness)


def _replay(pieces: list[Any], messages: Messages) -> Iterator[Any]:
    yield from pieces
    for message, topic in messages.notes:
        note(message, topic)
    if messages.error is not None:
        raise messages.error
