"""A dictionary for something that grows with the number of reads. Past a size, it moves to a temporary file."""

import contextlib
import pickle
import weakref
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Generic, TypeVar

from nearalign.errors import NearalignError

if TYPE_CHECKING:
    import sqlite3

Value = TypeVar("Value")

MOST_IN_MEMORY = 10_000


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


def _as_bytes(key: str) -> bytes:
    return key.encode(errors="surrogatepass")  # a name that comes from a file's name need not be valid text


@contextlib.contextmanager
def _on_disk() -> Iterator[None]:
    import sqlite3

    try:
        yield
    except sqlite3.OperationalError as error:
        raise NearalignError(
            f"cannot keep the names of the reads in a temporary file: {error}; set TMPDIR to a folder with more room"
        ) from None
