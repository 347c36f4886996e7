"""This module defines a named sequence, and the tidying that every sequence gets, from a file or from a program."""

import dataclasses
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from nearalign.core import limits
from nearalign.core._ascii import only_letters
from nearalign.core.feedback import note
from nearalign.errors import InputError, LimitError

if TYPE_CHECKING:
    from Bio.Seq import Seq
    from Bio.SeqFeature import SeqFeature
    from Bio.SeqRecord import SeqRecord

PHRED_OFFSET = 33
HIGHEST_PHRED_SCORE = 93
GAP_CHARACTERS = "-.~!"  # MACSE marks a frameshift with !
NOT_IN_A_SEQUENCE = re.compile(r"[^A-Za-z*.~!-]")
ONLY_BASES = re.compile(r"[ACGTUNacgtun.~!-]+")

_PLACEHOLDER = re.compile(r"\.|unknown|<unknown.*|(id|name)>")  # Biopython splits its own "<unknown id>" in two
_LONGEST_PATH = 4096
_CHARACTER_OF_A_SCORE = bytes(PHRED_OFFSET + min(score, HIGHEST_PHRED_SCORE) for score in range(256))
_FILE_NAME = re.compile(
    r".*/.*|.*[^.]\.(?:fa|fas|fasta|fna|faa|afa|fq|fastq|bam|ab1|gb|gbk|embl|dna|pdb|cif|aln|csv|tsv|txt|seq|gz|bz2|xz|zst)"
)
_WITHOUT_GAPS = str.maketrans("", "", GAP_CHARACTERS)


@dataclass(frozen=True, slots=True)
class Record:
    """It is a named sequence. Two records are equal if their names and letters are.

    Attributes
    ----------
    name : str
        The first word of its header.
    letters : str
        The sequence, in the case in which it was written.
    source : str
        The file that it came from, if any.
    qualities : str
        Its quality scores as FASTQ writes them, if it has any.
    problem : InputError or None
        Why it cannot be aligned. It is None in every record that the library hands out.
    is_circular : bool
        Whether a map or a SeqRecord marks it as a circle. That leads to a note, and changes no result.
    numbers : tuple of str
        For a chain of a structure, the residue number of each letter, such as "184A". It is "" where the file has none.
    unobserved : frozenset of int
        The positions of the residues of such a chain that have no coordinates.
    is_a_trace : bool
        Whether it holds the base calls of a Sanger trace.
    features : tuple of SeqFeature
        Those of a map, as Biopython has them. A pickle leaves them out, since workers have no use for them.
    """

    name: str
    letters: str
    source: str = field(default="", compare=False)
    qualities: str = field(default="", compare=False, repr=False)
    problem: InputError | None = field(default=None, compare=False, repr=False)
    is_circular: bool = field(default=False, compare=False, repr=False)
    numbers: tuple[str, ...] = field(default=(), compare=False, repr=False)
    unobserved: frozenset[int] = field(default=frozenset(), compare=False, repr=False)
    is_a_trace: bool = field(default=False, compare=False, repr=False)
    features: "tuple[SeqFeature, ...]" = field(default=(), compare=False, repr=False)

    def __reduce__(self) -> tuple[type["Record"], tuple[object, ...]]:
        # Several times faster than a frozen dataclass's own way.
        fields = (self.name, self.letters, self.source, self.qualities, self.problem, self.is_circular)
        if self.numbers or self.is_a_trace:
            return Record, (*fields, self.numbers, self.unobserved, self.is_a_trace)
        return Record, fields

    @property
    def place(self) -> str:
        """Say where to find the record, for messages."""
        if self.source:
            return f"{self.source}, record {self.name}"
        return f"sequence {self.name}"


class NoLetters(InputError):
    """This is the problem of an empty record."""


SequenceLike: TypeAlias = "str | Seq | SeqRecord | Record"


def as_record(sequence: SequenceLike, default_name: str) -> Record:
    """Return a program's sequence as a record. It may still hold gaps, or have a problem."""
    if isinstance(sequence, Record):
        record = sequence
    elif is_like_a_file_name(sequence):
        fix = f"for a file, give a record from read_sequences({sequence!r})"
        return Record(default_name, "", problem=InputError(f"a str is taken for the letters of {default_name}; {fix}"))
    elif isinstance(sequence, str):
        record = Record(default_name, "".join(sequence.split()))
    else:
        record = _from_biopython(sequence, default_name)
    return checked(record, fix="give the letters alone (read_sequences reads files)")


def is_like_a_file_name(sequence: object) -> bool:
    """A name such as genes.fa would pass for a peptide with a gap."""
    if not isinstance(sequence, str) or len(sequence) > _LONGEST_PATH or only_letters(sequence):
        return False
    return bool(_FILE_NAME.fullmatch(sequence))


def usable_record(sequence: SequenceLike, default_name: str) -> Record:
    """The same, but its problem is raised."""
    record = as_record(sequence, default_name)
    if record.problem:
        raise record.problem
    return record


def checked(record: Record, place: str | None = None, fix: str = "remove it") -> Record:
    """Return the record, with a problem if it holds anything but letters and gaps."""
    if only_letters(record.letters):
        return record
    stray = NOT_IN_A_SEQUENCE.search(record.letters)
    if stray is None:
        return record
    where = f"{stray[0]!r} at position {stray.start() + 1}"
    problem = InputError(f"{place or record.place}: {where} is not a sequence letter; {fix}")
    return dataclasses.replace(record, problem=problem)


