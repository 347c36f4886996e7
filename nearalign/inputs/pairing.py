"""Which records go together: as a command's files and flags say, or as a program lists them."""

import difflib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nearalign.core.feedback import excerpt
from nearalign.core.records import Record, SequenceLike, as_record, with_distinct_names, without_gaps
from nearalign.errors import InputError
from nearalign.inputs.known_files import list_known_files
from nearalign.readers.alignments import KnownAlignments
from nearalign.readers.sequences import read_records
from nearalign.readers.text import STANDARD_INPUT

_NAMES_TO_COMPARE = 5000  # with one that was mistyped


class Couple(NamedTuple):
    """Two records, and where to look for their known alignment. It gives a Pair for each strand and alignment."""

    a: Record
    b: Record
    known: Sequence[KnownAlignments]


class _Sides(NamedTuple):
    """Without records for b, those for a go against each other."""

    for_a: list[Record]
    for_b: list[Record] | None


@dataclass(frozen=True)
class _Group:
    """Each record for a against each for b, or if they are `paired`, against its opposite number."""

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
        for_a, for_b = self.sides
        records: Iterator[tuple[Record, Record]]
        if for_b is None:
            records = itertools.combinations(for_a, 2)
        elif self.paired:
            records = zip(for_a, for_b, strict=True)
        else:
            records = itertools.product(for_a, for_b)
        return (Couple(a, b, self.known) for a, b in records)


class Pairing:
    """A lazy series of couples, with all the records in them, and the files that those came from."""

    def __init__(self, groups: list[_Group], files: Sequence[str] = ()) -> None:
        self._groups = groups
        self.files = files
        self.size = sum(group.size for group in groups)
        self.has_known = any(group.known for group in groups)
        self.has_several_known = any(len(group.known) > 1 for group in groups)
        self.records_a: list[Record] = []
        self.records_b: list[Record] = []
        for group in groups:
            self.records_a += group.sides.for_a
            self.records_b += group.sides.for_b or group.sides.for_a
        by_identity = {id(record): record for record in self.records_a + self.records_b}
        self.records = list(by_identity.values())

    def __iter__(self) -> Iterator[Couple]:
        return itertools.chain.from_iterable(self._groups)

    @property
    def has_each_b_once(self) -> bool:
        if len(self._groups) > 1:
            return False
        return self.size == 1 or self._groups[0].paired or len(self.records_a) == 1

    @property
    def may_repeat_names(self) -> bool:
        """Whether two pairs on one strand can have the same two names."""
        return self.has_several_known or len(self._groups) > 1

    @classmethod
    def of_objects(cls, pairs: "Iterable[tuple[SequenceLike, SequenceLike]]") -> "Pairing":
        given = []
        for a, b in pairs:
            given += [as_record(a, "a"), as_record(b, "b")]
        # Equal records become one object, so that what is done for a record is done once.
        keys = [(record, record.problem) for record in given]
        distinct = dict(zip(keys, given, strict=True))
        ready = dict(zip(distinct, without_gaps(list(distinct.values())), strict=True))
        records = [ready[key] for key in keys]
        return cls([_Group(_Sides(for_a=records[0::2], for_b=records[1::2]), paired=True)])

    @classmethod
    def of_files(
        cls,
        files: Sequence[str],
        known_names: Sequence[str] = (),
        *,
        paired: bool = False,
        a_id: str | None = None,
        b_id: str | None = None,
    ) -> "Pairing":
        """`known_names` are files of known alignments, or folders of them."""
        _check_files(files, known_names)
        if paired and (len(files) != 2 or a_id is not None or b_id is not None):
            raise InputError("--paired takes the records of two files in step; give two files, and no --a-id or --b-id")

        records_by_file = [with_distinct_names(read_records(file)) for file in files]
        known_files = list_known_files(known_names)
        known = list(map(KnownAlignments.read, known_files))
        if len(files) == 2:
            for_a = _picked(records_by_file[0], a_id)
            for_b = _picked(records_by_file[1], b_id)
            if paired:
                _check_in_step(for_a, for_b)
            groups = [_Group(_ready_to_align(_Sides(for_a, for_b)), paired, known)]
        elif len(files) == 1:
            sides = _within_one_file(records_by_file[0], a_id, b_id)
            groups = [_Group(_ready_to_align(sides), known=known)]
        else:
            groups = _groups_from_known(known, a_id, b_id)
        return cls(groups, [*files, *known_files])


def _check_files(files: Sequence[str], known_names: Sequence[str]) -> None:
    if len(files) > 2:
        # The shell may have expanded a pattern after --known.
        hint = " (--known takes one file or folder, and can be repeated)" if known_names else ""
        raise InputError(
            f"{len(files)} sequence files are given; give two, or join them in one for all its pairs{hint}"
        )
    if not files and not known_names:
        raise InputError("no sequences are given; name two files, or one file for all pairs among its records")
    if [*files, *known_names].count(STANDARD_INPUT) > 1:
        raise InputError("standard input can be read only once; give - once, and name the other files")


def _check_in_step(for_a: list[Record], for_b: list[Record]) -> None:
    if len(for_a) != len(for_b):
        raise InputError(
            f"--paired needs as many records in both files, but {for_a[0].source} has {len(for_a):,} and "
            f"{for_b[0].source} has {len(for_b):,}; even them out, or leave out --paired for every combination"
        )


def _ready_to_align(sides: _Sides, quietly: bool = False) -> _Sides:
    """Both sides lose their gaps in one go, so that there is one note."""
    if sides.for_b is None:
        return _Sides(without_gaps(sides.for_a, quietly=quietly), None)
    ready = without_gaps(sides.for_a + sides.for_b, quietly=quietly)
    return _Sides(for_a=ready[: len(sides.for_a)], for_b=ready[len(sides.for_a) :])


def _groups_from_known(files: list[KnownAlignments], a_id: str | None, b_id: str | None) -> list[_Group]:
    """The rows of each alignment are its sequences too. With names, only the alignments that have them are used."""
    wanted_names = {a_id, b_id} - {None}
    single = [KnownAlignments(known.label, [rows]) for known in files for rows in known.alignments]
    with_the_names = [known for known in single if wanted_names <= {row.name for row in known.alignments[0]}]
    groups = []
    for known in with_the_names or single:
        sides = _within_one_file(known.alignments[0], a_id, b_id)
        groups.append(_Group(_ready_to_align(sides, quietly=True), known=[known]))
    return groups


def _within_one_file(records: list[Record], a_id: str | None, b_id: str | None) -> _Sides:
    """A record that is picked alone goes against all the others."""
    if a_id is not None and b_id is not None:
        return _Sides(_picked(records, a_id), _picked(records, b_id))
    if len(records) < 2:
        raise InputError(f"{records[0].source} has only one record; give a second file, or add a record to it")
    if a_id is None and b_id is None:
        return _Sides(records, None)
    others = [record for record in records if record.name not in (a_id, b_id)]
    if a_id is None:
        return _Sides(others, _picked(records, b_id))
    return _Sides(_picked(records, a_id), others)


def _picked(records: list[Record], name: str | None) -> list[Record]:
    """Without a name, all of them."""
    if name is None:
        return records
    if found := [record for record in records if record.name == name]:
        return found
    names = [record.name for record in records]
    nearest = [other for other in names if name in other]
    if not nearest:
        nearest = difflib.get_close_matches(name, names[:_NAMES_TO_COMPARE], n=1)
    advice = f"did you mean {nearest[0]}?" if nearest else f"a name is a header's first word, such as {names[0]}"
    raise InputError(f"{records[0].source} has no record named {excerpt(name)}; {advice}")
