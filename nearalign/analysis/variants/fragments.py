"""This module joins the calls of two mates into one for their fragment.

    R1         =====x==========x====          A variant stands if both mates have it, or if only one can tell.
    R2                    =====x==y========x====
    fragment   =====x==========x==?========x====      Where they disagree, the fragment cannot tell.

A mate that is clipped disagrees too, since it has letters there that are not the reference's.
"""

from typing import NamedTuple

from nearalign.analysis.variants.flanks import Flanks, flanks_by_length
from nearalign.analysis.variants.spans import along_the_span, holds, parts_outside
from nearalign.core.pair import Stretch
from nearalign.inputs.prepare_sample import Sample
from nearalign.readers.mates import fragment_name
from nearalign.results.variants import Called, ReadCall, Variant

_OTHER_STRAND = {"+": "-", "-": "+", None: None}


class _Mate(NamedTuple):
    """Its stretches are counted along the fragment, which on a circle may cross the join."""

    call: ReadCall
    span: Stretch
    variants: dict[Variant, Stretch]
    unread: list[Stretch]


class Fragments:
    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._flanks_for = flanks_by_length(sample.settings)

    def of(self, mates: Called[ReadCall]) -> Called[ReadCall]:
        """The mates follow each other. Equal pairs are joined once."""
        pairs_of_names = zip(mates.names[0::2], mates.names[1::2], strict=True)
        names = [fragment_name(first, second) or first for first, second in pairs_of_names]
        pairs = list(zip(mates.calls[0::2], mates.calls[1::2], strict=True))
        joined = {pair: self._joined(*pair) for pair in set(pairs)}
        return Called(names, [joined[pair] for pair in pairs])

    def _joined(self, first: ReadCall, second: ReadCall) -> ReadCall:
        """The fragment's strand is that of R1."""
        second = second._replace(strand=_OTHER_STRAND[second.strand])
        if first.span is None or second.span is None:
            return min(first, second, key=lambda call: (call.status != "aligned", call.status != "ambiguous"))
        assert first.cost is not None and second.cost is not None and first.reference is not None
        evalue = min(first.evalue or 0, second.evalue or 0)
        if first.reference != second.reference:
            return ReadCall("ambiguous", None, None, first.cost + second.cost, evalue)

        length = len(self._sample.references[first.reference].letters)
        circle = length if self._sample.settings.circular else None
        fragment = _Fragment(first, second, circle, self._flanks_for(length)).call()
        return fragment._replace(strand=first.strand, cost=first.cost + second.cost, evalue=evalue)