def name_of_entry(entry: "SeqRecord", default_name: str) -> str:
    """A plasmid's map has no accession, and editors write a placeholder there. Its name is then on the LOCUS line."""
    names = (entry.id, *entry.annotations.get("accessions", ()), entry.name)  # type: ignore[misc]
    return next((name for name in names if name and not _PLACEHOLDER.fullmatch(name)), default_name)


def record_of_entry(entry: "SeqRecord", name: str, source: str = "") -> Record:
    """Return one of Biopython's records as one of ours. Its letters must be defined."""
    return Record(
        name,
        str(entry.seq or ""),
        source,
        qualities=_qualities_of(entry),
        is_circular=entry.annotations.get("topology") == "circular",
        is_a_trace="abif_raw" in entry.annotations,
        features=tuple(entry.features),
    )


def _qualities_of(entry: "SeqRecord") -> str:
    """A program may have put anything there. What is no Phred score is no reason to refuse the letters."""
    try:
        return quality_text(map(round, entry.letter_annotations.get("phred_quality", ())))
    except (TypeError, ValueError, OverflowError):
        return ""


def quality_text(phred_scores: Iterable[int]) -> str:
    """Return them as FASTQ writes them."""
    return bytes(phred_scores).translate(_CHARACTER_OF_A_SCORE).decode()


def ungapped(row: str) -> str:
    """Return a row without its gaps and without a protein's final stop."""
    return row.translate(_WITHOUT_GAPS).removesuffix("*")


def without_gaps(records: list[Record]) -> list[Record]:
    """Return records that are ready to align, or have a problem, with one note for all that was dropped."""
    dropped = Dropped()
    ready = dropped.from_records(records)
    dropped.note()
    return ready


class Dropped:
    """It holds what was dropped from some records to make them ready to align."""

    def __init__(self) -> None:
        self.records = 0
        self.first_place = ""
        self.had_gaps = False
        self.had_a_stop = False

    def from_records(self, records: list[Record]) -> list[Record]:
        sequences = [record.letters for record in records]
        all_letters = "".join(sequences)
        if all(sequences) and len(all_letters) <= limits.SEQUENCE_LETTERS and only_letters(all_letters):
            return records  # as with most reads
        ready = list(map(ready_to_align, records))
        for old, new in zip(records, ready, strict=True):
            if old is not new and old.letters != new.letters and not new.problem:
                self.records += 1
                self.first_place = self.first_place or old.place
                self.had_gaps |= any(gap in old.letters for gap in GAP_CHARACTERS)
                self.had_a_stop |= old.letters.rstrip(GAP_CHARACTERS).endswith("*")
        return ready

    def include(self, later: "Dropped") -> None:
        self.records += later.records
        self.first_place = self.first_place or later.first_place
        self.had_gaps |= later.had_gaps
        self.had_a_stop |= later.had_a_stop

    def note(self) -> None:
        kinds = []
        if self.had_gaps:
            kinds.append("gap characters")
        if self.had_a_stop:
            kinds.append("the final *")
        if kinds:
            others = f" and {self.records - 1:,} more" if self.records > 1 else ""
            note(f"dropped {' and '.join(kinds)} from {self.first_place}{others}", f"dropped {kinds}")


def ready_to_align(record: Record) -> Record:
    if record.problem or (only_letters(record.letters) and len(record.letters) <= limits.SEQUENCE_LETTERS):
        return record
    letters = ungapped(record.letters)
    problem: InputError | None = None
    if not letters:
        problem = NoLetters(f"{record.place} has no letters; remove it or add its sequence")
    elif len(letters) > limits.SEQUENCE_LETTERS:
        problem = LimitError(
            f"{record.place} has {len(letters):,} letters, and the limit is {limits.SEQUENCE_LETTERS:,}; "
            "cut out the region of interest"
        )
    scored_letters = zip(record.qualities, record.letters, strict=False)
    qualities = "".join([quality for quality, letter in scored_letters if letter not in GAP_CHARACTERS])
    ready = Record(record.name, letters, record.source, qualities[: len(letters)], problem, record.is_circular)
    return dataclasses.replace(ready, is_a_trace=True) if record.is_a_trace else ready


def _from_biopython(sequence: object, name: str) -> Record:
    from Bio.Seq import MutableSeq, Seq, UndefinedSequenceError
    from Bio.SeqRecord import SeqRecord

    if isinstance(sequence, SeqRecord):
        if sequence.id == ".":
            name = name_of_entry(sequence, name)
        elif sequence.id and sequence.id != "<unknown id>":
            name = sequence.id
    elif not isinstance(sequence, Seq | MutableSeq):
        raise TypeError(f"a sequence must be a str, Seq or SeqRecord, not {type(sequence).__name__}")
    try:
        return record_of_entry(sequence, name) if isinstance(sequence, SeqRecord) else Record(name, str(sequence))
    except UndefinedSequenceError:
        problem = InputError(f"sequence {name} has a length but no letters; fetch the record with its sequence")
        return Record(name, "", problem=problem)
