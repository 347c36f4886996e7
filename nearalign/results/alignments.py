"""This module defines listed alignments: one by one for programs, and packed for the writers."""

from collections.abc import Iterator, Sequence
from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.cigar import end_gap_letters
from nearalign.core.letters import ONLY_IN_PROTEINS, Alphabet
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.results._packed import unpack
from nearalign.results.columns import Columns, EValue, Percentage, Share
from nearalign.results.counts import BandCount
from nearalign.results.evidence import Evidence
from nearalign.results.pair import PairResult
from nearalign.results.places import FirstRecord
from nearalign.scoring.bands import BandPlace
from nearalign.scoring.evalues import evalue_of, evalue_of_rows
from nearalign.scoring.identity import DEFAULT_DIVISOR, IdentityRange, identity_of
from nearalign.settings import Settings

if TYPE_CHECKING:
    import Bio.Align


class InFrame(NamedTuple):
    """It holds an alignment of a pair that has a reading frame. Its positions alone do not say where its codons lie."""

    pair: Pair
    alignment: BareAlignment


@dataclass(frozen=True, eq=False)
class AlignedColumns:
    """It holds what an Alignment and an Alternative have in common: the columns, and what follows from them.

    A dataclass takes the fields of its last base first. So each of the two names this class first, and then a class
    with its own leading fields, and gets its fields in the order of its command's table.
    """

    matches: int
    mismatches: int
    gaps: int
    gap_letters: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    cigar: str
    aligned_a: str
    aligned_b: str
    # Programs rely on the fields that release 1.0 had, so these are arguments and attributes, but not fields.
    alphabet: InitVar[Alphabet | None] = field(default=None, kw_only=True)
    in_frame: InitVar[InFrame | None] = field(default=None, kw_only=True)
    identity_over: InitVar[str] = field(default=DEFAULT_DIVISOR, kw_only=True)

    if TYPE_CHECKING:  # each of the two has these among its own

        @property
        def a(self) -> Record: ...
        @property
        def b(self) -> Record: ...
        @property
        def strand(self) -> str: ...
        @property
        def score(self) -> Fraction: ...

    def __post_init__(self, alphabet: Alphabet | None, in_frame: InFrame | None, identity_over: str) -> None:
        vars(self).update(alphabet=alphabet, in_frame=in_frame, identity_over=identity_over)

    def __str__(self) -> str:
        """Return the two rows, one above the other."""
        return f"{self.aligned_a}\n{self.aligned_b}"

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return self._compared() == other._compared()

    def __hash__(self) -> int:
        return hash(frozenset(self._compared().items()))

    def _compared(self) -> dict[str, object]:
        """Return the fields and the strand. The rest is left out, so that a program's own copy of this is equal."""
        left_out = ("alphabet", "in_frame", "identity_over")
        return {name: value for name, value in vars(self).items() if name not in left_out}

    @property
    def identity(self) -> Share:
        """Return the matches in percent of the columns, or of the divisor that was chosen, as a Fraction."""
        return identity_of_alignment(
            vars(self)["identity_over"],
            self.matches,
            self.mismatches,
            self.gap_letters,
            self.cigar,
            lengths_as_aligned(self),
        )

    @property
    def coverage_a(self) -> Share:
        """Return the letters of a that are paired, in percent of all its letters, as a Fraction."""
        return Fraction(100 * (self.matches + self.mismatches), lengths_as_aligned(self)[0])

    @property
    def coverage_b(self) -> Share:
        """Return the letters of b that are paired, in percent of all its letters, as a Fraction."""
        return Fraction(100 * (self.matches + self.mismatches), lengths_as_aligned(self)[1])

    @property
    def evalue(self) -> EValue:
        """Return how many hits as good as its best run of columns to expect by chance. Over 0.01, it is at chance."""
        if in_frame := in_frame_of(self):
            return evalue_of(in_frame.alignment, in_frame.pair, "nucleotide")
        alphabet = vars(self)["alphabet"]
        if alphabet is None:  # a program made it
            alphabet = "protein" if ONLY_IN_PROTEINS.search(self.a.letters + self.b.letters) else "nucleotide"
        return evalue_of_rows(self.aligned_a, self.aligned_b, len(self.a.letters), len(self.b.letters), alphabet)

    def to_biopython(self) -> "Bio.Align.Alignment":
        """Convert it, to print it or to write it in one of Biopython's formats.

        Returns
        -------
        Bio.Align.Alignment
            The same columns, with coordinates on the whole sequences, and `score` as a float. If it crosses a circle's
            join, a runs on as far as it needs into a second copy.

        Raises
        ------
        InputError
            If it is of a protein against DNA, where a residue takes three columns.
        """
        in_frame = in_frame_of(self)
        if in_frame and in_frame.pair.protein_side:
            raise InputError("Biopython gives a residue one column, not three; use aligned_a, aligned_b or cigar")
        from Bio import Align
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        _, coordinates = Align.Alignment.parse_printed_alignment([self.aligned_a.encode(), self.aligned_b.encode()])
        coordinates[0] += self.start_a - 1
        if self.strand == "+":
            coordinates[1] += self.start_b - 1
        else:
            coordinates[1] = self.end_b - coordinates[1]
        past_the_join = max(0, self.end_a - len(self.a.letters))
        records = [
            SeqRecord(Seq(self.a.letters + self.a.letters[:past_the_join]), id=self.a.name, description=""),
            SeqRecord(Seq(self.b.letters), id=self.b.name, description=""),
        ]
        alignment = Align.Alignment(records, coordinates)
        vars(alignment)["score"] = float(self.score)
        return alignment


