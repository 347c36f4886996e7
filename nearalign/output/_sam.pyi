from collections.abc import Sequence

from nearalign.results.places import FirstRecord

def as_bases(letters: str) -> bytes: ...

class Read:
    def __init__(self, name: str, letters: str, qualities: str, is_reverse_strand: bool) -> None: ...

def mapped_records(
    read: Read, reference: str, packed: bytes, indexes: Sequence[int], tags: dict[int, str], primary: FirstRecord | None
) -> bytes: ...
