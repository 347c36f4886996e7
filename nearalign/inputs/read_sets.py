"""This module reads the reads of `variants`, as one sample or as one for each file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from nearalign.core.feedback import flag, note
from nearalign.core.names import with_distinct_names
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.sides import Side
from nearalign.readers.compression import unpacked_name
from nearalign.readers.mates import MateFiles, look_like_mates, name_without_the_mate
from nearalign.readers.room import Room
from nearalign.readers.sequences import SequenceFiles
from nearalign.readers.source import STANDARD_INPUT, File, file_label
from nearalign.readers.text import EmptyFile

POOLED = "reads"  # the name of a sample that has no one file


class Grouping(NamedTuple):
    """It says how the user wants the reads taken."""

    per_file: bool = False
    mates: bool = False
    assemblies: bool = False
    needs_names: bool = False  # that are distinct
    b_id: str | None = None


class ReadSet(NamedTuple):
    """It holds the reads of one sample. Mates follow each other. If it has a `problem`, it has no reads."""

    name: str
    reads: Side
    problem: InputError | None = None


def read_sets_of(given: Sequence[File] | list[Record], grouping: Grouping, room: Room) -> list[ReadSet]:
    files = [each for each in given if not isinstance(each, Record)]
    _check_grouping(files, grouping)
    if not files:
        records = [each for each in given if isinstance(each, Record)]
        return [ReadSet(POOLED, Side.of_records(with_distinct_names(records) if grouping.needs_names else records))]
    if grouping.per_file:
        return _one_for_each_file(files, grouping, room)

    _note_what_is_pooled(files, grouping, room)
    if grouping.mates:
        reads = Side.of_sequences(MateFiles(files, room), file_label(files[0]), room, needs_names=False)
    else:
        reads = Side.of_files(files, room, needs_names=grouping.needs_names).picked(grouping.b_id)
    names = _names_of_samples(_in_groups(files, grouping))
    return [ReadSet(names[0] if len(names) == 1 else POOLED, reads)]


def refuse_proteins(side: Side) -> None:
    """One damaged read among many can look like a protein, so the majority decides."""
    proteins = side.census.proteins
    if 2 * proteins.count > side.census.records:
        raise InputError(f"{proteins.first_place} is a protein, and variants is for nucleotides; use sites instead")


def _check_grouping(files: list[File], grouping: Grouping) -> None:
    mates = flag("mates", True)
    if not files and (grouping.mates or grouping.per_file):
        option = mates if grouping.mates else flag("per_file", True)
        raise InputError(f"{option} is for files of reads; give each as a pathlib.Path")
    if grouping.mates and grouping.assemblies:
        raise InputError(f"{mates} is for reads, and {flag('assemblies', True)} for whole molecules; give only one")
    if grouping.mates and grouping.b_id is not None:
        raise InputError(f"{flag('b_id')} picks one read, and {mates} takes them two by two; give only one")
    if grouping.mates and len(files) % 2:
        raise InputError(
            f"{mates} takes the files as R1, R2, R1, R2 and so on, but {file_label(files[-1])} has no partner; "
            "give both files of each sample, and split an interleaved one with samtools fastq -1 R1.fq -2 R2.fq"
        )


def _in_groups(files: list[File], grouping: Grouping) -> list[list[File]]:
    size = 2 if grouping.mates else 1
    return [files[start : start + size] for start in range(0, len(files), size)]


def _one_for_each_file(files: list[File], grouping: Grouping, room: Room) -> list[ReadSet]:
    """None is kept in memory, since together they may be many."""
    if not grouping.mates:
        _note_mates(files, room, "is a sample of its own")
    room.hold_a_stream(file_label(files[0]))
    groups = _in_groups(files, grouping)
    read_sets = []
    empty = []
    for name, group in zip(_names_of_samples(groups), groups, strict=True):
        try:
            read_sets.append(ReadSet(name, _reads_of_one_sample(group, grouping, room)))
        except EmptyFile:
            read_sets.append(ReadSet(name, Side()))
            empty.append(name)
        except InputError as error:
            read_sets.append(ReadSet(name, Side(), error.with_traceback(None)))

    if not any(len(read_set.reads) for read_set in read_sets):
        problems = [read_set.problem for read_set in read_sets if read_set.problem]
        raise problems[0] if problems else EmptyFile("every file of reads is empty; check the step that wrote them")
    if empty:
        note(f"these samples have no reads: {', '.join(empty)}")
    return read_sets


def _reads_of_one_sample(group: list[File], grouping: Grouping, room: Room) -> Side:
    sequences = MateFiles(group, room) if grouping.mates else SequenceFiles(group, room)
    needs_names = grouping.needs_names and not grouping.mates
    reads = Side.streamed(sequences.batches(), sequences, needs_names).picked(grouping.b_id)
    refuse_proteins(reads)
    return reads


def _names_of_samples(groups: list[list[File]]) -> list[str]:
    """Each is its file's name without the suffixes. Where two would be the same, the folder's name comes first."""
    stems = list(map(_stem_of, groups))
    times_used = Counter(stems)
    names = []
    for stem, (file, *_) in zip(stems, groups, strict=True):
        folder = Path(file).parent.name
        names.append(f"{folder}_{stem}" if times_used[stem] > 1 and folder else stem)
    records = [Record(name, "", file_label(file)) for name, (file, *_) in zip(names, groups, strict=True)]
    return [record.name for record in with_distinct_names(records)]


def _stem_of(group: list[File]) -> str:
    if group[0] == STANDARD_INPUT:
        return POOLED
    stems = [unpacked_name(file).stem for file in group]
    return stems[0] if len(stems) == 1 else name_without_the_mate(stems[0], stems[1])


def _note_what_is_pooled(files: list[File], grouping: Grouping, room: Room) -> None:
    if grouping.assemblies or (not grouping.mates and _note_mates(files, room, "counts as a read")):
        return
    groups = _in_groups(files, grouping)
    if len(groups) > 1:
        nouns = "pairs of files" if grouping.mates else "files"
        note(f"{len(groups):,} {nouns} are pooled as one sample; {flag('per_file', True)} makes a sample of each")


def _note_mates(files: list[File], room: Room, consequence: str) -> bool:
    """Say whether the files looked like mates."""
    if len(files) < 2 or not look_like_mates(files[0], files[1], room):
        return False
    each_sample = f", and {flag('per_file', True)} makes a sample of each pair of files" if len(files) > 2 else ""
    note(
        f"{file_label(files[0])} and {file_label(files[1])} look like mates, and each mate {consequence}; "
        f"{flag('mates', True)} counts a fragment once{each_sample}"
    )
    return True
