from collections.abc import Callable, Sequence
from typing import TypeAlias

Spelled: TypeAlias = tuple[int, int, int, int, int, int, int, int, str, str, str]

FIELDS: tuple[str, ...]

def unpack(packed: bytes) -> list[tuple[int, Spelled]]: ...
def fill_rows(
    packed: bytes,
    indexes: Sequence[int],
    templates: dict[int, list[bytes | int]],
    identity_text: Callable[[int, int], bytes],
) -> bytes: ...
