"""Workers on this machine, which stop at once when their results are no longer wanted."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from multiprocessing.process import BaseProcess
from types import FrameType
from typing import Any

from nearalign.basics.feedback import flag
from nearalign.batch.workers import Workers
from nearalign.errors import NearalignError

# Killing a worker halfway through sending a result would leave the executor waiting for the rest forever.
_GIVE_UP = signal.SIGUSR1
_SECONDS_TO_GIVE_UP = 0.5
_HELD_WHILE_STARTING = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, _GIVE_UP}


@contextlib.contextmanager
def local_workers(jobs: int) -> Iterator[Workers]:
    # A forked worker has nothing to import, which is most of a short run.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    executor = ProcessPoolExecutor(jobs, context, _Worker.prepare)

    def submit(*call: Any) -> Future[Any]:
        return executor.submit(_Worker.run, *call)

    others = set(multiprocessing.active_children())
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _HELD_WHILE_STARTING)
    try:
        for _ in range(jobs):
            executor.submit(int)  # starts a worker now, so that it is known
        processes = set(multiprocessing.active_children()) - others
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    try:
        yield Workers(submit, lambda: jobs, chunk_seconds=0.08, share_memory=True, explain=_explain)
    finally:
        _stop(executor, processes)


def _explain(error: BaseException) -> BaseException:
    if not isinstance(error, BrokenExecutor):
        return error
    return NearalignError(
        f"a worker was killed, perhaps for lack of memory; lower {flag('jobs')} or {flag('max_memory')}"
    )


def _stop(executor: ProcessPoolExecutor, processes: set[BaseProcess]) -> None:
    for process in processes:
        if process.pid and process.is_alive():
            with contextlib.suppress(ProcessLookupError):
                os.kill(process.pid, _GIVE_UP)
    # Before 3.11.5 it goes on sending work to dead workers, and then cannot exit (python/cpython#94777).
    stuck_calls = vars(executor)["_call_queue"] if sys.version_info[:3] < (3, 11, 5) else None
    # Its own shutdown has no time limit.
    closing = threading.Thread(target=executor.shutdown, kwargs={"cancel_futures": True}, daemon=True)
    closing.start()
    closing.join(_SECONDS_TO_GIVE_UP)
    if closing.is_alive():
        for process in processes:
            process.kill()
        if stuck_calls is not None:
            stuck_calls._reader.close()  # noqa: SLF001 - the only way to free the thread that feeds it


class _Worker:
    """The state of a worker process."""

    is_working = False
    has_given_up = False

    @classmethod
    def prepare(cls) -> None:
        # Collecting inherited objects would copy every page that holds one.
        gc.freeze()
        threading.Thread(target=_leave_with_parent, daemon=True).start()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(_GIVE_UP, cls._give_up)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _HELD_WHILE_STARTING)

    @classmethod
    def run(cls, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            cls.is_working = True
            if cls.has_given_up:
                raise CancelledError
            return function(*arguments)
        finally:
            cls.is_working = False

    @classmethod
    def _give_up(cls, number: int, frame: FrameType | None) -> None:
        cls.has_given_up = True
        if cls.is_working:
            raise CancelledError


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
