"""A dictionary and a list for what grows with the number of reads. Past a size, they move to a temporary file."""

import contextlib
import pickle
import weakref
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING, Generic, TypeVar

from nearalign.errors import NearalignError

if TYPE_CHECKING:
    import sqlite3

Value = TypeVar("Value")

MOST_IN_MEMORY = 10_000
_MOST_BYTES_IN_MEMORY = 256 << 10


class SpilledDict(Generic[Value]):
    """Its keys are names. A value that is changed must be stored again."""

    def __init__(self) -> None:
        self._in_memory: dict[str, Value] = {}
        self._database: sqlite3.Connection | None = None

    def __len__(self) -> int:
        if self._database is None:
            return len(self._in_memory)
        with _on_disk():
            (count,) = self._database.execute("SELECT count(*) FROM entries").fetchone()
        return int(count)

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and self.get(key) is not None

    def get(self, key: str) -> Value | None:
        if self._database is None:
            return self._in_memory.get(key)
        with _on_disk():
            found = self._database.execute("SELECT value FROM entries WHERE key = ?", [_as_bytes(key)]).fetchone()
        return pickle.loads(found[0]) if found else None

    def __setitem__(self, key: str, value: Value) -> None:
        self.set_all([key], value)

    def set_all(self, keys: Iterable[str], value: Value) -> None:
        if self._database is None:
            self._in_memory.update(dict.fromkeys(keys, value))
            if len(self._in_memory) > MOST_IN_MEMORY:
                self._spill()
        else:
            pickled = pickle.dumps(value)
            self._store(self._database, [(_as_bytes(key), pickled) for key in keys])

    def _spill(self) -> None:
        import sqlite3

        with _on_disk():
            # With an empty name, SQLite makes a temporary file, and removes it however the process ends.
            database = sqlite3.connect("", check_same_thread=False)
            weakref.finalize(self, database.close)
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("CREATE TABLE entries (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID")
        self._store(database, [(_as_bytes(key), pickle.dumps(value)) for key, value in self._in_memory.items()])
        self._database = database
        self._in_memory = {}

    @staticmethod
    def _store(database: "sqlite3.Connection", entries: list[tuple[bytes, bytes]]) -> None:
        with _on_disk():
            database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?)", entries)


class SpilledList(Generic[Value]):
    """It is filled first, and then read. `what` names its values in an error."""

    def __init__(self, what: str) -> None:
        import tempfile

        self._what = what
        self._count = 0
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, _close_quietly, self._file)

    def append(self, value: Value) -> int:
        """Returns the place at which to ask for it."""
        try:
            place = self._file.tell()
            pickle.dump(value, self._file)
            self._file.flush()
        except OSError as error:
            raise _no_room(self._what, error.strerror) from None
        self._count += 1
        return place

    def at(self, place: int) -> Value:
        self._file.seek(place)
        value: Value = pickle.load(self._file)
        return value

    def __iter__(self) -> Iterator[Value]:
        self._file.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._file)


def _close_quietly(file: IO[bytes]) -> None:
    with contextlib.suppress(OSError):  # a full disk has been reported already
        file.close()


def _no_room(what: str, reason: object) -> NearalignError:
    return NearalignError(f"cannot keep {what} in a temporary file: {reason}; set TMPDIR to a folder with more room")


def _as_bytes(key: str) -> bytes:
    return key.encode(errors="surrogatepass")  # a name that comes from a file's name need not be valid text


@contextlib.contextmanager
def _on_disk() -> Iterator[None]:
    import sqlite3

    try:
        yield
    except sqlite3.OperationalError as error:
        raise _no_room("the names of the reads", error) from None
