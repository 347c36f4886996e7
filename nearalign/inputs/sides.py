"""This module holds the records for a, or those for b.

A few are kept in memory, and many are read again whenever they are wanted.
"""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Protocol, TypeAlias

from nearalign.core.feedback import excerpt, progress, without_notes
from nearalign.core.names import Renamer, with_distinct_names
from nearalign.core.records import Dropped, Record, ready_to_align
from nearalign.core.spilled import SpilledDict
from nearalign.errors import InputError
from nearalign.inputs.census import Census
from nearalign.readers.room import Room
from nearalign.readers.sequences import SequenceFile, SequenceFiles
from nearalign.readers.source import File, file_label

Batches: TypeAlias = Iterable[list[Record]]

MOST_KEPT_PIECES = 8
_BYTES_OF_A_RECORD = 400  # beside its letters and qualities
_BYTES_OF_A_RESIDUE_NUMBER = 64
_NAMES_TO_COMPARE = 5000  # with one that was mistyped


class Sequences(Protocol):
    """These are the records of some files, which can be read again."""

    is_streamed: bool

    def batches(self) -> Iterator[list[Record]]: ...


class Side:
    """Going through it gives its records, ready to align. What is known of them all comes from a first pass."""

    def __init__(self) -> None:
        self.census = Census()
        self.dropped = Dropped()
        self.source = ""  # the file of the first record
        self.longest_name = 0
        self.characters_of_names = ""  # each once
        self._count = 0
        self._kept: list[Record] = []  # as they were read
        self._ready: list[Record] = []
        self._read_again: Callable[[], Batches] | None = None

    @classmethod
    def of_records(cls, records: list[Record]) -> "Side":
        side = cls()
        side._kept = records
        side._ready = side._survey(records)
        return side

    @classmethod
    def as_they_are(cls, ready: list[Record]) -> "Side":
        """Make a side of records that are ready already. Nothing is known of them but their number."""
        side = cls()
        side._kept = side._ready = ready
        side._count = len(ready)
        return side

    @classmethod
    def joined(cls, sides: list["Side"]) -> "Side":
        """There are several only where known alignments give the sequences, and those are in memory."""
        return sides[0] if len(sides) == 1 else cls.as_they_are(list(chain.from_iterable(sides)))

    @classmethod
    def chained(cls, sides: list["Side"]) -> "Side":
        """Make one side of the reads of several samples."""
        if len(sides) == 1:
            return sides[0]
        whole = cls()
        whole._read_again = lambda: chain.from_iterable(map(Side._batches, sides))
        for side in sides:
            whole.census.include(side.census)
            whole.dropped.include(side.dropped)
            whole.source = whole.source or side.source
            whole._count += len(side)
        return whole

    @classmethod
    def _of_a_stream(cls, first_pass: Batches, read_again: Callable[[], Batches]) -> "Side":
        side = cls()
        side._read_again = read_again
        for batch in first_pass:
            side._survey(batch)
            progress("reading")
        return side

    @classmethod
    def of_files(cls, files: Sequence[File], room: Room, *, needs_names: bool = True) -> "Side":
        """If it `needs_names`, those that are repeated get a suffix."""
        sequences = SequenceFile(files[0], room) if len(files) == 1 else SequenceFiles(files, room)
        return cls.of_sequences(sequences, file_label(files[0]), room, needs_names)

    @classmethod
    def of_sequences(cls, sequences: Sequences, label: str, room: Room, needs_names: bool) -> "Side":
        batches = sequences.batches()
        kept: list[Record] = []
        size = 0
        for batch in batches:
            kept += batch
            size += sum(map(_bytes_of, batch))
            if sequences.is_streamed and len(kept) > 1 and size > MOST_KEPT_PIECES * room.piece_bytes:
                break
        else:
            if len(kept) > 1:  # the search for a pair counts its own two sequences
                room.hold(size, label)
            return cls.of_records(with_distinct_names(kept) if needs_names else kept)

        room.hold_a_stream(label)
        # An iterator lets go of its list when it is used up, so the first records do not stay in memory.
        first_pass = chain(iter([kept]), batches)
        del kept, batch
        return cls.streamed(first_pass, sequences, needs_names)

    @classmethod
    def streamed(cls, first_pass: Batches, sequences: Sequences, needs_names: bool) -> "Side":
        """It keeps no record."""

        def read_again() -> Batches:
            return _without_their_notes(sequences.batches())

        if needs_names:
            return cls._of_a_stream_with_distinct_names(first_pass, read_again)
        return cls._of_a_stream(first_pass, read_again)

    @classmethod
    def _of_a_stream_with_distinct_names(cls, first_pass: Batches, read_again: Callable[[], Batches]) -> "Side":
        names: SpilledDict[bool] = SpilledDict()

        def collecting_names() -> Batches:
            for batch in first_pass:
                names.set_all([record.name for record in batch], True)
                yield batch

        side = cls._of_a_stream(collecting_names(), read_again)
        if len(names) == len(side):
            return side

        def renamed(renamer: Renamer) -> Batches:
            return (list(map(renamer.distinct, batch)) for batch in read_again())

        first_renamer = Renamer(names)
        side = cls._of_a_stream(renamed(first_renamer), read_again=lambda: renamed(Renamer(names)))
        first_renamer.note_the_changes()
        return side

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Record]:
        if self._read_again is None:
            return iter(self._ready)
        records = chain.from_iterable(self._read_again())
        are_ready = not self.dropped.records and not self.census.unusable
        return records if are_ready else map(ready_to_align, records)

    @property
    def first(self) -> Record:
        return next(iter(self))

    def named(self, name: str) -> "Side":
        return Side.of_records([record for batch in self._batches() for record in batch if record.name == name])

    def picked(self, name: str | None) -> "Side":
        """Return the record with this name, or without a name, all of them."""
        if name is None:
            return self
        if found := self.named(name):
            return found
        first_names = [record.name for record in islice(self, _NAMES_TO_COMPARE)]
        nearest = list(islice((record.name for record in self if name in record.name), 1))
        if not nearest:
            nearest = difflib.get_close_matches(name, first_names, n=1)
        advice = f"a name is a header's first word, such as {first_names[0]}"
        if nearest:
            advice = f"did you mean {nearest[0]}?"
        raise InputError(f"{self.source} has no record named {excerpt(name)}; {advice}")

    def without(self, name: str) -> "Side":
        def others() -> Batches:
            return ([record for record in batch if record.name != name] for batch in self._batches())

        if self._read_again is None:
            return Side.of_records(list(chain.from_iterable(others())))
        return Side._of_a_stream(others(), read_again=others)

    def _batches(self) -> Batches:
        return [self._kept] if self._read_again is None else self._read_again()

    def _survey(self, batch: list[Record]) -> list[Record]:
        """Return its records, ready to align."""
        if not batch:
            return []
        ready = self.dropped.from_records(batch)
        self.census.add(ready)
        self._count += len(batch)
        self.source = self.source or batch[0].source
        names = [record.name for record in batch]
        self.longest_name = max(self.longest_name, max(map(len, names)))
        new_characters = "".join(names).translate(dict.fromkeys(map(ord, self.characters_of_names)))
        self.characters_of_names += "".join(set(new_characters))
        return ready


def _bytes_of(record: Record) -> int:
    texts = len(record.name) + len(record.letters) + len(record.qualities)
    return _BYTES_OF_A_RECORD + texts + _BYTES_OF_A_RESIDUE_NUMBER * len(record.numbers)


def _without_their_notes(batches: Iterator[list[Record]]) -> Iterator[list[Record]]:
    """The first pass has given them."""
    while True:
        with without_notes():
            batch = next(batches, None)
        if batch is None:
            return
        yield batch
