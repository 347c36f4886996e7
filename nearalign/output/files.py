"""Output files that appear whole or not at all."""

import contextlib
import os
import re
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from nearalign.errors import InputError, NearalignError

# These name a file that is already open, so there is nothing to rename.
_OPEN_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")


def refuse_input(status: os.stat_result, label: str, inputs: Sequence[os.stat_result]) -> None:
    if stat.S_ISREG(status.st_mode) and any(os.path.samestat(status, other) for other in inputs):
        raise InputError(f"{label} is also an input of this run, and would be overwritten; write to another file")


@contextlib.contextmanager
def writing(label: str) -> Iterator[None]:
    """A reader that has left is no error to report, so BrokenPipeError passes."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(label, error) from None


@contextlib.contextmanager
def whole_file(name: str, inputs: Sequence[os.stat_result]) -> Iterator[BinaryIO]:
    """An unbuffered stream. A regular file takes its name only if the block ends without an error."""
    with contextlib.ExitStack() as stack:
        try:
            status = _checked_status(name, inputs)
            if status and (not stat.S_ISREG(status.st_mode) or _OPEN_DESCRIPTOR.fullmatch(name)):
                temporary, stream = None, stack.enter_context(Path(name).open("ab", buffering=0))
            else:
                target = Path(os.path.realpath(name))
                temporary = target.with_name(f".nearalign-{os.urandom(6).hex()}.tmp")
                stack.callback(_remove, temporary)
                stream = stack.enter_context(temporary.open("xb", buffering=0))
                if status:
                    # Some file systems have no modes.
                    with contextlib.suppress(OSError):
                        temporary.chmod(stat.S_IMODE(status.st_mode))
        except OSError as error:
            raise _cannot_create(name, error) from None
        yield stream
        if temporary:
            with writing(name):
                os.fsync(stream.fileno())
                temporary.replace(target)


def write_all(stream: BinaryIO, data: bytes) -> None:
    """An unbuffered stream may take only a part, or nothing if it does not block."""
    rest = memoryview(data)
    while rest:
        written = stream.write(rest)
        if written:
            rest = rest[written:]
        else:
            import select

            select.select([], [stream], [])


def _checked_status(name: str, inputs: Sequence[os.stat_result]) -> os.stat_result | None:
    if not name or name.endswith("/") or Path(name).is_dir():
        raise InputError(f"the output {name!r} is a folder; give a file's name")
    try:
        status = Path(name).stat()
    except FileNotFoundError:
        return None
    refuse_input(status, name, inputs)
    if not os.access(name, os.W_OK):
        raise InputError(f"{name} is write-protected; remove it, or write to another file")
    return status


def cannot_write(label: str, error: OSError) -> NearalignError:
    return NearalignError(f"cannot write {label}: {error.strerror}; make room, or write elsewhere")


def _cannot_create(name: str, error: OSError) -> NearalignError:
    import errno

    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return cannot_write(name, error)
    return InputError(f"cannot write {name}: {error.strerror}; check that its folder exists and may be written to")


def _remove(temporary: Path) -> None:
    with contextlib.suppress(OSError):
        temporary.unlink()