@dataclass(frozen=True, eq=False)
class _RankAndScore:
    a: Record = field(repr=False)
    b: Record = field(repr=False)
    rank: int
    score: Fraction
    excess: Fraction
    pct: Percentage
    band: Fraction | None


@dataclass(frozen=True, eq=False)
class Alignment(AlignedColumns, _RankAndScore):
    """It is one alignment from a Neighborhood. Its fields are the columns of `nearalign run`, and cannot be changed.

    Attributes
    ----------
    a, b : Record
        The two sequences, each with its `name` and `letters`.
    rank : int
        Its place among all alignments, from 1 for the best.
    score : Fraction
        Its exact score.
    excess : Fraction
        How much worse it is than the optimum. It is never negative.
    pct : Fraction or None
        The excess in percent of the optimum, or None if the optimum is 0.
    band : Fraction or None
        The narrowest of the neighborhood's bands that holds it.
    matches, mismatches : int
        The numbers of columns that pair equal letters, and unequal ones.
    gaps, gap_letters : int
        The number of gaps, and the number of letters that are against them. An intron is no gap.
    start_a, end_a, start_b, end_b : int
        The stretch of each sequence that is aligned, 1-based and inclusive. Positions count along b as it was given,
        on either strand. On a circle, `end_a` is past the length of a if the stretch crosses the join. In a
        protein against DNA they count residues, though each residue takes three columns.
    cigar : str
        The columns as a CIGAR, with a as the reference: = is a match, X a mismatch, D a letter of a against a gap,
        I a letter of b against a gap, and N a letter of an intron.
    aligned_a, aligned_b : str
        The two rows, with - for gaps. On the minus strand, the row of b is its reverse complement.
    strand : {"+", "-"}
        The strand of b. It is not among the fields that `dataclasses.asdict` and `astuple` give.
    """

    # Like the alphabet, it is an argument and an attribute, but not a field.
    strand: InitVar[str] = field(default="+", kw_only=True)

    def __post_init__(
        self, alphabet: Alphabet | None, in_frame: InFrame | None, identity_over: str, strand: str
    ) -> None:
        vars(self).update(alphabet=alphabet, in_frame=in_frame, identity_over=identity_over, strand=strand)


def in_frame_of(alignment: AlignedColumns) -> InFrame | None:
    in_frame: InFrame | None = vars(alignment)["in_frame"]
    return in_frame


def lengths_as_aligned(alignment: AlignedColumns) -> tuple[int, int]:
    """Return those of the whole sequences. Against DNA, a residue counts three times."""
    if in_frame := in_frame_of(alignment):
        return in_frame.pair.length_a, in_frame.pair.length_b
    return len(alignment.a.letters), len(alignment.b.letters)


