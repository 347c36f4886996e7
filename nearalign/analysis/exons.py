"""This module finds the places that an exon has among the alignments of one site.

An exon that lies wholly inside a site has no anchor, so the alignments may put it anywhere:

    a       ..ATGGT.......ATGGT.......AG[anchors
    one       ATG-----------------------
    another               ATG-----------
"""

import re
from collections.abc import Iterable, Sequence

from nearalign.core.cigar import INSERTION, INTRON, operations_in
from nearalign.core.pair import Pair, Stretch
from nearalign.engine.search.pair import Traceback
from nearalign.results.sites import ExonPlaces

MOST_ALIGNMENTS_COMPARED = 200

_FROM_PAIR_TO_PAIR = re.compile("[=X](?:.*[=X])?")


def places_of_an_exon(
    tracebacks: Sequence[Traceback], pair: Pair, *, are_all: bool, is_first_site: bool, is_last_site: bool
) -> ExonPlaces | None:
    """The tracebacks come best first. A first site has no anchor before it, and a last site none after it."""
    # An exon beside an anchor runs on into it, so it has only one place.
    without_anchors = slice(0 if is_first_site else 1, None if is_last_site else -1)
    exons = [_exons_of(traceback)[without_anchors] for traceback in tracebacks]

    # Each is an index among an alignment's exons, and what that exon is called along the transcript.
    candidates = []
    if is_first_site:
        candidates.append((0, "last exon" if pair.is_reverse_strand else "first exon"))
    if is_last_site:
        candidates.append((-1, "first exon" if pair.is_reverse_strand else "last exon"))
    if not candidates:
        candidates.append((0, "exon"))

    for index, name in candidates:
        found = [of_one_alignment[index] if of_one_alignment else None for of_one_alignment in exons]
        places = _without_overlaps(exon for exon in found if exon is not None)
        may_be_absent = None in found
        if len(places) > 1 or (places and may_be_absent):
            return ExonPlaces(name, [pair.stretch_of_a(*place) for place in places], are_all, may_be_absent)
    return None


def _without_overlaps(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Of some that overlap, keep the first that is given. Return them in the order of a."""
    kept: list[Stretch] = []
    for stretch in stretches:
        if not any(stretch.start <= other.end and other.start <= stretch.end for other in kept):
            kept.append(stretch)
    return sorted(kept)


def _exons_of(traceback: Traceback) -> list[Stretch | None]:
    """Split it at its introns. Return the stretch of a that each part pairs, or None if it has no pair."""
    exons: list[Stretch | None] = []
    before_a = traceback.alignment.before_a
    for index, part in enumerate(re.split(f"({INTRON}+)", operations_in(traceback.cigar))):
        is_an_exon = index % 2 == 0
        paired = _FROM_PAIR_TO_PAIR.search(part)
        if is_an_exon and paired:
            start = before_a + _letters_of_a(part[: paired.start()]) + 1
            exons.append(Stretch(start, start + _letters_of_a(paired[0]) - 1))
        elif is_an_exon:
            exons.append(None)
        before_a += _letters_of_a(part)
    return exons


def _letters_of_a(operations: str) -> int:
    return len(operations) - operations.count(INSERTION)
