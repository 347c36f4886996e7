"""Other names for the records whose own a format does not allow."""

from collections.abc import Callable, Iterable

from nearalign.core.feedback import note
from nearalign.core.records import Record

ROOM_FOR_A_SUFFIX = 10  # characters


def legal_names(records: Iterable[Record], mended: Callable[[str], str]) -> dict[str, str]:
    """A new name, still distinct, for each that `mended` changes. It must leave room for a suffix such as _2."""
    names = dict.fromkeys(record.name for record in records)
    taken = set(names)
    renamed = {}
    for name in names:
        stem = mended(name)
        if stem == name:
            continue
        legal = stem
        copies = 1
        while legal in taken:
            copies += 1
            legal = f"{stem}_{copies}"
        taken.add(legal)
        renamed[name] = legal
    return renamed


def note_new_names(renamed: dict[str, str], format_title: str) -> None:
    if renamed:
        first = next(iter(renamed))
        others = f"; so for {len(renamed) - 1:,} more" if len(renamed) > 1 else ""
        note(f"{format_title} does not allow the name {first}, so it is written as {renamed[first]}{others}")
