"""Every format has a beginning, a part for each result, and an end."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from nearalign.core.pair import Pair

Result_contra = TypeVar("Result_contra", contravariant=True)


class Writer(Generic[Result_contra]):
    """Unless it `gathers`, a writer keeps no state, and workers call `part` on copies of it."""

    gathers = False
    outlasts_reader = False  # whether it has more to finish when `| head` has left
    shows_rank_1 = False  # whether results need their `rank_1`
    shows_identities = False  # whether they need the `identities` of the optimal alignments
    shows_effect = False  # whether they need the `effect` of any constraints
    between_pairs = b""
    bytes_of_a_column = 16  # the memory that it takes for each column of an alignment

    def take_needs_of(self, inner: "Writer[Any]") -> None:
        """A writer that passes results on to another must ask for all that the other does."""
        self.shows_rank_1 = inner.shows_rank_1
        self.shows_identities = inner.shows_identities
        self.shows_effect = inner.shows_effect
        self.between_pairs = inner.between_pairs
        self.bytes_of_a_column = max(self.bytes_of_a_column, inner.bytes_of_a_column)

    def begin(self) -> bytes:
        return b""

    def part(self, result: Result_contra) -> Iterable[bytes]:
        raise NotImplementedError

    def left_out(self, pair: Pair) -> bytes:
        """Return what stands in place of the results of a pair that fails a filter."""
        return b""

    def end(self) -> bytes:
        return b""
