"""This module turns an alignment of proteins into one of their coding sequences, as PAL2NAL does: each residue stands
for its codon.
"""

import functools
import itertools
import re
from typing import NamedTuple

from nearalign.core.feedback import excerpt, flag
from nearalign.core.genetic_code import codon_table
from nearalign.core.letters import BASES_OF_CODE, ONLY_IN_PROTEINS, encode
from nearalign.core.pair import KnownRows, Pair, each_three_times
from nearalign.core.records import GAP_CHARACTERS, ungapped
from nearalign.errors import InputError

_RESIDUES_OF_CODE = {"B": "DN", "Z": "EQ", "J": "IL"}
# Selenocysteine and pyrrolysine are read from stop codons.
_RECODED = {"TGA": "U", "TAG": "O"}


class _CodonRow(NamedTuple):
    codons: str
    rest: str  # a last stop codon, or part of a codon


def are_proteins_of(rows: KnownRows, pair: Pair) -> bool:
    """Say whether rows that are not stretches of the pair's nucleotides may be their translations."""
    letters_a = pair.letters_a if pair.cut is None else 2 * pair.a.letters
    if is_a_stretch_of(rows.row_a, letters_a) and is_a_stretch_of(rows.row_b, pair.letters_b):
        return False
    if ONLY_IN_PROTEINS.search(rows.row_a + rows.row_b):
        return True
    return _has_a_residue_per_codon(rows.row_a, pair.a.letters) and _has_a_residue_per_codon(rows.row_b, pair.b.letters)


def translation(letters: str, code: int) -> str:
    """A codon that could stand for several residues is X."""
    protein = []
    for start in range(0, len(letters) - 2, 3):
        residues = _residues(letters[start : start + 3].upper(), code).rstrip("UO")
        protein.append(residues if len(residues) == 1 else "X")
    return "".join(protein)


def codon_rows(rows: KnownRows, pair: Pair, code: int) -> KnownRows:
    """A codon has the case of its residue. What follows the last residue goes in the last columns, in lower case."""
    if pair.protein_side == "a":
        a = _row_of_a_protein(rows.row_a)
    else:
        a = _codon_row(rows.row_a, pair.a.name, pair.a.letters, code)
    if pair.protein_side == "b":
        b = _row_of_a_protein(rows.row_b)
    else:
        b = _codon_row(rows.row_b, pair.b.name, pair.letters_b, code)
    return KnownRows(a.codons + a.rest.ljust(len(b.rest), "-"), b.codons + b.rest.ljust(len(a.rest), "-"))


def is_a_stretch_of(row: str, letters: str) -> bool:
    return encode(ungapped(row), "nucleotide") in encode(letters, "nucleotide")


def _has_a_residue_per_codon(row: str, letters: str) -> bool:
    left_over = len(letters) - 3 * len(ungapped(row))
    return 0 <= left_over <= 3


def _row_of_a_protein(row: str) -> _CodonRow:
    """The protein lost its final stop when it was read."""
    return _CodonRow(each_three_times(re.sub(r"\*(?=\W*$)", "-", row)), rest="")


def _codon_row(row: str, name: str, letters: str, code: int) -> _CodonRow:
    residues = len(ungapped(row))
    codons = []
    used = 0
    for column, residue in enumerate(row, 1):
        is_final_stop = used == 3 * residues
        if residue in GAP_CHARACTERS or is_final_stop:
            codons.append("---")
            continue
        codon = letters[used : used + 3].upper()
        if len(codon) < 3:
            raise InputError(
                f"the known protein {name} has {residues:,} residues, but its coding sequence has only "
                f"{len(letters):,} letters; give the whole of it"
            )
        possible = _residues(codon, code)
        if used == 0 and codon.replace("U", "T") in codon_table(code).start_codons:
            possible += "M"
        if not _is_among(residue, possible):
            raise InputError(
                f"{name} has {codon} at {used + 1:,}..{used + 3:,}, which codes for {possible[:1] or 'nothing'}, but "
                f"residue {used // 3 + 1:,} of the known protein (column {column:,}) is {residue}; check the frame, "
                f"or choose another {flag('genetic_code')}"
            )
        codons.append(codon.lower() if residue.islower() else codon)
        used += 3

    rest = letters[used:]
    is_stop_codon = len(rest) == 3 and "*" in _residues(rest.upper(), code)
    if len(rest) >= 3 and not is_stop_codon:
        raise InputError(
            f"{name} goes on at {used + 1:,} with {excerpt(rest)}, past the end of the known protein, where only a "
            f"stop codon or part of one may stand; cut it there, or choose another {flag('genetic_code')}"
        )
    return _CodonRow("".join(codons), rest.lower())


def _is_among(residue: str, possible: str) -> bool:
    residue = residue.upper()
    meanings = _RESIDUES_OF_CODE.get(residue, residue)
    return residue == "X" or any(meaning in possible for meaning in meanings)


@functools.cache
def _residues(codon: str, code: int) -> str:
    """Return every residue that a codon can stand for, the usual one first."""
    table = codon_table(code)
    residues = ""
    for bases in itertools.product(*(BASES_OF_CODE.get(letter, "ACGT") for letter in codon)):
        plain_codon = "".join(bases)
        residues += table.forward_table.get(plain_codon, "")
        if plain_codon in table.stop_codons:
            residues += "*" + _RECODED.get(plain_codon, "")
    return "".join(dict.fromkeys(residues))
