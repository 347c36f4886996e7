from collections.abc import Callable, Sequence

from nearalign.core.pair import Pair
from nearalign.results._pair_summary import Summary
from nearalign.results.places import FirstRecord

def as_bases(letters: str) -> bytes: ...
def mapped_records(
    pair: Pair,
    name: str,
    reference: str,
    packed: bytes,
    indexes: Sequence[int],
    tags: dict[int, str],
    primary: FirstRecord | None,
) -> bytes: ...
def primary_records(
    pairs: list[Pair],
    summaries: list[Summary | None],
    reference: str,
    tags_for_cost: Callable[[int], str],
    quality_for_lead: Callable[[int], int],
) -> list[bytes | None]: ...
