"""This module is a worker's side of a run on many cores or machines.

A task is one unit of work, such as a pair. A job is the function that does a task, and it yields the task's output in
pieces. Sending each task by itself would be slow, so the parent process sends a list of them, which is called a chunk.

    parent (ordered.py)                        worker (this module)
    Instructions + a chunk of tasks  ------->  do_chunk runs the job on each task
    writes the output, in order      <-------  ChunkResult: the pieces, notes and error of each task

A worker prints nothing and raises no task's error. It records both, so that the parent can give them in task order.
"""

import dataclasses
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import nearalign
from nearalign.core.feedback import Listener, listening
from nearalign.core.workspace import Workspace
from nearalign.errors import MemoryLimitError, NearalignError
from nearalign.settings import Settings

Task = TypeVar("Task")
Piece = TypeVar("Piece")

# A job must survive pickling, since it is sent to the workers.
Job: TypeAlias = Callable[[Settings, Task], Iterable[Piece]]

# An outcome is a task with its pieces. Going through the pieces also gives the task's notes, and raises its error.
Outcome: TypeAlias = tuple[Task, Iterable[Piece]]

# A worker on this machine lives for one run, so it can keep things, such as equal reads, from one chunk to the next.
_WORKSPACE_OF_A_LOCAL_WORKER = Workspace()


class JobForMany(Generic[Task, Piece]):
    """A job may be one of these too, if it is quicker on several tasks together."""

    def of_many(self, settings: Settings, tasks: Iterable[Task]) -> Iterator[Outcome[Task, Piece]]:
        raise NotImplementedError

    def packed(self, tasks: list[Task]) -> Iterable[Task]:
        """Return the same tasks, in any form that is quicker to pickle."""
        return tasks


def outcomes_of(job: Job[Task, Piece], settings: Settings, tasks: Iterable[Task]) -> Iterator[Outcome[Task, Piece]]:
    """Run a job on each task, in this process."""
    if isinstance(job, JobForMany):
        return job.of_many(settings, tasks)
    return ((task, job(settings, task)) for task in tasks)


class Instructions(NamedTuple):
    """The parent sends these with every chunk of a run."""

    job: Job[Any, Any]
    settings: Settings
    max_output_bytes: int  # that a worker may hold before it must send them back
    memory_is_shared: bool  # whether the workers are on the parent's machine, each with a share of its limit
    default_memory: Callable[[], int | None] | None  # gives a cluster worker's own limit, if the user set none
    names_flags: bool  # whether messages say --mode fit, or mode="fit"
    version: str  # of the parent's nearalign


class Note(NamedTuple):
    message: str
    topic: str | None


class Messages(NamedTuple):
    """These are a task's notes for the user, and the error that ended it, if any."""

    notes: list[Note]
    error: Exception | None


class ChunkResult(NamedTuple):
    """A worker sends this back. If it stopped early, there are fewer items in `pieces` than tasks in the chunk."""

    pieces: list[list[Any] | None]  # for each task; None for one that the parent must do itself
    messages: dict[int, Messages]  # by the index of a task; most tasks have none
    seconds: float  # the parent sizes the next chunk by this and by the output
    output_bytes: int


def do_chunk(instructions: Instructions, chunk: Iterable[Any]) -> ChunkResult:
    """Do the tasks of a chunk in order. Stop early once the output is too much to hold."""
    if instructions.version != nearalign.__version__:
        raise NearalignError(f"a worker has nearalign {nearalign.__version__}, not {instructions.version}")
    settings = _settings_of_this_worker(instructions)

    start = time.perf_counter()
    recorder = _NoteRecorder(instructions.names_flags)
    pieces_by_task: list[list[Any] | None] = []
    messages_by_task = {}
    output_bytes = 0
    with listening(recorder):
        for index, (_, pieces) in enumerate(outcomes_of(instructions.job, settings, chunk)):
            attempt = _Attempt(instructions, pieces)
            notes = recorder.take_notes()
            if attempt.is_for_the_parent:
                pieces_by_task.append(None)  # its notes are dropped, since the parent will come upon them again
            else:
                pieces_by_task.append(attempt.pieces)
                if notes or attempt.error:
                    messages_by_task[index] = Messages(notes, attempt.error)
            output_bytes += attempt.output_bytes
            if output_bytes > instructions.max_output_bytes:
                break
    seconds = time.perf_counter() - start
    return ChunkResult(pieces_by_task, messages_by_task, seconds, output_bytes)


def _settings_of_this_worker(instructions: Instructions) -> Settings:
    settings = instructions.settings
    if settings.max_memory is None and instructions.default_memory:
        settings = dataclasses.replace(settings, max_memory=instructions.default_memory())
    if settings.workspace and instructions.memory_is_shared:
        settings = dataclasses.replace(settings, workspace=_WORKSPACE_OF_A_LOCAL_WORKER)
    return settings


class _NoteRecorder(Listener):
    """It keeps the notes that would otherwise be printed."""

    def __init__(self, names_flags: bool) -> None:
        self._names_flags = names_flags
        self._notes: list[Note] = []

    @property
    def names_flags(self) -> bool:
        return self._names_flags

    def wants_note(self, topic: str) -> bool:
        """Repeats are left out where the notes are given, so a worker need not look at the log."""
        return True

    def note(self, message: str, topic: str | None) -> None:
        self._notes.append(Note(message, topic))

    def take_notes(self) -> list[Note]:
        """Return the notes since the last call."""
        notes = self._notes
        self._notes = []
        return notes


class _Attempt:
    """It collects the pieces of one task, and catches its error.

    The task is handed back to the parent in three cases:

    - Its output is too much to hold. The parent can write it as it comes.
    - It ran out of a worker's share of the memory. The parent can give it all of the memory.
    - Its error cannot be pickled. The parent will meet the same error itself.
    """

    def __init__(self, instructions: Instructions, pieces: Iterable[Any]) -> None:
        self.pieces = []
        self.output_bytes = 0
        self.error = None
        self.is_for_the_parent = False
        try:
            for piece in pieces:
                self.pieces.append(piece)
                # A piece is text that is ready to write, or a result. Only packed alignments among those are large.
                self.output_bytes += len(piece) if isinstance(piece, bytes) else getattr(piece, "packed_bytes", 0)
                if self.output_bytes > instructions.max_output_bytes:
                    self.is_for_the_parent = True
                    break
        except Exception as error:
            may_fit_alone = instructions.memory_is_shared and isinstance(error, MemoryLimitError)
            self.is_for_the_parent = may_fit_alone or not _survives_pickling(error)
            # The error's frames, and those of the error that led to it, would hold on to the task's memory.
            error.__context__ = None
            self.error = error.with_traceback(None)


def _survives_pickling(error: Exception) -> bool:
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:
        return False
    return str(copy) == str(error)
