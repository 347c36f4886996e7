"""This module finds the letters of an assembly that have no place in its alignment, and where else they fit."""

import re

from nearalign.analysis.variants.aligning import ReadAligner
from nearalign.analysis.variants.reading import Reading
from nearalign.core.blocks import Block
from nearalign.core.pair import Stretch
from nearalign.engine.search._placing import Reference
from nearalign.results.variants import OtherPlace

# Beside an N, fewer letters than these could not have been placed even if they were right.
_ENOUGH_TO_PLACE = re.compile("[^N]{30,}")


def unplaced_stretches(reading: Reading, b: str, inversions: list[Block]) -> list[Stretch]:
    """Return them as positions in b, as it is aligned. All the letters in an inversion are part of it."""
    between = []
    for block in reading.between_pieces:
        if not any(inversion.holds(block) for inversion in inversions):
            between.append((block.start_b, block.end_b))
    stretches = []
    for start, end in [(0, reading.span.start_b), *between, (reading.span.end_b, len(b))]:
        if "N" in b[start:end]:
            stretches += [Stretch(run.start() + 1, run.end()) for run in _ENOUGH_TO_PLACE.finditer(b, start, end)]
        elif start < end:
            stretches.append(Stretch(start + 1, end))
    return stretches


def other_place(letters: str, aligner: ReadAligner, references: list[Reference], names: list[str]) -> OtherPlace | None:
    """Return where most of them fit, on either strand of any reference."""
    aligned = aligner.align(references, letters)
    if aligned.reading is None or aligned.reference is None or aligned.strand is None:
        return None
    span = aligned.reading.span
    if 2 * span.length_b < len(letters):
        return None
    return OtherPlace(names[aligned.reference], span.start_a + 1, span.end_a, aligned.strand)
