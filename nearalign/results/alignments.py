"""One alignment of a neighborhood, and the place of a known one."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from nearalign.inputs.route import Route
from nearalign.sequences.records import Record

if TYPE_CHECKING:
    import Bio.Align


@dataclass(frozen=True, slots=True)
class Alignment:
    """The fields are the columns of `nearalign run`. Positions are 1-based and inclusive."""

    a: Record = field(repr=False)
    b: Record = field(repr=False)
    rank: int
    score: Fraction
    excess: Fraction
    pct: Fraction | None
    band: Fraction | None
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

    def __str__(self) -> str:
        return f"{self.aligned_a}\n{self.aligned_b}"

    def _route(self) -> Route:
        return Route(self.aligned_a, self.aligned_b, self.start_a - 1, self.start_b - 1)

    def to_biopython(self) -> "Bio.Align.Alignment":
        """The same alignment over the whole sequences, with `score` as a float."""
        from Bio import Align
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        _, coordinates = Align.Alignment.parse_printed_alignment([self.aligned_a.encode(), self.aligned_b.encode()])
        coordinates[0] += self.start_a - 1
        coordinates[1] += self.start_b - 1
        records = [SeqRecord(Seq(record.letters), id=record.name, description="") for record in (self.a, self.b)]
        alignment = Align.Alignment(records, coordinates)
        vars(alignment)["score"] = float(self.score)
        return alignment


@dataclass(frozen=True, slots=True)
class Location:
    """Where a known alignment falls. Outside the widest band, `band`, `better` and `tied` are None."""

    score: Fraction
    excess: Fraction
    pct: Fraction | None
    band: Fraction | None
    better: int | None
    tied: int | None
