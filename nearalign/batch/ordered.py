"""Runs one job on many tasks. The results come in the tasks' order, in bounded memory, wherever they were made."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import nearalign
from nearalign.basics.feedback import Listener, listener, listening, note
from nearalign.batch.workers import Workers
from nearalign.errors import MemoryLimitError, NearalignError
from nearalign.inputs.settings import Settings

if TYPE_CHECKING:
    from concurrent.futures import Future

Task = TypeVar("Task")
Piece = TypeVar("Piece")

# A generator that can be pickled. Pieces count as output by their length if bytes, or by their `packed_bytes`.
Job: TypeAlias = Callable[[Settings, Task], Iterable[Piece]]

CHUNK_BYTES = 8 << 20
_MOST_TASKS_IN_A_CHUNK = 1000
_CHUNKS_FOR_EACH_WORKER = 4
_SECONDS_BETWEEN_CHECKS = 0.1


_Notes: TypeAlias = list[tuple[str, str | None]]
# A task's pieces, notes and error.
_Outcome: TypeAlias = tuple[list[Any], _Notes, NearalignError | None]


class _Finished(NamedTuple):
    """Outcomes for the first tasks of a chunk. None stands for a task that was too large for a worker."""

    outcomes: list[_Outcome | None]
    seconds: float
    output_bytes: int


def run_in_order(
    job: Job[Task, Piece], settings: Settings, tasks: Iterable[Task], task_count: int, workers: Workers | None
) -> Iterator[tuple[Task, Iterable[Piece]]]:
    """Each task with its pieces. Going through the pieces gives the task's notes and raises its error."""
    if workers is None:
        yield from ((task, job(settings, task)) for task in tasks)
        return

    shared = settings.shared_by(workers.count()) if workers.share_memory else settings

    def submit(chunk: list[Task]) -> tuple[list[Task], "Future[_Finished]"]:
        try:
            return chunk, workers.submit(
                _work, job, shared, chunk, workers.share_memory, listener().names_flags, nearalign.__version__
            )
        except Exception as error:
            raise workers.explain(error) from None

    unsent, unsent_count, size = iter(tasks), task_count, 1
    pending: deque[tuple[list[Task], Future[_Finished]]] = deque()
    while True:
        window = _CHUNKS_FOR_EACH_WORKER * workers.count()
        # Chunks shrink toward the end, so that the workers finish together.
        size = max(1, min(size, max(size // 8, unsent_count // window)))
        while len(pending) < window and (chunk := list(islice(unsent, size))):
            pending.append(submit(chunk))
            unsent_count -= len(chunk)
        if not pending:
            return
        chunk, future = pending.popleft()
        finished = _wait_for(future, workers)
        size = _next_size(finished, workers.chunk_seconds)
        if rest := chunk[len(finished.outcomes) :]:
            pending.appendleft(submit(rest))
        for task, outcome in zip(chunk, finished.outcomes, strict=False):
            if outcome is None:
                # Once the workers are idle, this process has all the memory, and can stream the output.
                for _, other in pending:
                    _wait_for(other, workers)
                yield task, job(settings, task)
            else:
                pieces, notes, error = outcome
                yield task, _replay(pieces, notes, error) if notes or error else pieces


def _wait_for(future: "Future[_Finished]", workers: Workers) -> _Finished:
    from concurrent.futures import wait

    while not future.done():
        wait([future], _SECONDS_BETWEEN_CHECKS)
        listener().waiting()
        workers.count()  # speaks up if a cluster has lost its scheduler or all its workers
    try:
        return future.result()
    except Exception as error:
        raise workers.explain(error) from None


def _next_size(finished: _Finished, wanted_seconds: float) -> int:
    fullness = max(finished.seconds / wanted_seconds, 4 * finished.output_bytes / CHUNK_BYTES, 1 / 16)
    return min(int(len(finished.outcomes) / fullness), _MOST_TASKS_IN_A_CHUNK)


def _replay(pieces: list[Any], notes: _Notes, error: NearalignError | None) -> Iterator[Any]:
    yield from pieces
    for message, topic in notes:
        note(message, topic)
    if error is not None:
        raise error


class _Recorder(Listener):
    def __init__(self, names_flags: bool) -> None:
        self.names_flags = names_flags
        self.notes: _Notes = []

    def note(self, message: str, topic: str | None) -> None:
        self.notes.append((message, topic))


def _work(
    job: Job[Task, Any], settings: Settings, chunk: list[Task], memory_is_shared: bool, names_flags: bool, version: str
) -> _Finished:
    """Runs on a worker, and stops early once it holds much output."""
    if version != nearalign.__version__:
        raise NearalignError(f"a worker has nearalign {nearalign.__version__}, not {version}")
    outcomes: list[_Outcome | None] = []
    recorder, start, output_bytes = _Recorder(names_flags), time.perf_counter(), 0
    with listening(recorder):
        for task in chunk:
            recorder.notes, task_bytes = [], 0
            pieces: list[Any] = []
            outcome: _Outcome | None = pieces, recorder.notes, None
            try:
                for piece in job(settings, task):
                    pieces.append(piece)
                    task_bytes += len(piece) if isinstance(piece, bytes) else getattr(piece, "packed_bytes", 0)
                    if task_bytes > CHUNK_BYTES:
                        outcome = None
                        break
            except NearalignError as error:
                may_fit_alone = memory_is_shared and isinstance(error, MemoryLimitError)
                outcome = None if may_fit_alone else (pieces, recorder.notes, error.with_traceback(None))
            outcomes.append(outcome)
            output_bytes += task_bytes
            if output_bytes > CHUNK_BYTES:
                break
    return _Finished(outcomes, time.perf_counter() - start, output_bytes)
