"""This module writes sites as BED, on a. Its intervals count from 0, and leave out their end."""

import re
import string
from collections.abc import Iterator

from nearalign.core.pair import Stretch
from nearalign.inputs.workload import Workload
from nearalign.output.legal_names import ROOM_FOR_A_SUFFIX, LegalNames, cut_to_bytes, note_new_names
from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Writer
from nearalign.results.sites import Site, SitesResult

_LONGEST_NAME = 255  # bytes, of a reference or of a feature
_LONGEST_READ_IN_A_LONG_NAME = 200
_CUT_MARK = "..."
# bedtools drops a line that starts like this, as a heading.
_LIKE_A_HEADING = re.compile(r"[#!>]|track|browser|visibility|chrom$", re.IGNORECASE)


class BedWriter(Writer[SitesResult]):
    def __init__(self, workload: Workload) -> None:
        self._references = LegalNames(workload.pairing.records_a, _mended_reference)
        self.gathers = self._references.changes > 0  # they may be in a file, which workers cannot read
        note_new_names("BED", self._references)

    def part(self, result: SitesResult) -> Iterator[bytes]:
        pair = result.pair
        reference = visible(self._references.of(pair.a.name))
        read = visible(pair.b.name)
        lines = []
        for site in result.rows:
            name = _feature_name(read, site)
            for start, end in _intervals(site, len(pair.a.letters)):
                lines.append(f"{reference}\t{start}\t{end}\t{name}\t0\t{pair.strand}")
        yield as_bytes(lines)


def _intervals(site: Site, length_a: int) -> list[tuple[int, int]]:
    if site.end_a == 0:
        return [(0, 1)]  # an insertion before the first letter: bedtools stops at the interval from 0 to 0
    sides = Stretch(site.start_a, site.end_a).sides_of_the_join(length_a)  # BED knows no circles
    return [(start - 1, end) for start, end in sides]


def _feature_name(read: str, site: Site) -> str:
    """One that is too long keeps the site's number, and as many whole operations of the CIGAR as fit."""
    name = f"{read}:{site.site}:{site.cigar}"
    if _fits(name, _LONGEST_NAME):
        return name
    if not _fits(read, _LONGEST_READ_IN_A_LONG_NAME):
        read = cut_to_bytes(read, _LONGEST_READ_IN_A_LONG_NAME - len(_CUT_MARK)) + _CUT_MARK
        name = f"{read}:{site.site}:{site.cigar}"
    if _fits(name, _LONGEST_NAME):
        return name
    return cut_to_bytes(name, _LONGEST_NAME - len(_CUT_MARK)).rstrip(string.digits) + _CUT_MARK


def _mended_reference(name: str) -> str:
    if _LIKE_A_HEADING.match(name):
        name = f"_{name}"
    elif _fits(visible(name), _LONGEST_NAME):
        return name
    return cut_to_bytes(visible(name), _LONGEST_NAME - ROOM_FOR_A_SUFFIX)


def _fits(text: str, most_bytes: int) -> bool:
    return len(text.encode()) <= most_bytes
