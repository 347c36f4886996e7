from collections.abc import Sequence
from typing import Protocol, TypeAlias

Template: TypeAlias = list[bytes | int]

FIELDS: tuple[str, ...]

class UnpackedAlignment:
    excess: int
    matches: int
    mismatches: int
    gaps: int
    gap_letters: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    before_a: int
    before_b: int
    cigar: str
    aligned_a: str
    aligned_b: str

class _RoundedCells(Protocol):
    def identity(self, matches: int, mismatches: int, gap_letters: int, cigar: str) -> bytes: ...
    def coverage_a(self, pairs: int) -> bytes: ...
    def coverage_b(self, pairs: int) -> bytes: ...
    def evalue(self, row_a: str, row_b: str, before_a: int, before_b: int) -> bytes: ...

def unpack(packed: bytes) -> list[UnpackedAlignment]: ...
def fill_rows(
    packed: bytes,
    indexes: Sequence[int],
    templates: dict[int, Template],
    rounded: _RoundedCells,
) -> bytes: ...
