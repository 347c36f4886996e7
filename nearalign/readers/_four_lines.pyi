from collections.abc import Iterable

from dnaio import SequenceRecord

from nearalign.core.records import Record

def records_of(reads: Iterable[SequenceRecord], source: str, default_name: str) -> list[Record]: ...
