from nearalign.core.pair import Side
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._paths import PathIterator

class Package:
    packed: bytes
    count: int
    excesses: list[int]

class AlignmentBuilder:
    def __init__(
        self,
        paths: PathIterator,
        problem: Problem,
        letters_a: str,
        letters_b: str,
        is_reverse_strand: bool,
        cut: int,
        bytes_of_a_column: int,
        protein_side: Side | None = None,
    ) -> None: ...
    def pack(self, most: int, about_bytes: int = ...) -> Package: ...
