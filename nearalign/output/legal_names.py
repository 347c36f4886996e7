"""This module gives other names to the records whose own a format does not allow."""

import re
from collections.abc import Callable, Iterable

from nearalign.core.feedback import note
from nearalign.core.records import Record
from nearalign.core.spilled import SpilledDict

ROOM_FOR_A_SUFFIX = 10  # characters
LONGEST_NAME = 254  # in SAM
LONGEST_NAME_IN_PAML = 30  # bytes

_NOT_IN_A_REFERENCE_NAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")


class LegalNames:
    """It gives a new name, still distinct, to each record whose own `mended` changes.

    That must leave room for a suffix such as _2.
    """

    def __init__(self, records: Iterable[Record], mended: Callable[[str], str]) -> None:
        self.changes = 0
        self.first_change = ""
        self._renamed: SpilledDict[str] = SpilledDict()
        if all(mended(record.name) == record.name for record in records):
            return

        taken: SpilledDict[bool] = SpilledDict()
        for record in records:
            taken[record.name] = True
        for record in records:
            stem = mended(record.name)
            if stem != record.name and record.name not in self._renamed:
                self._rename(record.name, stem, taken)

    def of(self, name: str) -> str:
        if not self.changes:
            return name
        return self._renamed.get(name) or name

    def _rename(self, name: str, stem: str, taken: SpilledDict[bool]) -> None:
        legal = stem
        copies = 1
        while legal in taken:
            copies += 1
            legal = f"{stem}_{copies}"
        taken[legal] = True
        self._renamed[name] = legal
        self.changes += 1
        self.first_change = self.first_change or f"does not allow the name {name}, so it is written as {legal}"


def note_new_names(format_title: str, *all_names: LegalNames) -> None:
    if changed := [names for names in all_names if names.changes]:
        other_changes = sum(names.changes for names in changed) - 1
        others = f"; the same goes for {other_changes:,} more" if other_changes else ""
        note(f"{format_title} {changed[0].first_change}{others}")


def mended_name(forbidden: re.Pattern[str], name: str) -> str:
    if len(name) <= LONGEST_NAME and not forbidden.search(name):
        return name
    return forbidden.sub("_", name)[: LONGEST_NAME - ROOM_FOR_A_SUFFIX]


def mended_reference_name(name: str) -> str:
    """Mend it by the rule that SAM and VCF share."""
    return mended_name(_NOT_IN_A_REFERENCE_NAME, name)


def cut_to_bytes(text: str, most_bytes: int) -> str:
    """It is cut between two characters."""
    return text.encode()[:most_bytes].decode(errors="ignore")
