"""This module defines a part of an alignment by the letters that it holds."""

from typing import AnyStr, NamedTuple


class Block(NamedTuple):
    """It is a slice of a, and the slice of b that lies against it. So its starts count from 0. Either can be empty."""

    start_a: int
    end_a: int
    start_b: int
    end_b: int

    @property
    def length_a(self) -> int:
        return self.end_a - self.start_a

    @property
    def length_b(self) -> int:
        return self.end_b - self.start_b

    @property
    def shift(self) -> int:
        return self.length_b - self.length_a

    def through(self, later: "Block") -> "Block":
        """Return the block from the start of this one to the end of a later one."""
        return Block(self.start_a, later.end_a, self.start_b, later.end_b)

    def until(self, later: "Block") -> "Block":
        """Return what lies between this block and a later one."""
        return Block(self.end_a, later.start_a, self.end_b, later.start_b)

    def letters_in(self, a: AnyStr, b: AnyStr) -> tuple[AnyStr, AnyStr]:
        return a[self.start_a : self.end_a], b[self.start_b : self.end_b]

    def holds(self, inner: "Block") -> bool:
        holds_in_a = self.start_a <= inner.start_a and inner.end_a <= self.end_a
        return holds_in_a and self.start_b <= inner.start_b and inner.end_b <= self.end_b

    def letters_of_b_from(self, other: "Block") -> int:
        """Return how many lie between the two blocks, in either order. It is negative if they overlap."""
        return max(self.start_b, other.start_b) - min(self.end_b, other.end_b)

    def moved(self, letters_a: int, letters_b: int) -> "Block":
        return Block(self.start_a + letters_a, self.end_a + letters_a, self.start_b + letters_b, self.end_b + letters_b)

    @property
    def its_start(self) -> "Block":
        """Return the empty block just before its first column."""
        return Block(self.start_a, self.start_a, self.start_b, self.start_b)

    @property
    def its_end(self) -> "Block":
        return Block(self.end_a, self.end_a, self.end_b, self.end_b)