class _Fragment:
    """Both mates are aligned, to one reference."""

    def __init__(self, first: ReadCall, second: ReadCall, circle: int | None, flanks: Flanks) -> None:
        self._circle = circle
        self._flanks = flanks
        spans = _side_by_side(first, second, circle)
        self._left, self._right = sorted(map(self._mate, (first, second), spans), key=lambda mate: mate.span)
        self._span = Stretch(self._left.span.start, max(self._left.span.end, self._right.span.end))

    def _mate(self, call: ReadCall, span: Stretch) -> _Mate:
        variants = {variant: along_the_span(variant.stretch, span, self._circle) for variant in call.variants}
        return _Mate(call, span, variants, [along_the_span(each, span, self._circle) for each in call.unread])

    def call(self) -> ReadCall:
        left = self._left
        right = self._right
        if self._circle is not None and self._span.length > self._circle:
            # Together they go round more than once, so one of them covers over half.
            return max(left, right, key=lambda mate: mate.span.length).call

        variants, disputed = self._variants()
        clips = self._clips_inside(variants)
        disputed += [Stretch(first_clipped, first_clipped) for _, first_clipped in clips]
        read_parts = [part for mate in (left, right) for part in parts_outside(mate.span, mate.unread, None)]
        unread = parts_outside(self._span, read_parts, None) + disputed
        are_apart = left.span.end < right.span.start
        between_mates = Stretch(left.span.end + 1, right.span.start - 1) if are_apart else None

        at_the_start = [mate.call for mate in (left, right) if mate.span.start == self._span.start]
        at_the_end = [mate.call for mate in (left, right) if mate.span.end == self._span.end]
        return left.call._replace(
            span=self._span,
            span_of_the_read=None,
            variants=tuple(sorted(variants)),
            unread=tuple(sorted(set(unread))),
            is_clipped_before=any(call.is_clipped_before for call in at_the_start),
            is_clipped_after=any(call.is_clipped_after for call in at_the_end),
            between_mates=between_mates,
            clipped_inside=tuple(last_aligned for last_aligned, _ in clips),
        )

    def _variants(self) -> tuple[dict[Variant, Stretch], list[Stretch]]:
        """Return those that stand, and the stretches of those in dispute."""
        agreed: dict[Variant, Stretch] = {}
        unopposed: list[dict[Variant, Stretch]] = []  # by mate
        denied = []
        for mate, other in ((self._left, self._right), (self._right, self._left)):
            unopposed.append({})
            for variant, stretch in mate.variants.items():
                if variant in other.variants:
                    agreed[variant] = stretch
                elif self._can_tell(other, variant, stretch):
                    denied.append(stretch)
                else:
                    unopposed[-1][variant] = stretch

        disputed = []
        for own, others in (unopposed, unopposed[::-1]):
            for variant, stretch in own.items():
                if _meets_any(stretch, list(others.values())):
                    disputed.append(stretch)
                else:
                    agreed[variant] = stretch
        # A mate that ends beside an indel may show it as something else. That is no evidence against it.
        disputed += [stretch for stretch in denied if not _meets_any(stretch, list(agreed.values()))]
        return agreed, [_with_letters(stretch) for stretch in disputed]

    def _can_tell(self, mate: _Mate, variant: Variant, stretch: Stretch) -> bool:
        """It needs only the letters themselves to deny a substitution, but flanks too to deny an indel."""
        flank = max(1, self._flanks.letters_to_show(variant)) if variant.shift else 0
        is_spanned = holds(mate.span, Stretch(stretch.start - flank, stretch.end + flank))
        beside = 1 if variant.shift else 0
        return is_spanned and not _meets_any(Stretch(stretch.start - beside, stretch.end + beside), mate.unread)

    def _clips_inside(self, variants: dict[Variant, Stretch]) -> list[tuple[int, int]]:
        """Return the last aligned position and the first clipped one, of each clip that no variant explains."""
        clips = []
        for mate in (self._left, self._right):
            if mate.call.is_clipped_before and mate.span.start > self._span.start:
                clips.append((mate.span.start, mate.span.start - 1))
            if mate.call.is_clipped_after and mate.span.end < self._span.end:
                clips.append((mate.span.end, mate.span.end + 1))
        beside_variants = [Stretch(stretch.start - 1, stretch.end + 1) for stretch in variants.values()]
        return [clip for clip in clips if not _meets_any(Stretch(clip[1], clip[1]), beside_variants)]


def call_of_one_mate(fragment: ReadCall, span: Stretch, circle: int | None) -> ReadCall:
    """Return what a fragment tells in the span of one of its mates, which does not overlap the other."""
    whole = fragment.span
    assert whole is not None
    variants = [each for each in fragment.variants if holds(span, along_the_span(each.stretch, whole, circle))]
    turn = circle if circle is not None and span.start > circle else 0

    def on_the_reference(stretch: Stretch) -> Stretch:
        return Stretch(stretch.start - turn, stretch.end - turn)

    unread = [Stretch(max(start, span.start), min(end, span.end)) for start, end in fragment.unread]
    is_the_left_one = span.start == whole.start
    return fragment._replace(
        span=on_the_reference(span),
        variants=tuple(variants),
        unread=tuple([on_the_reference(stretch) for stretch in unread if stretch.length > 0]),
        is_clipped_before=fragment.is_clipped_before if is_the_left_one else span.start in fragment.clipped_inside,
        is_clipped_after=span.end in fragment.clipped_inside if is_the_left_one else fragment.is_clipped_after,
    )


def _side_by_side(first: ReadCall, second: ReadCall, circle: int | None) -> tuple[Stretch, Stretch]:
    """Return their spans. On a circle, one goes a turn further on if that brings the two closer."""
    one = first.span
    other = second.span
    assert one is not None and other is not None
    if circle is None:
        return one, other
    choices = [
        (one, other),
        (Stretch(one.start + circle, one.end + circle), other),
        (one, Stretch(other.start + circle, other.end + circle)),
    ]
    return min(choices, key=lambda spans: max(span.end for span in spans) - min(span.start for span in spans))


def _with_letters(stretch: Stretch) -> Stretch:
    """An empty stretch leaves the letters on both of its sides in doubt."""
    return stretch if stretch.length else Stretch(stretch.start - 1, stretch.end + 1)


def _meets_any(stretch: Stretch, others: list[Stretch]) -> bool:
    """An empty stretch meets one that holds the letters on both of its sides, and an equal one."""
    return any(other == stretch or (other.start <= stretch.end and stretch.start <= other.end) for other in others)
