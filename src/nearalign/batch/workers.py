"""The cores of this machine, or a Dask cluster, behind one executor interface."""

import functools
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from nearalign import limits
from nearalign.errors import InputError, LimitError, NearalignError
from nearalign.exact import Number, excerpt, whole
from nearalign.feedback import note

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SECONDS_TO_CONNECT = 10


@dataclass(frozen=True)
class Workers:
    executor: "Executor"
    count: Callable[[], int]  # a cluster can grow and shrink
    chunk_seconds: float  # work that makes one message worth sending
    share_memory: bool
    explain: Callable[[BaseException], BaseException]  # what to raise when the executor loses a chunk


def read_jobs(jobs: Number | None, scheduler: str | None) -> int:
    count = 1 if jobs is None else whole(jobs, "--jobs", 0)
    if count > limits.JOBS:
        raise LimitError(f"--jobs is {excerpt(jobs)}, and the limit is {limits.JOBS:,}; use 0 for every core")
    if scheduler is not None and count != 1:
        raise InputError("--jobs uses this machine and --scheduler a cluster; give only one of them")
    return count or (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1)


@contextmanager
def start_workers(jobs: int, scheduler: str | None) -> Iterator[Workers | None]:
    """None means that this process does the work."""
    if scheduler is None and jobs <= 1:
        yield None
        return
    with _local_workers(jobs) if scheduler is None else _cluster_workers(scheduler) as workers:
        yield workers


@contextmanager
def _local_workers(jobs: int) -> Iterator[Workers]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    def explain(error: BaseException) -> BaseException:
        if not isinstance(error, BrokenExecutor):
            return error
        return NearalignError("a worker was killed, perhaps for lack of memory; lower --jobs or --max-memory")

    # A forked worker has nothing to import, which is most of a short run.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    executor = ProcessPoolExecutor(jobs, context, _prepare_worker)
    others = set(multiprocessing.active_children())
    for _ in range(jobs):
        executor.submit(int)  # starts a worker now, so that it is known
    started = set(multiprocessing.active_children()) - others
    try:
        yield Workers(executor, lambda: jobs, chunk_seconds=0.08, share_memory=True, explain=explain)
    finally:
        # The executor itself would wait for running chunks, however long they take.
        for process in started:
            process.kill()
        executor.shutdown(wait=False, cancel_futures=True)


def _prepare_worker() -> None:
    """Ctrl-C is the parent's to handle, and a worker does not outlive it."""
    import multiprocessing

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Collecting inherited objects would copy every page that holds one.
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stop in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, signal.SIG_DFL)
    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def _cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask; in nearalign\'s folder, run: pip install ".[cluster]"') from None

    def explain(error: BaseException) -> BaseException:
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        return NearalignError(
            f"the cluster at {address} could not do the work ({reason}); check that the scheduler and its workers "
            "are running, and that each has this version of nearalign"
        )

    try:
        # A client that is given a malformed address cannot even be closed.
        if not 0 < get_address_host_port(address)[1] < 1 << 16:
            raise ValueError(address)
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (ValueError, TypeError):
        raise InputError(f"--scheduler is {excerpt(address)}; give an address such as tcp://HOST:8786") from None
    except (OSError, RuntimeError):
        raise NearalignError(
            f"no Dask scheduler answers at {address}; check the address, or start one with `dask scheduler`"
        ) from None

    @functools.lru_cache(maxsize=1)
    def count_in(second: int) -> int:
        try:
            threads = sum(client.nthreads().values())
        except Exception as error:
            raise explain(error) from None
        if not threads:
            note(f"the cluster at {address} has no workers yet; waiting for one")
        return max(1, threads)

    with client:
        yield Workers(
            client.get_executor(pure=False),
            lambda: count_in(int(time.monotonic())),
            chunk_seconds=0.25,
            share_memory=False,
            explain=explain,
        )
