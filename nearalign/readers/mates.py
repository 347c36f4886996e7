"""This module reads the two files of paired reads in step, and knows mates by their names."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path

from nearalign.core.feedback import note, without_notes
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.readers.compression import unpacked_name
from nearalign.readers.room import Room
from nearalign.readers.sequences import SequenceFiles
from nearalign.readers.source import File, file_label
from nearalign.readers.text import EmptyFile

# As in s_R1_001, s_1 and s.r1.
_MARK_OF_A_FILE = re.compile(r"(?:[._-]|(?:^|[._-])(?:[Rr]|[Rr]ead)|R)1(?=$|[._-])")
_MARKS_OF_READS = (("/1", "/2"), (".1", ".2"), ("_1", "_2"))
_FRAGMENTS_IN_A_BATCH = 1024
_IN_STEP = "give the files as R1, R2, and trim or filter the two together, so that they stay in step"


class MateFiles:
    """It presents R1, R2, R1, R2 and so on as one file, in which the mates follow each other."""

    is_streamed = True

    def __init__(self, files: Sequence[File], room: Room) -> None:
        self._labels = list(map(file_label, files))
        self._files = [SequenceFiles([file], room) for file in files]

    def batches(self) -> Iterator[list[Record]]:
        empty_labels = []
        for first in range(0, len(self._files), 2):
            is_empty = True
            mates = self._in_step(first)
            while batch := list(islice(mates, 2 * _FRAGMENTS_IN_A_BATCH)):
                is_empty = False
                yield batch
            if is_empty:
                empty_labels.append(self._labels[first])
        if 2 * len(empty_labels) == len(self._files):
            raise EmptyFile(f"{empty_labels[0]} and its mates are empty; check the step that should have written them")
        if empty_labels:
            note(f"there are no reads in {', '.join(empty_labels)}, so only the other files are used")

    def _in_step(self, first: int) -> Iterator[Record]:
        label_1, label_2 = self._labels[first : first + 2]
        reads_1, reads_2 = map(_reads_of, self._files[first : first + 2])
        for number, (mate_1, mate_2) in enumerate(zip_longest(reads_1, reads_2), 1):
            if mate_1 is None or mate_2 is None:
                shorter = label_1 if mate_1 is None else label_2
                place = (mate_1 or mate_2).place
                raise InputError(f"{place} has no mate, since {shorter} ends after {number - 1:,} reads; {_IN_STEP}")
            if mate_1.name != mate_2.name and fragment_name(mate_1.name, mate_2.name) is None:
                raise InputError(
                    f"the mates are out of step: read {number:,} is {mate_1.name} in {label_1}, but {mate_2.name} in "
                    f"{label_2}; {_IN_STEP}"
                )
            yield mate_1
            yield mate_2


def _reads_of(file: SequenceFiles) -> Iterator[Record]:
    try:
        yield from chain.from_iterable(file.batches())
    except EmptyFile:
        return


def fragment_name(name_1: str, name_2: str) -> str | None:
    """Return the name that two mates share, or None if they are no mates."""
    if name_1 == name_2:
        return name_1
    is_marked = (name_1[-2:], name_2[-2:]) in _MARKS_OF_READS
    return name_1[:-2] if is_marked and name_1[:-2] == name_2[:-2] else None


def look_like_mates(file_1: File, file_2: File, room: Room) -> bool:
    """Replicates may be named as mates are, so the first reads must be mates too. A pipe is not looked into."""
    if _mark_between(unpacked_name(file_1).stem, unpacked_name(file_2).stem) is None:
        return False
    if not Path(file_1).is_file() or not Path(file_2).is_file():
        return False
    try:
        with without_notes():
            first_1, first_2 = (next(SequenceFiles([file], room).batches())[0] for file in (file_1, file_2))
    except InputError:
        return False  # it is reported when the file is read
    return fragment_name(first_1.name, first_2.name) is not None


def name_without_the_mate(stem_1: str, stem_2: str) -> str:
    """Return the sample's name. Illumina's _001 after the mark is no part of it."""
    mark = _mark_between(stem_1, stem_2)
    if mark is None:
        return stem_1
    return (stem_1[: mark.start()] + stem_1[mark.end() :].removesuffix("_001")).strip("._-") or stem_1


def _mark_between(stem_1: str, stem_2: str) -> re.Match[str] | None:
    """Return where the first has a 1, if the second is the same with a 2 there."""
    for mark in _MARK_OF_A_FILE.finditer(stem_1):
        if stem_1[: mark.end() - 1] + "2" + stem_1[mark.end() :] == stem_2:
            return mark
    return None
