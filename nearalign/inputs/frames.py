"""Under a scheme with codons, this module says which sequence of each pair is the coding one.

That is the protein, if there is one. Otherwise it is a, or b if the scheme has introns, since a is then the gene.
"""

from dataclasses import dataclass

from nearalign.core.feedback import flag
from nearalign.core.pair import ReadingFrame, Side
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.alphabet import AlphabetChoice, check_alphabet, checks_for_stray_letters
from nearalign.inputs.census import Census, count_of, is_clearly_nucleotide, is_protein
from nearalign.scoring.scheme import Scheme


@dataclass(frozen=True)
class Frames:
    """If the user's `alphabet` is nucleotide, no sequence is a protein. If it is protein, one of each pair is."""

    scheme: Scheme
    genetic_code: int
    alphabet: str | None
    is_circular: bool

    def alphabet_choice(self, census: Census) -> AlphabetChoice:
        """The run is one of nucleotides, but a protein may have any letter."""
        if self.alphabet is not None:
            check_alphabet(self.alphabet)
        checks = checks_for_stray_letters(census, self.scheme)

        def stray_letter_in_dna(record: Record) -> InputError | None:
            return None if self._looks_like_a_protein(record) else checks[0](record)

        return AlphabetChoice("nucleotide", [stray_letter_in_dna] if checks else [])

    def of(self, a: Record, b: Record) -> ReadingFrame:
        if self._looks_like_a_protein(a):
            return ReadingFrame("a", True, self.genetic_code)
        if self._looks_like_a_protein(b):
            return ReadingFrame("b", True, self.genetic_code)
        side: Side = "b" if self.scheme.introns else "a"
        return ReadingFrame(side, self.alphabet == "protein", self.genetic_code)

    def problem_of(self, a: Record, b: Record) -> InputError | None:
        name = self.scheme.name
        if self._looks_like_a_protein(a) and self._looks_like_a_protein(b):
            return InputError(
                f"{a.place} and {b.place} are both proteins, but {name} needs DNA on one side; "
                f"give their coding sequences, or use {flag('preset', 'blosum62')}"
            )
        frame = self.of(a, b)
        coding = frame.coding_one(a, b)
        if frame.is_protein and not self._looks_like_a_protein(coding) and is_clearly_nucleotide(coding):
            return InputError(
                f"{flag('alphabet')} is protein, but {a.place} and {b.place} both look like nucleotides; leave it out"
            )
        if frame.side == "a" and self.scheme.introns:
            return InputError(f"{a.place} is a protein, but under {name} a is the gene, with its introns; swap a and b")
        if frame.side == "a" and self.is_circular:
            return InputError(
                f"{a.place} is read from its first letter under {name}, so it cannot be a circle; "
                f"leave out {flag('circular', True)}, or give the circle as a and a protein as b"
            )
        return None

    def _looks_like_a_protein(self, record: Record) -> bool:
        """A peptide such as MKV has only letters that are also ambiguity codes."""
        if self.alphabet == "nucleotide":
            return False
        return is_protein(record) or 2 * count_of(record, b"ACGTUN") < len(record.letters)