def columns_without_introns(alignment: AlignedColumns) -> int:
    return alignment.matches + alignment.mismatches + alignment.gap_letters


def identity_of_alignment(
    over: str, matches: int, mismatches: int, gap_letters: int, cigar: str, lengths: tuple[int, int]
) -> Fraction:
    pairs = matches + mismatches
    columns = pairs + gap_letters
    inner = columns - end_gap_letters(cigar)
    return identity_of(over, matches, columns=columns, inner=inner, pairs=pairs, shorter=min(lengths))


def evidence_of(alignment: AlignedColumns) -> Evidence:
    length_a, length_b = lengths_as_aligned(alignment)
    return Evidence(
        evalue=alignment.evalue,
        matches=alignment.matches,
        pairs=alignment.matches + alignment.mismatches,
        columns=columns_without_introns(alignment),
        length_a=length_a,
        length_b=length_b,
        inner_columns=columns_without_introns(alignment) - end_gap_letters(alignment.cigar),
        identity_over=vars(alignment)["identity_over"],
    )


def bare_alignment(alignment: AlignedColumns, pair: Pair) -> BareAlignment:
    if in_frame := in_frame_of(alignment):
        return in_frame.alignment
    start_a = pair.position_in_opened_a(alignment.start_a)
    start_b = pair.stretch_of_b(alignment.start_b, alignment.end_b).start
    return BareAlignment(alignment.aligned_a, alignment.aligned_b, start_a - 1, start_b - 1)


@dataclass(slots=True)
class PackedAlignments:
    """`indexes` are the ranks less 1, and `places` has each excess that occurs, in the engine's units."""

    pair: Pair
    settings: Settings
    packed: bytes = b""
    indexes: Sequence[int] = ()
    places: dict[int, BandPlace] = field(default_factory=dict)

    def score_of_rank(self, rank: int) -> Fraction:
        found = unpack(self.packed)[self.indexes.index(rank - 1)]
        return self.places[found.excess].score

    def __iter__(self) -> Iterator[Alignment]:
        for index, found in zip(self.indexes, unpack(self.packed), strict=True):
            place = self.places[found.excess]
            in_frame = None
            if self.pair.frame is not None:
                bare = BareAlignment(found.aligned_a, found.aligned_b, found.before_a, found.before_b)
                in_frame = InFrame(self.pair, bare)
            yield Alignment(
                a=self.pair.a,
                b=self.pair.b,
                rank=index + 1,
                score=place.score,
                excess=place.excess,
                pct=place.pct,
                band=place.band,
                matches=found.matches,
                mismatches=found.mismatches,
                gaps=found.gaps,
                gap_letters=found.gap_letters,
                start_a=found.start_a,
                end_a=found.end_a,
                start_b=found.start_b,
                end_b=found.end_b,
                cigar=found.cigar,
                aligned_a=found.aligned_a,
                aligned_b=found.aligned_b,
                alphabet=self.settings.alphabet,
                identity_over=self.settings.identity_over,
                in_frame=in_frame,
                strand=self.pair.strand,
            )


@dataclass(slots=True)
class ListingPage(PairResult[BandCount]):
    """A listing can be endless, so it comes in pages. Only a report has `best`, counts as `rows`, and `unshown`."""

    alignments: PackedAlignments
    is_first: bool = False
    best: BareAlignment | None = None
    unshown: int | None = None  # on the last page
    identities_by_band: Sequence[IdentityRange] = ()  # with the counts, unless they would be slow
    # For SAM and PAF:
    first_record: FirstRecord | None = None  # on the page that has it
    is_unmapped: bool = False  # no listed alignment makes a record, and this page has the first that was listed

    @property
    def packed_bytes(self) -> int:
        return len(self.alignments.packed)


ONLY_ON_REQUEST = ("identity", "coverage_a", "coverage_b", "evalue")
RUN_COLUMNS = Columns(Alignment, on_request=ONLY_ON_REQUEST)
