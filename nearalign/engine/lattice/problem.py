"""A Problem says what the engine is to align. It has no names, and none of the user's options."""

from typing import TYPE_CHECKING, NamedTuple

from nearalign.engine.lattice._pair_set import PairSet
from nearalign.scoring.costs import Costs
from nearalign.scoring.ends import Ends

if TYPE_CHECKING:
    from nearalign.engine.bounds._kmer_bound import KmerBound
    from nearalign.engine.lattice.region import Region  # it imports NumPy, which most commands can start without


class Indexed(NamedTuple):
    """It has the k-mers of a reference. The problem's a is that reference as opened at the cut, and may go on round."""

    kmers: "KmerBound"
    cut: int


class Problem(NamedTuple):
    """It holds two sequences, as letter codes, and the rules for aligning them.

    Only the alignments that keep to the `allowed` cells, and make no `forbidden` pair, exist. A free overhang passes
    through no cell. A local alignment must also start by `last_start`, and reach `first_end`. The labels and the
    forward-backward algorithm obey all four.
    """

    a: bytes
    b: bytes
    costs: Costs
    ends: Ends
    ties_left: bool  # of tied alignments, the one with the leftmost gaps ranks first
    allowed: "Region | None" = None
    forbidden: PairSet | None = None
    last_start: int | None = None  # a position of a; the labels obey it with a free start of a too
    first_end: int | None = None  # a position of a
    indexed: Indexed | None = None  # it changes only the time

    def without(self, pairs: PairSet) -> "Problem":
        """Return the same problem, with these pairs forbidden too."""
        return self._replace(forbidden=pairs if self.forbidden is None else self.forbidden.union(pairs))

    def reversed(self) -> "Problem":
        """Return the same problem, with both sequences read backwards. Any costs by position stay as they are."""
        return self._replace(
            a=self.a[::-1],
            b=self.b[::-1],
            costs=self.costs.mirrored(),
            ends=self.ends.reversed,
            allowed=None if self.allowed is None else self.allowed.reversed(),
            forbidden=None if self.forbidden is None else self.forbidden.reversed(len(self.a), len(self.b)),
            last_start=None if self.first_end is None else len(self.a) + 1 - self.first_end,
            first_end=None if self.last_start is None else len(self.a) + 1 - self.last_start,
            indexed=None,
        )
