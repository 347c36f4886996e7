"""This module masks the columns of an alignment that are not trusted, with N for a base and X for a residue.

With codons, the rows are written codon by codon, for programs such as PAML that read nothing else:

    aligned   ATG AAA TTT GGG CCC TAA        masked   ATG NNN NNN GGG CCC NNN
              ATG AAG T-T --- CCC TAA                 ATG NNN NNN --- CCC NNN
    trusted   yes no  yes yes yes yes
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.cigar import INTRON
from nearalign.core.genetic_code import CODON, STOP, translate
from nearalign.core.letters import UNKNOWN, reverse_complement
from nearalign.core.pair import Pair, ReadingFrame
from nearalign.core.translation import coding_rows
from nearalign.scoring.gene_costs import GeneCosts
from nearalign.settings import Settings

_NO_CODON = "-" * CODON
_UNKNOWN_CODON = UNKNOWN["nucleotide"] * CODON


class _Column(NamedTuple):
    coding: str
    other: str
    is_trusted: bool


def masked_rows(
    alignment: BareAlignment, is_trusted: Sequence[bool], pair: Pair, settings: Settings
) -> tuple[str, str]:
    """Return the rows of a and b. `is_trusted` has an entry for each column. A gap stays a gap."""
    if pair.frame is None:
        mask = UNKNOWN[settings.alphabet]
        return _masked(alignment.row_a, is_trusted, mask), _masked(alignment.row_b, is_trusted, mask)

    columns, coding_letters_before = _as_read(alignment, is_trusted, pair, settings)
    codons = [_masked_codons(group, pair.frame) for group in _by_codon(columns, coding_letters_before)]
    coding_row = "".join([coding for coding, _ in codons])
    other_row = "".join([other for _, other in codons])
    return (coding_row, other_row) if pair.frame.side == "a" else (other_row, coding_row)


def _masked(row: str, is_trusted: Sequence[bool], mask: str) -> str:
    letters = zip(row, is_trusted, strict=True)
    return "".join([letter if trusted or letter == "-" else mask for letter, trusted in letters])


def _as_read(
    alignment: BareAlignment, is_trusted: Sequence[bool], pair: Pair, settings: Settings
) -> tuple[list[_Column], int]:
    """Return the columns in the direction of the codons, without introns, and the coding letters before them."""
    assert pair.frame is not None
    operations = GeneCosts.of_pair(settings.costs, pair).operations_of(alignment)
    coding, other, letters_before = coding_rows(alignment, pair)
    if pair.is_read_backwards:
        coding = coding[::-1] if pair.frame.is_protein else reverse_complement(coding)
        other = reverse_complement(other)
        operations, is_trusted = operations[::-1], is_trusted[::-1]
    columns = zip(map(_Column, coding, other, is_trusted), operations, strict=True)
    return [column for column, operation in columns if operation != INTRON], letters_before


def _by_codon(columns: list[_Column], coding_letters: int) -> Iterator[list[_Column]]:
    """Yield the columns of each codon of the coding sequence, and those of each insertion between two codons."""
    group: list[_Column] = []
    for column in columns:
        is_between_codons = coding_letters % CODON == 0
        continues_an_insertion = bool(group) and group[-1].coding == column.coding == "-"
        if group and is_between_codons and not continues_an_insertion:
            yield group
            group = []
        group.append(column)
        coding_letters += column.coding != "-"
    yield group


def _masked_codons(group: list[_Column], frame: ReadingFrame) -> tuple[str, str]:
    """Return the whole codons that stand for these columns, in the coding row and in the other."""
    coding = "".join([column.coding for column in group if column.coding != "-"])
    other = "".join([column.other for column in group if column.other != "-"])
    if not coding:
        return _masked_insertion(group, frame)
    if len(coding) < CODON:  # an end cuts it short
        return "", ""

    is_whole = len(group) == CODON and len(other) in (0, CODON)
    if is_whole and all(column.is_trusted for column in group):
        return _without_a_stop(coding, frame, frame.is_protein), _without_a_stop(other or _NO_CODON, frame)

    # The other row keeps as many codons as its letters come nearest to.
    unknown = UNKNOWN["protein" if frame.is_protein else "nucleotide"] * CODON
    other_codons = round(len(other) / CODON)
    if other_codons == 0:
        return unknown, _NO_CODON
    return unknown + _NO_CODON * (other_codons - 1), _UNKNOWN_CODON * other_codons


def _masked_insertion(group: list[_Column], frame: ReadingFrame) -> tuple[str, str]:
    """The letters of a frameshift have no frame, so none of them is kept."""
    count = len(group) // CODON
    if len(group) % CODON:
        return _NO_CODON * count, _UNKNOWN_CODON * count
    codons = []
    for start in range(0, len(group), CODON):
        _, letters, is_trusted = zip(*group[start : start + CODON], strict=True)
        codons.append(_without_a_stop("".join(letters), frame) if all(is_trusted) else _UNKNOWN_CODON)
    return _NO_CODON * count, "".join(codons)


def _without_a_stop(codon: str, frame: ReadingFrame, is_protein: bool = False) -> str:
    return _UNKNOWN_CODON if not is_protein and translate(codon, frame.genetic_code) == STOP else codon
