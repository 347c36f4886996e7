"""This module says what kinds of letters a run's records have.

It is taken batch by batch, so that no record need be kept.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from nearalign.core.records import Record

# Fewer letters than this say too little: GAG is also a peptide.
_FEWEST_TELLING_LETTERS = 8
_NOT_A_NUCLEOTIDE = re.compile(r"[EFJLOPQZefjlopqz*]")
_BASES_AND_N = b"ACGTUNacgtun"


@dataclass
class Kind:
    """It says how many records are of one kind, and where the first is."""

    count: int = 0
    first_place: str = ""

    def __bool__(self) -> bool:
        return self.count > 0

    def add(self, place: str, count: int = 1) -> None:
        self.first_place = self.first_place or place
        self.count += count


@dataclass
class Census:
    """Only `unusable` counts the records that have a problem already."""

    records: int = 0
    unusable: int = 0
    letters: int = 0
    traces: int = 0
    has_qualities: bool = False
    ambiguous_letters: int = 0  # all but the plain bases and N
    kinds_of_letters: set[str] = field(default_factory=set)  # in upper case

    proteins: Kind = field(default_factory=Kind)
    nucleotides: Kind = field(default_factory=Kind)  # clearly so
    with_protein_letters: Kind = field(default_factory=Kind)
    without_protein_letters: Kind = field(default_factory=Kind)  # and clearly nucleotides
    with_codes: Kind = field(default_factory=Kind)  # those of the last kind that have more than plain bases

    @classmethod
    def of(cls, records: Iterable[Record]) -> "Census":
        census = cls()
        census.add(list(records))
        return census

    def add(self, batch: list[Record]) -> None:
        usable = [record for record in batch if not record.problem]
        self.unusable += len(batch) - len(usable)
        if not usable:
            return
        sequences = [record.letters for record in usable]
        all_letters = "".join(sequences).encode()
        ambiguous = all_letters.translate(None, _BASES_AND_N)
        self.records += len(usable)
        self.traces += sum([record.is_a_trace for record in usable])
        self.has_qualities = self.has_qualities or any(record.qualities for record in usable)
        self.letters += len(all_letters)
        self.ambiguous_letters += len(ambiguous)
        self.kinds_of_letters.update(chr(base).upper() for base in _BASES_AND_N if base in all_letters)
        self.kinds_of_letters.update(chr(letter).upper() for letter in set(ambiguous))

        if ambiguous or min(map(len, sequences)) < _FEWEST_TELLING_LETTERS:
            for record in usable:
                self._add_one(record)
            return
        # As with most reads, there is no need to look at each.
        self.nucleotides.add(usable[0].place, len(usable))
        self.without_protein_letters.add(usable[0].place, len(usable))
        if with_n := [record for record in usable if "N" in record.letters or "n" in record.letters]:
            self.with_codes.add(with_n[0].place, len(with_n))

    def _add_one(self, record: Record) -> None:
        has_a_protein_letter = first_protein_letter(record) is not None
        if has_a_protein_letter:
            self.with_protein_letters.add(record.place)
        if is_clearly_nucleotide(record):
            self.nucleotides.add(record.place)
            if not has_a_protein_letter:
                self.without_protein_letters.add(record.place)
            if not has_a_protein_letter and not has_only_plain_bases(record):
                self.with_codes.add(record.place)
        elif has_a_protein_letter and not _has_inosine(record):
            self.proteins.add(record.place)

    def include(self, later: "Census") -> None:
        self.records += later.records
        self.unusable += later.unusable
        self.traces += later.traces
        self.has_qualities |= later.has_qualities
        self.letters += later.letters
        self.ambiguous_letters += later.ambiguous_letters
        self.kinds_of_letters |= later.kinds_of_letters
        for name, kind in vars(later).items():
            if isinstance(kind, Kind):
                getattr(self, name).add(kind.first_place, kind.count)


def count_of(record: Record, letters: bytes) -> int:
    """Count how many of its letters are among these, in either case."""
    others = record.letters.encode().translate(None, letters + letters.lower())
    return len(record.letters) - len(others)


def has_only_plain_bases(record: Record) -> bool:
    return count_of(record, b"ACGTU") == len(record.letters)


def is_clearly_nucleotide(record: Record) -> bool:
    length = len(record.letters)
    return length >= _FEWEST_TELLING_LETTERS and 10 * count_of(record, b"ACGTUN") >= 9 * length


def is_protein(record: Record) -> bool:
    return not is_clearly_nucleotide(record) and first_protein_letter(record) is not None and not _has_inosine(record)


def first_protein_letter(record: Record) -> str | None:
    """Say which letter it is and where, for messages."""
    if not count_of(record, b"EFJLOPQZ*I"):
        return None  # far quicker than the patterns
    stray = _NOT_A_NUCLEOTIDE.search(record.letters) or re.search("[Ii]", record.letters)
    return f"{stray[0]} at position {stray.start() + 1}" if stray else None


def _has_inosine(record: Record) -> bool:
    """Say whether its I is more likely inosine in a primer than isoleucine."""
    length = len(record.letters)
    if length < _FEWEST_TELLING_LETTERS or _NOT_A_NUCLEOTIDE.search(record.letters):
        return False
    bases = count_of(record, b"ACGTU")
    not_wild = length - count_of(record, b"IN")
    return 2 * bases >= length and 3 * bases >= 2 * not_wild
