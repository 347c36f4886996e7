from collections.abc import Callable, Iterator

from nearalign.network._walk import Walk

FIELDS: tuple[str, ...]

class Speller:
    def __init__(self, walk: Walk, a: bytes, b: bytes, a_codes: bytes, b_codes: bytes) -> None: ...
    def next_alignment(self) -> tuple[int, tuple[int, int, int, int, int, int, int, int, str, str, str]]: ...
    def next_rows(
        self, indexes: Iterator[int], template_for: Callable[[int], list[bytes | int]], about_bytes: int
    ) -> bytes: ...
