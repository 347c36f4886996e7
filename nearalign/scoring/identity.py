"""Identity is the matches in percent of a divisor, and programs differ on what that is.

a   TCCGATGCGC-TCCTG      columns   16   all of them
b   ---GATGAGCATCC--      inner     11   from the first pair to the last
                          pairs     10
                          shorter   11   the letters of the shorter sequence

The columns of an intron never count. An alignment with nothing to divide by has an identity of 0.
"""

from fractions import Fraction
from typing import NamedTuple

DIVISORS = ("columns", "inner", "pairs", "shorter")
DEFAULT_DIVISOR = "columns"


class IdentityRange(NamedTuple):
    """It holds the lowest and the highest identity among some alignments, in percent.

    Attributes
    ----------
    min_identity, max_identity : Fraction
        Some alignment has each of the two.
    """

    min_identity: Fraction
    max_identity: Fraction

    @property
    def varies(self) -> bool:
        """Say whether the alignments differ in identity."""
        return self.min_identity != self.max_identity


def identity_of(over: str, matches: int, *, columns: int, inner: int, pairs: int, shorter: int) -> Fraction:
    """`over` is one of DIVISORS."""
    divisor = {"columns": columns, "inner": inner, "pairs": pairs, "shorter": shorter}[over]
    return Fraction(100 * matches, divisor or 1)
