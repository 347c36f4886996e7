"""This module defines the limits in docs/limits.md, and the memory that a job may use."""

import functools
import os
import re
import resource
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from nearalign.core.feedback import flag
from nearalign.errors import InputError

SEQUENCE_LETTERS = 300_000_000
GENERAL_GAP_LETTERS = 200_000
FILE_BYTES = 128 << 20  # of a file that is read whole
PACKING_RATIO = 200  # of a compressed file, once it has passed one of these two
RECORDS_AT_ANY_RATIO = 1_000_000
BYTES_AT_ANY_RATIO = 1 << 30
PRESET_BYTES = 64 << 10
PRESET_VALUES = 50_000
VALUES_IN_A_LIST = 10_000
GRID_POINTS = 1_000_000
NUMBER_DIGITS = 100
RANK_DIGITS = 200_000
PATH_COST = 1 << 58
UNASKED_ROWS = 10_000_000
UNASKED_FRAME_ROWS = 1_000_000
SAMPLE_SIZE = 10_000_000
JOBS = 1024

_SIZE = re.compile(r"(?P<number>\d{1,20}(?:\.\d{1,20})?)\s*(?:(?P<prefix>[KMGT])I?)?B?", re.ASCII)
_BYTES_OF_PREFIX = {"T": 1 << 40, "G": 1 << 30, "M": 1 << 20, "K": 1 << 10}
_MOST_BYTES = 1 << 62


def memory_limit(size: int | str | None) -> int:
    """Return the bytes of a number, or of a size such as 500M. The default is half of what this process may use."""
    if size is None:
        return _usable_memory() // 2
    written = _SIZE.fullmatch(str(size).strip().upper())
    if written:
        unit = _BYTES_OF_PREFIX.get(written["prefix"], 1)
        count = int(Fraction(written["number"]) * unit)
        if count >= 1:
            return min(count, _MOST_BYTES)
    raise InputError(f"{flag('max_memory')} is {str(size)[:40]!r}; give a size such as 500M or 4G")


def size_text(count: int) -> str:
    for prefix, unit in _BYTES_OF_PREFIX.items():
        if count >= unit:
            return f"{count / unit:.4g} {prefix}B"
    return f"{count} bytes"


@functools.cache
def _usable_memory() -> int:
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    ceilings = [physical, *_control_group_ceilings()]
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        soft_limit, _ = resource.getrlimit(kind)
        ceilings.append(soft_limit)
    return min(ceiling for ceiling in ceilings if ceiling > 0)


def _control_group_ceilings() -> Iterator[int]:
    """Containers and SLURM limit memory on this process's control group or on one above it."""
    for line in _read_if_present(Path("/proc/self/cgroup")).splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        group = Path(name.lstrip("/"))
        for folder in (group, *group.parents):
            if controllers:  # only version 1 of control groups names them
                file = Path("/sys/fs/cgroup/memory", folder, "memory.limit_in_bytes")
            else:
                file = Path("/sys/fs/cgroup", folder, "memory.max")
            ceiling = _read_if_present(file).strip()
            if ceiling.isdigit():
                yield int(ceiling)


def _read_if_present(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
