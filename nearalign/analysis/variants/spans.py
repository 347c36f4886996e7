"""This module has the arithmetic of a read's span, which is the reference from its first anchor to its last.

Positions count from 1, and a stretch includes both its ends. On a circle, a span that crosses the join goes on counting
past the reference's length, and so do its parts.
"""

from collections.abc import Iterable

from nearalign.core.pair import Stretch


def along_the_span(stretch: Stretch, span: Stretch, circle: int | None) -> Stretch:
    """Count a stretch as the span does. A read that has crossed the join meets it one turn later."""
    if circle is None or stretch.start >= span.start:
        return stretch
    return Stretch(stretch.start + circle, stretch.end + circle)


def holds(outer: Stretch, inner: Stretch) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def parts_outside(span: Stretch, stretches: Iterable[Stretch], circle: int | None) -> list[Stretch]:
    """Cut some stretches out of a read's span, and return the parts that are left. An empty one only divides it."""
    parts = []
    next_letter = span.start
    for start, end in sorted(along_the_span(stretch, span, circle) for stretch in stretches):
        if next_letter < start:
            parts.append(Stretch(next_letter, start - 1))
        next_letter = max(next_letter, end + 1)
    if next_letter <= span.end:
        parts.append(Stretch(next_letter, span.end))
    return parts
