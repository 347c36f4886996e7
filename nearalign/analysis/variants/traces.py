"""This module says where in its reference a Sanger trace collapses, as after a heterozygous indel."""

from nearalign.core.feedback import note
from nearalign.core.records import Record
from nearalign.inputs.prepare_sample import Sample
from nearalign.inputs.qualities import collapse_in
from nearalign.results.samples import Collapse
from nearalign.results.variants import ReadCall

# A trace also collapses where its template ends, so the reference must go on for so many letters.
_LEAST_LETTERS_LEFT = 30


def find_collapse(trace: Record, call: ReadCall, sample: Sample) -> Collapse | None:
    """It also gives the note."""
    last_good = collapse_in(trace)
    if last_good is None or call.reference is None or call.span is None:
        return None
    reference = sample.references[call.reference]
    length = len(reference.letters)
    position = _position_in_the_reference(last_good, call, length)
    letters_left = position - 1 if call.strand == "-" else length - position
    if letters_left < _LEAST_LETTERS_LEFT and not sample.settings.circular:
        return None

    position = (position - 1) % length + 1
    note(
        f"{trace.place}: the quality collapses after base {last_good} of {len(trace.letters)}, near position "
        f"{position} of {reference.name}; the trace may be mixed, as after a heterozygous indel or an edit in a pool, "
        "so what follows is in doubt"
    )
    return Collapse(reference.name, position)


def _position_in_the_reference(position_in_the_read: int, call: ReadCall, length: int) -> int:
    """Count from the read's first aligned base, and allow for the indels on the way."""
    assert call.span is not None and call.span_of_the_read is not None
    distance = position_in_the_read - call.span_of_the_read.start
    origin, direction = (call.span.end, -1) if call.strand == "-" else (call.span.start, 1)
    shifts = [(direction * (variant.start - origin) % length, variant.shift) for variant in call.variants]
    for distance_of_the_variant, shift in sorted(shifts):
        if distance_of_the_variant < distance:
            distance -= shift
    return origin + direction * distance
