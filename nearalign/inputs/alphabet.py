"""Tells nucleotides from proteins, once for all the sequences of a run."""

import re

from nearalign.basics.feedback import flag, note
from nearalign.errors import InputError
from nearalign.sequences.letters import Alphabet
from nearalign.sequences.records import Record

# Fewer letters than this say too little: GAG is also a peptide.
_FEWEST_TELLING_LETTERS = 8
_NOT_A_NUCLEOTIDE = re.compile(r"[EFIJLOPQZefijlopqz*]")


def choose_alphabet(records: list[Record], scheme_name: str, expected: str | None, given: str | None) -> Alphabet:
    """The run's alphabet. `expected` is that of the scheme, if one was chosen, and `given` is the user's word."""
    if given not in (None, "nucleotide", "protein"):
        raise InputError(f"the alphabet is {given!r}; use nucleotide or protein")
    if given and expected not in (None, "any", given):
        raise InputError(
            f"{flag('alphabet')} is {given}, but {scheme_name} is for {expected}s; choose a preset for {given}s"
        )
    if given == "protein":
        return "protein"
    if given is None and _is_protein_run(records, scheme_name, expected):
        return "protein"
    if expected != "any":
        _check_nucleotides(records)
    return "nucleotide"


def _is_protein_run(records: list[Record], scheme_name: str, expected: str | None) -> bool:
    nucleotides = [record for record in records if _is_clearly_nucleotide(record)]
    protein = next(
        (
            record
            for record in records
            if _NOT_A_NUCLEOTIDE.search(record.letters) and not _is_clearly_nucleotide(record)
        ),
        None,
    )
    if protein and nucleotides:
        mixture = f"{nucleotides[0].place} looks like nucleotides, but {protein.place} is a protein"
        if expected != "any":
            raise InputError(
                f"{mixture}; translate the nucleotides, or use {flag('preset', 'blosum62')} "
                f"{flag('alphabet', 'protein')} if all are proteins"
            )
        note(f"{mixture}; all are read as proteins")
    if protein and expected == "nucleotide":
        raise InputError(
            f"{protein.place} is a protein ({_first_stray(protein)} is not a nucleotide code), "
            f"but {scheme_name} is for nucleotides; use {flag('preset', 'blosum62')}"
        )
    if expected == "protein" and len(nucleotides) == len(records):
        note(
            f"the sequences look like nucleotides, but {scheme_name} scores them as proteins; "
            f"try {flag('preset', 'blastn')}"
        )
    if protein or expected in ("protein", "nucleotide"):
        return expected != "nucleotide"
    return 2 * sum(map(_plain_bases, records)) < sum(len(record.letters) for record in records)


def _plain_bases(record: Record) -> int:
    return len(record.letters) - len(record.letters.encode().translate(None, b"ACGTUNacgtun"))


def _is_clearly_nucleotide(record: Record) -> bool:
    length = len(record.letters)
    return length >= _FEWEST_TELLING_LETTERS and 10 * _plain_bases(record) >= 9 * length


def _first_stray(record: Record) -> str | None:
    stray = _NOT_A_NUCLEOTIDE.search(record.letters)
    return stray and f"{stray[0]} at position {stray.start() + 1}"


def _check_nucleotides(records: list[Record]) -> None:
    for record in records:
        if stray := _first_stray(record):
            raise InputError(
                f"{record.place}: {stray} is not a nucleotide code; correct it or replace it with N "
                f"(for a protein, use {flag('preset', 'blosum62')} {flag('alphabet', 'protein')})"
            )
