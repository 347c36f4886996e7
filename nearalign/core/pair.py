"""This module defines a pair of records to align, and positions in them."""

from enum import Flag, auto
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from nearalign.core.constraints import Constraints
from nearalign.core.genetic_code import CODON
from nearalign.core.letters import Alphabet, reverse_complement
from nearalign.core.records import Record
from nearalign.errors import InputError

if TYPE_CHECKING:
    from nearalign.core.pair_scores import PairScores  # it imports NumPy, which most commands can start without

Side: TypeAlias = Literal["a", "b"]


class Stretch(NamedTuple):
    """It is a range of positions in a sequence, 1-based and inclusive. An empty stretch has start = end + 1."""

    start: int
    end: int

    @property
    def length(self) -> int:
        return self.end - self.start + 1

    def on_the_circle(self, cut: int | None, length: int) -> "Stretch":
        """Turn a stretch of a circle that was opened at `cut` into one of the circle as it was given.

        Across the join, it ends past the `length`. A straight sequence has no cut.
        """
        if cut is None:
            return self
        start = (cut - 1 + self.start - 1) % length + 1
        return Stretch(start, start + self.end - self.start)

    def sides_of_the_join(self, length: int) -> list["Stretch"]:
        """Split a stretch in two if it ends past the `length` of a circle."""
        if self.end <= length:
            return [self]
        return [Stretch(self.start, length), Stretch(1, self.end - length)]


class KnownRows(NamedTuple):
    """It holds the two rows of a known alignment, with their gaps, as the user gave them."""

    row_a: str
    row_b: str


class ReadingFrame(NamedTuple):
    """It says which sequence of a pair is the coding one. That is read from its first letter."""

    side: Side
    is_protein: bool
    genetic_code: int

    def coding_one(self, a: Record, b: Record) -> Record:
        return a if self.side == "a" else b


class Suspicion(Flag):
    """It says what the chosen scoring may get wrong about a pair. That is checked once the pair is aligned."""

    LONG_GAP = auto()  # it may miss one
    ONE_INTRON = auto()  # a long deletion may be an intron
    INTRONS = auto()  # the same, but among so many pairs one deletion could have the signals by chance
    BROKEN_FRAME = auto()  # both are open reading frames
    ANTISENSE = auto()  # b may be the other strand of its transcript
    RUN_OF_N = auto()  # one in a may hide a part of b


class Pair(NamedTuple):
    """`a` and `b` are as given, and the user's positions count along them.

    What is aligned can differ: a circular a is opened at its `cut`, and on the reverse strand b is reversed and
    complemented. Against DNA, a protein has each residue three times, once for each letter of its codon. The methods
    here turn positions in the aligned letters into the user's.
    """

    a: Record
    b: Record
    strand: str = "+"
    known: KnownRows | None = None
    problem: InputError | None = None  # why the pair cannot be aligned; raised when its turn comes
    suspicion: Suspicion | None = None
    cut: int | None = None  # for a circle that has been opened: the position of the first letter after the cut
    scores: "PairScores | None" = None  # by position, in a and b as given
    frame: ReadingFrame | None = None  # under a scheme with codons
    constraints: Constraints | None = None

    def placed(self, strand: str, cut: int | None) -> "Pair":
        """Return the pair on this strand, and opened at this cut."""
        if strand == self.strand and cut == self.cut:
            return self
        # `_replace` would take four times as long, and this is done for half of all reads.
        a, b, _, known, problem, suspicion, _, scores, frame, constraints = self
        return Pair(a, b, strand, known, problem, suspicion, cut, scores, frame, constraints)

    @property
    def is_reverse_strand(self) -> bool:
        return self.strand == "-"

    @property
    def strand_name(self) -> str:
        return "minus" if self.strand == "-" else "plus"

    @property
    def protein_side(self) -> Side | None:
        """Say which is the protein, if a protein is aligned with DNA."""
        frame = self.frame
        return frame.side if frame is not None and frame.is_protein else None

    @property
    def is_read_backwards(self) -> bool:
        """Say whether the codons run from the last column to the first, as those of b do on the reverse strand."""
        return self.frame is not None and self.frame.side == "b" and self.strand == "-"

    def alphabet_of(self, side: Side, usual: Alphabet = "nucleotide") -> Alphabet:
        return "protein" if self.protein_side == side else usual

    @property
    def length_a(self) -> int:
        """Return the length of `letters_a`."""
        return len(self.a.letters) * (CODON if self.protein_side == "a" else 1)

    @property
    def length_b(self) -> int:
        return len(self.b.letters) * (CODON if self.protein_side == "b" else 1)

    @property
    def letters_a(self) -> str:
        """Return the letters of a as they are aligned."""
        letters = self.a.letters
        if self.protein_side == "a":
            return each_three_times(letters)
        if self.cut is None:
            return letters
        return letters[self.cut - 1 :] + letters[: self.cut - 1]

    @property
    def letters_b(self) -> str:
        """Return the letters of b as they are aligned."""
        if self.protein_side == "b":
            return each_three_times(self.b.letters[::-1] if self.strand == "-" else self.b.letters)
        if self.strand == "-":
            return reverse_complement(self.b.letters)
        return self.b.letters

    @property
    def names_without_strand(self) -> str:
        return f"{self.a.name} and {self.b.name}"

    @property
    def names(self) -> str:
        names = self.names_without_strand
        return f"{names} (minus strand)" if self.strand == "-" else names

    @property
    def cut_text(self) -> str:
        """Describe the cut, as in "between 576 and 577"."""
        return f"between {self.position_in_a(0)} and {self.position_in_a(1)}"

    def position_in_a(self, position: int) -> int:
        """Turn a position in `letters_a` into one in a as given."""
        if self.protein_side == "a":
            return _residue_at(position)
        if self.cut is None:
            return position
        return (self.cut - 1 + position - 1) % len(self.a.letters) + 1

    def position_in_opened_a(self, position: int) -> int:
        """Turn a position in a as given into one in `letters_a`. A residue gets the middle one of its three."""
        if self.protein_side == "a":
            return CODON * position - 1
        if self.cut is None:
            return position
        return (position - self.cut) % len(self.a.letters) + 1

    def stretch_of_a(self, start: int, end: int) -> Stretch:
        """Turn a stretch of `letters_a` into one of a as given. Across a circle's join, it ends past the length."""
        if self.protein_side == "a":
            return Stretch(_residue_at(start), _residue_at(end))
        return Stretch(start, end).on_the_circle(self.cut, len(self.a.letters))

    def position_in_b(self, position: int) -> int:
        """Turn a position in `letters_b` into one in b as given. Unless b is a protein, that works both ways."""
        if self.strand == "-":
            position = self.length_b + 1 - position
        return _residue_at(position) if self.protein_side == "b" else position

    def stretch_of_b(self, start: int, end: int) -> Stretch:
        """Do the same for a stretch, whose ends change places on the reverse strand."""
        if self.strand == "-":
            start, end = end, start
        return Stretch(self.position_in_b(start), self.position_in_b(end))


def each_three_times(residues: str) -> str:
    return "".join([residue * CODON for residue in residues])


def positions_of_residues(first: int, last: int) -> range:
    """Return where these residues are in a protein that has each three times."""
    return range(CODON * (first - 1) + 1, CODON * last + 1)


def _residue_at(position: int) -> int:
    return (position + CODON - 1) // CODON
