"""This module writes aligned FASTA: two records for each alignment."""

from collections.abc import Iterator
from fractions import Fraction

from nearalign.core.feedback import note
from nearalign.core.numbers import number_text
from nearalign.core.pair import Pair
from nearalign.output.legal_names import LONGEST_NAME_IN_PAML, cut_to_bytes
from nearalign.output.packed_rows import rows_from_templates
from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Writer
from nearalign.results._packed import FIELDS, Template
from nearalign.results.alignments import ListingPage
from nearalign.results.confidence import ConfidenceResult
from nearalign.results.pair import PairResult
from nearalign.scoring.bands import BandPlace


class FastaWriter(Writer[ListingPage]):
    """A header calls the alignment's number `numbered_by`."""

    def __init__(self, numbered_by: str) -> None:
        self._numbered_by = numbered_by

    def part(self, result: ListingPage) -> Iterator[bytes]:
        alignments = result.alignments
        templates = {}
        for excess, place in alignments.places.items():
            record_a = self._template("a", result.pair.a.name, place, last_field="")
            record_b = self._template("b", result.pair.b.name, place, last_field=_strand_field(result))
            templates[excess] = record_a + record_b
        yield rows_from_templates(alignments, templates)

    def _template(self, side: str, name: str, place: BandPlace, last_field: str) -> Template:
        return [
            f">{visible(name)} {self._numbered_by}=".encode(),
            FIELDS.index("rank"),
            f" score={number_text(place.score)} excess={number_text(place.excess)} start=".encode(),
            FIELDS.index(f"start_{side}"),
            b" end=",
            FIELDS.index(f"end_{side}"),
            f"{last_field}\n".encode(),
            FIELDS.index(f"aligned_{side}"),
            b"\n",
        ]


class JudgedFastaWriter(Writer[ConfidenceResult]):
    """It writes the alignment whose columns `confidence` judged. With `mask_under`, it masks less likely ones."""

    def __init__(self, mask_under: Fraction | None) -> None:
        self._mask_under = mask_under

    def part(self, result: ConfidenceResult) -> Iterator[bytes]:
        if self._mask_under is None:
            row_a, row_b = result.alignment.row_a, result.alignment.row_b
        else:
            row_a, row_b = result.masked(self._mask_under)
        is_for_paml = self._mask_under is not None and result.pair.frame is not None
        header_a, header_b = _names_for_paml(result.pair) if is_for_paml else _headers(result)
        yield as_bytes([f">{header_a}", row_a, f">{header_b}", row_b])


def _headers(result: ConfidenceResult) -> tuple[str, str]:
    pair = result.pair
    alignment = result.alignment
    in_a = pair.stretch_of_a(alignment.start_a, alignment.end_a)
    in_b = pair.stretch_of_b(alignment.start_b, alignment.end_b)
    excess = abs(result.score - result.optimum)
    scores = f"score={number_text(result.score)} excess={number_text(excess)}"
    return (
        f"{visible(pair.a.name)} {scores} start={in_a.start} end={in_a.end}",
        f"{visible(pair.b.name)} {scores} start={in_b.start} end={in_b.end}{_strand_field(result)}",
    )


def _names_for_paml(pair: Pair) -> tuple[str, str]:
    """PAML takes whatever a header has past its first 30 bytes for a part of the sequence."""
    name_a, name_b = (cut_to_bytes(visible(record.name), LONGEST_NAME_IN_PAML) for record in (pair.a, pair.b))
    if name_a == name_b:
        name_b = cut_to_bytes(name_b, LONGEST_NAME_IN_PAML - len("_2")) + "_2"
    for record, name in ((pair.a, name_a), (pair.b, name_b)):
        if name != visible(record.name):
            note(
                f"{record.name} is written as {name}, since PAML needs distinct names of at most "
                f"{LONGEST_NAME_IN_PAML} characters",
                "names for PAML",
            )
    return name_a, name_b


def _strand_field(result: PairResult[object]) -> str:
    """It ends b's header if the user chose a strand."""
    return "" if result.settings.strand is None else f" strand={result.pair.strand}"
