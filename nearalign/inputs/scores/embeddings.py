"""This module makes and keeps the embeddings of a run's proteins. Each is made once, and kept in a temporary file."""

import gc
import hashlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nearalign.core.extras import require_extra
from nearalign.core.feedback import EMBEDDING, flag, listener, note, progress
from nearalign.core.limits import size_text
from nearalign.core.records import Record
from nearalign.core.spilled import SpilledDict, SpilledList
from nearalign.errors import MemoryLimitError
from nearalign.inputs.scores.model_files import ModelFiles
from nearalign.readers.room import Room

if TYPE_CHECKING:
    from nearalign.inputs.scores.model import LanguageModel

_BYTES_OF_A_CORE = 150 << 20  # while the model reads one window
_SECONDS_BETWEEN_REPORTS = 0.2


class Embeddings:
    """If it `keeps_the_model`, the next run need not load it again. Otherwise its memory is free for the aligning."""

    def __init__(self, model_name: str, room: Room, cores: int, keeps_the_model: bool) -> None:
        require_extra("plm")
        self.files = ModelFiles.find(model_name)
        self._room = room
        self._cores = cores
        self._keeps_the_model = keeps_the_model
        self._stored: SpilledList[NDArray[np.float16]] = SpilledList("the embeddings")
        self._places: SpilledDict[int] = SpilledDict()

    def of(self, record: Record) -> NDArray[np.float16]:
        place = self._places.get(_key_of(record))
        assert place is not None
        return self._stored.at(place)

    def add(self, records: Callable[[], Iterable[Record]]) -> None:
        """`records` gives them anew at each call."""
        total = sum(len(record.letters) for record in _distinct(records()))
        model, cores = self._load_the_model()
        from nearalign.inputs.scores.model import LONGEST_WINDOW, restoring_the_number_of_threads

        with restoring_the_number_of_threads():
            for record, embedding in _in_threads(model, _distinct(records()), total, cores):
                if len(record.letters) > LONGEST_WINDOW:
                    note(
                        f"{record.name} has more than the {LONGEST_WINDOW:,} residues that the model takes, so it is "
                        "read in windows that overlap; cutting out the domain of interest may do better",
                        "long protein",
                    )
                self._places[_key_of(record)] = self._stored.append(embedding)
        del model
        gc.collect()  # its parts refer to each other

    def _load_the_model(self) -> tuple["LanguageModel", int]:
        """Return the model, with the number of proteins that there is memory to embed at once."""
        bytes_of_the_model = sum(file.stat().st_size for file in self.files.weights)
        spare = self._room.limit - self._room.held - bytes_of_the_model
        if spare < _BYTES_OF_A_CORE:
            needed = size_text(self._room.held + bytes_of_the_model + _BYTES_OF_A_CORE)
            raise MemoryLimitError(
                f"the model {self.files.name} needs {needed}, and {flag('max_memory')} is "
                f"{size_text(self._room.limit)}; raise it, or choose a smaller {flag('model')}"
            )
        listener().pausing("loading the model")
        from nearalign.inputs.scores.model import LanguageModel, kept_model

        model = (kept_model if self._keeps_the_model else LanguageModel)(self.files)
        return model, 1 if model.uses_a_gpu else min(self._cores, spare // _BYTES_OF_A_CORE)


def _in_threads(
    model: "LanguageModel", records: Iterable[Record], residues: int, cores: int
) -> Iterator[tuple[Record, NDArray[np.float16]]]:
    """Yield the results in order. This thread stays free to move the progress bar."""
    under_way: deque[tuple[Record, Future[NDArray[np.float16]]]] = deque()
    done = 0

    def oldest() -> tuple[Record, NDArray[np.float16]]:
        nonlocal done
        record, future = under_way.popleft()
        progress(EMBEDDING, done / residues)
        while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
            progress(EMBEDDING, done / residues)
        done += len(record.letters)
        return record, future.result()

    threads = ThreadPoolExecutor(cores)
    try:
        for record in records:
            under_way.append((record, threads.submit(model.embed, record.letters.upper())))
            if len(under_way) > 2 * cores:
                yield oldest()
        while under_way:
            yield oldest()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _distinct(records: Iterable[Record]) -> Iterator[Record]:
    seen: SpilledDict[bool] = SpilledDict()
    for record in records:
        key = _key_of(record)
        if key not in seen:
            seen[key] = True
            yield record


def _key_of(record: Record) -> str:
    return hashlib.sha256(record.letters.upper().encode()).hexdigest()
