"""The cores of this machine, or a Dask cluster, behind one executor interface."""

import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from nearalign.basics import limits
from nearalign.basics.exact import Number, excerpt, whole
from nearalign.errors import InputError, LimitError

if TYPE_CHECKING:
    from concurrent.futures import Future


@dataclass(frozen=True)
class Workers:
    submit: Callable[..., "Future[Any]"]  # as of any concurrent.futures executor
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


def start_workers(jobs: int, scheduler: str | None) -> AbstractContextManager[Workers | None]:
    """None means that this process does the work."""
    if scheduler is not None:
        from nearalign.batch.cluster import cluster_workers

        return cluster_workers(scheduler)
    if jobs > 1:
        from nearalign.batch.processes import local_workers

        return local_workers(jobs)
    return nullcontext()
