"""This module says which records go together: as a command's files and flags say, or as a program lists them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from nearalign.core.names import with_distinct_names
from nearalign.core.records import Dropped, Record, SequenceLike, as_record, without_gaps
from nearalign.errors import InputError
from nearalign.inputs.census import Census
from nearalign.inputs.known.files import list_known_files
from nearalign.inputs.read_sets import Grouping, ReadSet, read_sets_of
from nearalign.inputs.repeated_files import note_a_reference_among_the_reads, note_a_repeated_file
from nearalign.inputs.sides import Side
from nearalign.readers.alignments import KnownAlignments
from nearalign.readers.room import Room
from nearalign.readers.source import STANDARD_INPUT, File


class Couple(NamedTuple):
    """It holds two records, and where to look for their known alignment.

    It gives a Pair for each strand and alignment.
    """

    a: Record
    b: Record
    known: Sequence[KnownAlignments]


class _Sides(NamedTuple):
    """Without records for b, those for a go against each other."""

    for_a: Side
    for_b: Side | None


@dataclass(frozen=True)
class _Group:
    """It pairs each record for a with each for b, or if they are `paired`, with its opposite number."""

    sides: _Sides
    paired: bool = False
    known: Sequence[KnownAlignments] = ()

    @property
    def size(self) -> int:
        for_a, for_b = self.sides
        if for_b is None:
            return len(for_a) * (len(for_a) - 1) // 2
        return len(for_a) if self.paired else len(for_a) * len(for_b)

    def __iter__(self) -> Iterator[Couple]:
        # itertools.product and combinations would hold every record.
        for_a, for_b = self.sides
        known = self.known
        if for_b is None:
            return (Couple(a, b, known) for done, a in enumerate(for_a, 1) for b in islice(for_a, done, None))
        if self.paired:
            return (Couple(a, b, known) for a, b in zip(for_a, for_b, strict=True))
        return (Couple(a, b, known) for a in for_a for b in for_b)


class Pairing:
    """It holds a lazy series of couples, with the census of their records, and the files that those came from."""

    def __init__(self, groups: list[_Group], census: Census, files: Sequence[File] = (), held_bytes: int = 0) -> None:
        self._groups = groups
        self.census = census
        self.files = files
        self.read_sets: list[ReadSet] = []  # in `variants`, the records for b by sample
        self.held_bytes = held_bytes  # the memory that the records take for the whole run
        self.size = sum(group.size for group in groups)
        self.has_known = any(group.known for group in groups)
        self.has_several_known = any(len(group.known) > 1 for group in groups)
        self.records_a = Side.joined([group.sides.for_a for group in groups])
        self.records_b = Side.joined([group.sides.for_b or group.sides.for_a for group in groups])

    def __iter__(self) -> Iterator[Couple]:
        return chain.from_iterable(self._groups)

    @property
    def has_each_b_once(self) -> bool:
        if len(self._groups) > 1:
            return False
        return self.size == 1 or self._groups[0].paired or len(self.records_a) == 1

    @property
    def may_repeat_names(self) -> bool:
        """Say whether two pairs on one strand can have the same two names."""
        return self.has_several_known or len(self._groups) > 1

    @classmethod
    def of_objects(cls, pairs: "Iterable[tuple[SequenceLike, SequenceLike]]") -> "Pairing":
        given = []
        for a, b in pairs:
            given += [as_record(a, "a"), as_record(b, "b")]
        # Equal records become one object, so that what is done for a record is done once.
        keys = [(record, record.problem, record.numbers) for record in given]
        distinct = dict(zip(keys, given, strict=True))
        ready = dict(zip(distinct, without_gaps(list(distinct.values())), strict=True))
        records = [ready[key] for key in keys]
        for_a = records[0::2]
        for_b = records[1::2]
        each_once = {id(record): record for record in for_a + for_b}
        sides = _Sides(Side.as_they_are(for_a), Side.as_they_are(for_b))
        return cls([_Group(sides, paired=True)], Census.of(each_once.values()))

    @classmethod
    def among(cls, ready: list[Record], files: Sequence[File], held_bytes: int) -> "Pairing":
        """Pair these records with each other."""
        return cls([_Group(_Sides(Side.as_they_are(ready), None))], Census.of(ready), files, held_bytes)

    @classmethod
    def of_files(
        cls,
        files: Sequence[str],
        known_names: Sequence[str] = (),
        *,
        paired: bool = False,
        a_id: str | None = None,
        b_id: str | None = None,
        max_memory: str | None = None,
    ) -> "Pairing":
        """`known_names` are files of known alignments, or folders of them."""
        _check_files(files, known_names)
        if paired and (len(files) != 2 or a_id is not None or b_id is not None):
            raise InputError("--paired takes the records of two files in step; give two files, and no --a-id or --b-id")

        room = Room(max_memory)
        records_by_file = [Side.of_files([file], room) for file in files]
        known_files = list_known_files(known_names)
        note_a_repeated_file(known_files, "each of its alignments is judged twice")
        known = [KnownAlignments.read(file, room) for file in known_files]
        if len(files) == 2:
            for_a = records_by_file[0].picked(a_id)
            for_b = records_by_file[1].picked(b_id)
            if paired:
                _check_in_step(for_a, for_b)
            groups = [_Group(_Sides(for_a, for_b), paired, known)]
        elif len(files) == 1:
            groups = [_Group(_within_one_file(records_by_file[0], a_id, b_id), known=known)]
        else:
            groups = _groups_from_known(known, a_id, b_id)
        if files:
            _note_what_was_dropped(groups[0].sides)
        return cls(groups, _census_of(groups), [*files, *known_files], room.held)

    @classmethod
    def of_a_sample(
        cls,
        references: Sequence[File] | list[Record],
        reads: Sequence[File] | list[Record],
        grouping: Grouping,
        *,
        a_id: str | None = None,
        max_memory: int | str | None = None,
    ) -> "Pairing":
        """Each is some files, or some records."""
        files_of_references = _files_among(references)
        files_of_reads = _files_among(reads)
        files = files_of_references + files_of_reads
        _check_standard_input(files)
        note_a_repeated_file(files_of_reads, "each of its reads is counted twice")
        note_a_reference_among_the_reads(files_of_references, files_of_reads)
        room = Room(max_memory)
        for_a = _side_of(references, room).picked(a_id)
        read_sets = read_sets_of(reads, grouping, room)
        groups = [_Group(_Sides(for_a, Side.chained([read_set.reads for read_set in read_sets])))]
        _note_what_was_dropped(groups[0].sides)
        pairing = cls(groups, _census_of(groups), files, room.held)
        pairing.read_sets = read_sets
        return pairing


def _files_among(given: Sequence[File] | list[Record]) -> list[File]:
    return [each for each in given if not isinstance(each, Record)]


def _side_of(given: Sequence[File] | list[Record], room: Room) -> Side:
    if files := _files_among(given):
        return Side.of_files(files, room)
    return Side.of_records(with_distinct_names([each for each in given if isinstance(each, Record)]))


def _check_files(files: Sequence[str], known_names: Sequence[str]) -> None:
    if len(files) > 2:
        # The shell may have expanded a pattern after --known.
        hint = " (--known takes one file or folder, and can be repeated)" if known_names else ""
        raise InputError(
            f"{len(files)} sequence files are given; give two, or join them in one for all its pairs{hint}"
        )
    if not files and not known_names:
        raise InputError("no sequences are given; name two files, or one file for all pairs among its records")
    _check_standard_input([*files, *known_names])


def _check_standard_input(files: Sequence[File]) -> None:
    if files.count(STANDARD_INPUT) > 1:
        raise InputError("standard input can be read only once; give - once, and name the other files")


def _check_in_step(for_a: Side, for_b: Side) -> None:
    if len(for_a) != len(for_b):
        raise InputError(
            f"--paired needs as many records in both files, but {for_a.source} has {len(for_a):,} and "
            f"{for_b.source} has {len(for_b):,}; even them out, or leave out --paired for every combination"
        )


def _note_what_was_dropped(sides: _Sides) -> None:
    """There is one note for both sides."""
    dropped = Dropped()
    for side in filter(None, sides):
        dropped.include(side.dropped)
    dropped.note()


def _census_of(groups: list[_Group]) -> Census:
    census = Census()
    for side in [group.sides.for_a for group in groups] + [group.sides.for_b for group in groups]:
        if side is not None:
            census.include(side.census)
    return census


def _groups_from_known(files: list[KnownAlignments], a_id: str | None, b_id: str | None) -> list[_Group]:
    """The rows of each alignment are its sequences too. With names, only the alignments that have them are used."""
    wanted_names = {a_id, b_id} - {None}
    single = [KnownAlignments(known.label, [rows]) for known in files for rows in known.alignments]
    with_the_names = [known for known in single if wanted_names <= {row.name for row in known.alignments[0]}]
    groups = []
    for known in with_the_names or single:
        sides = _within_one_file(Side.of_records(known.alignments[0]), a_id, b_id)
        groups.append(_Group(sides, known=[known]))
    return groups


def _within_one_file(records: Side, a_id: str | None, b_id: str | None) -> _Sides:
    """A record that is picked alone goes against all the others."""
    if a_id is not None and b_id is not None:
        return _Sides(records.picked(a_id), records.picked(b_id))
    if len(records) < 2:
        raise InputError(f"{records.source} has only one record; give a second file, or add a record to it")
    if a_id is not None:
        return _Sides(records.picked(a_id), records.without(a_id))
    if b_id is not None:
        return _Sides(records.without(b_id), records.picked(b_id))
    return _Sides(records, None)
