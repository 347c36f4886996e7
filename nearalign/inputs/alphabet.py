"""This module tells nucleotides from proteins, once for all the sequences of a run."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from nearalign.core.feedback import flag, note
from nearalign.core.letters import Alphabet
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.census import (
    Census,
    count_of,
    first_protein_letter,
    has_only_plain_bases,
    is_clearly_nucleotide,
    is_protein,
)
from nearalign.scoring.genes import CODON_PRESET, SPLICED_PROTEIN_PRESET
from nearalign.scoring.scheme import Scheme

ALPHABETS = ("nucleotide", "protein")

_STRAY_LETTERS = "EFJLOPQZ*"

# For a record that is sound in itself: why it does not fit the run, or None if it does.
Check: TypeAlias = Callable[[Record], InputError | None]


class AlphabetChoice(NamedTuple):
    """It holds the run's alphabet, and the checks that some record fails."""

    alphabet: Alphabet
    checks: list[Check]


def choose_alphabet(
    census: Census, scheme: Scheme | None, given: str | None, expects_nucleotides: bool
) -> AlphabetChoice:
    """`given` and `scheme` are the user's choices, if any. `expects_nucleotides` settles a case that is still open."""
    if given is not None:
        return _as_given(census, scheme, given)
    if scheme and scheme.alphabet == "protein":
        return AlphabetChoice("protein", _checks_under_a_protein_scheme(census, scheme))
    if scheme and _alphabet_of(scheme) == "nucleotide":
        checks: list[Check] = [partial(_protein_under, scheme)] if census.proteins else []
        return AlphabetChoice("nucleotide", checks + checks_for_stray_letters(census, scheme))
    if census.proteins:
        return _with_proteins(census, scheme)
    if not expects_nucleotides and _guess(census, is_noted=scheme is None) == "protein":
        return AlphabetChoice("protein", [])
    # A scheme for any alphabet takes any letter.
    return AlphabetChoice("nucleotide", [] if scheme else checks_for_stray_letters(census, scheme))


def check_alphabet(given: str) -> None:
    if given not in ALPHABETS:
        raise InputError(f"the alphabet is {given!r}; use nucleotide or protein")


def _alphabet_of(scheme: Scheme) -> str:
    return "nucleotide" if scheme.introns else scheme.alphabet


def _as_given(census: Census, scheme: Scheme | None, given: str) -> AlphabetChoice:
    check_alphabet(given)
    if scheme and _alphabet_of(scheme) not in ("any", given):
        raise InputError(
            f"{flag('alphabet')} is {given}, but {scheme.name} is for {_alphabet_of(scheme)}s; change one of them"
        )
    if given == "protein":
        return AlphabetChoice("protein", [])
    if scheme and scheme.alphabet == "any":
        return AlphabetChoice("nucleotide", [])
    return AlphabetChoice("nucleotide", checks_for_stray_letters(census, scheme))


def _with_proteins(census: Census, scheme: Scheme | None) -> AlphabetChoice:
    """In a mixture the majority decides, unless the scheme is for any alphabet."""
    nucleotides = census.nucleotides.first_place
    protein = census.proteins.first_place
    if not census.nucleotides:
        return AlphabetChoice("protein", [])
    if scheme:
        note(f"{nucleotides} looks like nucleotides, but {protein} is a protein; all are read as proteins")
        return AlphabetChoice("protein", [])

    def protein_among_nucleotides(record: Record) -> InputError | None:
        return _mixture(nucleotides, record.place) if is_protein(record) else None

    def nucleotides_among_proteins(record: Record) -> InputError | None:
        return _mixture(record.place, protein) if is_clearly_nucleotide(record) else None

    if census.nucleotides.count > census.proteins.count:
        return AlphabetChoice("nucleotide", [protein_among_nucleotides, *checks_for_stray_letters(census, scheme)])
    return AlphabetChoice("protein", [nucleotides_among_proteins])


def _checks_under_a_protein_scheme(census: Census, scheme: Scheme) -> list[Check]:
    """The scheme settles it for anything that could be a protein. Only plain ACGT beside a protein is refused."""
    doubtful = census.without_protein_letters
    advice = f"like nucleotides, but {scheme.name} is for proteins, and scores every letter as an amino acid"
    if not census.with_protein_letters:
        if doubtful and doubtful.count == census.records:
            note(f"the sequences look {advice}")
        return []
    if census.with_codes:
        note(f"{doubtful.first_place} looks {advice}")

    def plain_bases_among_proteins(record: Record) -> InputError | None:
        is_plain = is_clearly_nucleotide(record) and has_only_plain_bases(record)
        return _mixture(record.place, census.with_protein_letters.first_place) if is_plain else None

    return [plain_bases_among_proteins] if doubtful.count > census.with_codes.count else []


def _guess(census: Census, is_noted: bool) -> Alphabet:
    """Guess for letters that are all nucleotide codes, or nearly all plain bases."""
    letters = census.letters
    codes = census.ambiguous_letters
    guess: Alphabet = "protein" if 2 * codes > letters else "nucleotide"
    if is_noted and codes > 1 and 20 * codes >= letters:
        other = "nucleotide" if guess == "protein" else "protein"
        note(
            f"read as {guess}s, but the {codes:,} of {letters:,} letters that are not plain bases could be ambiguity "
            f"codes or amino acids; if these are {other}s, use {flag('alphabet', other)}"
        )
    return guess


def _mixture(place_of_nucleotides: str, place_of_a_protein: str) -> InputError:
    return InputError(
        f"{place_of_nucleotides} looks like nucleotides, but {place_of_a_protein} is a protein; to align a protein "
        f"with DNA, use {flag('preset', CODON_PRESET)}, or {SPLICED_PROTEIN_PRESET} for a gene with introns as a; "
        f"if all are proteins, add {flag('alphabet', 'protein')}"
    )


def _protein_under(scheme: Scheme, record: Record) -> InputError | None:
    if not is_protein(record):
        return None
    against_dna = flag("preset", SPLICED_PROTEIN_PRESET if scheme.introns else CODON_PRESET)
    return InputError(
        f"{record.place} is a protein ({first_protein_letter(record)} is not a nucleotide code), but {scheme.name} is "
        f"for nucleotides; check the file, choose a preset for proteins, or use {against_dna} against DNA"
    )


def checks_for_stray_letters(census: Census, scheme: Scheme | None) -> list[Check]:
    for_a_protein = "" if scheme else f" (for a protein, add {flag('alphabet', 'protein')})"
    complaint = f"is not a nucleotide code; correct it or replace it with N{for_a_protein}"

    def stray_letter(record: Record) -> InputError | None:
        if not count_of(record, _STRAY_LETTERS.encode()):
            return None
        return InputError(f"{record.place}: {first_protein_letter(record)} {complaint}")

    return [] if census.kinds_of_letters.isdisjoint(_STRAY_LETTERS) else [stray_letter]
