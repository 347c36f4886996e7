"""This module gives NCBI's genetic codes, as Biopython has them."""

import functools
import re
from typing import Any

from nearalign.core.feedback import excerpt, flag
from nearalign.core.letters import as_bases
from nearalign.errors import InputError

STANDARD_CODE = 1
CODON = 3  # letters
STOP = "*"
UNKNOWN_RESIDUE = "X"
READ_FROM_A_STOP = "UO"  # selenocysteine and pyrrolysine


def read_genetic_code(given: int | str | None) -> int:
    """Read NCBI's number, from that or from a name."""
    if given is None:
        return STANDARD_CODE
    from Bio.Data.CodonTable import unambiguous_dna_by_id as tables

    wanted = " ".join(re.split(r"[\s_-]+", str(given).strip().lower()))
    for number, table in tables.items():
        names = [name.lower() for name in table.names if name]
        if wanted == str(number) or wanted in names:
            return int(number)
    raise InputError(
        f"{flag('genetic_code')} is {excerpt(given)}; give NCBI's number or name, as in 2 or vertebrate-mitochondrial"
    )


def codon_table(code: int) -> Any:
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    return unambiguous_dna_by_id[code]


@functools.cache
def residue_of_each_codon(code: int) -> dict[str, str]:
    """It has the 64 codons of plain bases. In a few codes a codon is a stop only at times, and then it is not here."""
    table = codon_table(code)
    return dict.fromkeys(table.stop_codons, STOP) | dict(table.forward_table)


def translate(letters: str, code: int) -> str:
    """Translate the whole codons from the first letter on. One with an ambiguity code is X."""
    residues = residue_of_each_codon(code)
    bases = as_bases(letters)
    starts = range(0, len(bases) - CODON + 1, CODON)
    return "".join([residues.get(bases[start : start + CODON], UNKNOWN_RESIDUE) for start in starts])
