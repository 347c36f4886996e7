"""This module turns letters into small codes, and says which of them match, and what their complements are."""

import functools
import re
import string
from typing import Literal, TypeAlias

Alphabet: TypeAlias = Literal["nucleotide", "protein"]
# The sequences in which an ambiguity code stands for its bases. With None, a code is a letter like any other.
IupacSides: TypeAlias = Literal["a", "b", "both"] | None

LETTERS = string.ascii_uppercase + "*"
CODE_OF_N = LETTERS.index("N")
# The letter for a base or a residue that is not known, or is masked.
UNKNOWN: dict[Alphabet, str] = {"nucleotide": "N", "protein": "X"}
ONLY_IN_PROTEINS = re.compile("[EFJLOPQZefjlopqz]")

# The IUPAC codes, and inosine, which pairs with any base.
BASES_OF_CODE = {
    "A": "A",
    "C": "C",
    "G": "G",
    "T": "T",
    "U": "T",
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
    "N": "ACGT",
    "I": "ACGT",
}


def _code_table(read_as: str) -> bytes:
    """Return a table from each of LETTERS, in either case, to the index of the letter that it is read as."""
    codes = bytes(LETTERS.index(letter) for letter in read_as)
    both_cases = LETTERS + LETTERS.lower()
    return bytes.maketrans(both_cases.encode(), codes + codes)


_CODES = {"protein": _code_table(LETTERS), "nucleotide": _code_table(LETTERS.replace("U", "T"))}
_COMPLEMENTS = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")
_AS_BASES = str.maketrans(string.ascii_lowercase + "uU*", string.ascii_uppercase + "TTN")
_AS_RNA = str.maketrans("Tt", "Uu")


def encode(letters: str, alphabet: Alphabet) -> bytes:
    """Letters that count as equal get the same code. A gap's code is past those of the letters."""
    return letters.encode().translate(_CODES[alphabet])


def code_table(alphabet: Alphabet) -> bytes:
    """Return the table that `encode` translates with."""
    return _CODES[alphabet]


def base_table(like: str) -> bytes:
    """Return a translation table from codes back to upper-case letters. They are RNA if those that it is `like` are."""
    letters = LETTERS.translate(_AS_RNA) if _is_rna(like) else LETTERS
    return bytes.maketrans(bytes(range(len(LETTERS))), letters.encode())


def complement_table() -> bytes:
    """Return a translation table from the code of each base to that of its complement."""
    complements = encode(LETTERS.translate(_COMPLEMENTS), "nucleotide")
    return bytes.maketrans(bytes(range(len(LETTERS))), complements)


@functools.cache
def matching_codes(iupac: IupacSides) -> bytes:
    """Return a table with 1 at `code_a * len(LETTERS) + code_b` if the two are a match."""
    in_a = [_meanings(letter, iupac, "a") for letter in LETTERS]
    in_b = [_meanings(letter, iupac, "b") for letter in LETTERS]
    return bytes(bool(meanings_a & meanings_b) for meanings_a in in_a for meanings_b in in_b)


def _meanings(letter: str, iupac: IupacSides, side: str) -> set[str]:
    if iupac is None or letter not in BASES_OF_CODE:
        return {letter}
    bases = set(BASES_OF_CODE[letter])
    is_unknown = len(bases) > 1 and iupac not in (side, "both")
    return set() if is_unknown else bases


def reverse_complement(letters: str) -> str:
    """Case is kept, and RNA stays RNA."""
    other_strand = letters.translate(_COMPLEMENTS)[::-1]
    return other_strand.translate(_AS_RNA) if _is_rna(letters) else other_strand


def as_bases(letters: str) -> str:
    """Spell nucleotides as SAM and VCF do: in upper case, with T for U, and with N for a stop."""
    return letters.translate(_AS_BASES)


def _is_rna(letters: str) -> bool:
    has_uracil = "U" in letters or "u" in letters
    return has_uracil and "T" not in letters and "t" not in letters
