"""This module writes the text of `variants`: what became of the reads, and then as many of the commonest variants as
fit one screen.
"""

from collections import Counter
from itertools import chain, zip_longest

from nearalign.inputs.prepare_sample import Sample
from nearalign.output.text.phrases import plural
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.output.text.unseen import no_variant_text
from nearalign.output.text.variant_drawings import VariantDrawings, lines_of_a_variant
from nearalign.output.text.variants_head import count_lines
from nearalign.results.samples import SampleResult
from nearalign.results.variants import KINDS, VariantCount

_FEWEST_SHOWN = 3
# Blank lines, the table's header, two lines of advice, and the shell's prompt.
_OTHER_LINES = 6


class VariantsReport(Report[SampleResult]):
    """If it `shows_all`, it does not keep to one screen."""

    def __init__(self, style: TextStyle, sample: Sample, *, conditions: list[str], shows_all: bool) -> None:
        super().__init__(style)
        self._sample = sample
        self._settings = sample.settings
        self._conditions = conditions
        self._shows_all = shows_all

    def lines(self, result: SampleResult) -> list[str]:
        style = self.style
        room = style.height - _OTHER_LINES
        if result.variants:
            room -= _FEWEST_SHOWN * lines_of_a_variant(result)
        head = count_lines(style, result, self._sample, self._conditions, None if self._shows_all else room)
        if not result.references_with_reads:
            return head
        if not result.variants:
            return [*head, "", *style.wrapped(no_variant_text(result))]
        return with_drawings(head, style, result, self._settings.circular, self._shows_all)


def with_drawings(
    head: list[str], style: TextStyle, result: SampleResult, circular: bool, shows_all: bool
) -> list[str]:
    """Fill the screen below the `head` with the commonest variants."""
    room = style.height - _OTHER_LINES - len(head)
    most_shown = max(_FEWEST_SHOWN, room // lines_of_a_variant(result))
    shown = _commonest(result, len(result.variants) if shows_all else most_shown)
    drawings = VariantDrawings(style, result, circular)
    return [*head, "", *drawings.lines(shown), "", *style.remark(_advice(result, len(shown)))]


def kinds_text(variants: list[VariantCount]) -> str:
    """Count them by kind, as in "30 substitutions, 1 deletion"."""
    by_kind = Counter(variant.kind for variant in variants)
    nouns = {kind: "complex change" if kind == "complex" else kind for kind in KINDS}
    return ", ".join(plural(by_kind[kind], nouns[kind]) for kind in KINDS if by_kind[kind])


def _commonest(result: SampleResult, most: int) -> list[VariantCount]:
    """The references take turns, so that each has its own commonest. They are then put in the order of the file."""
    by_reads = [sorted(reference.variants, key=lambda variant: -variant.reads) for reference in result.references]
    in_turn = [variant for variant in chain.from_iterable(zip_longest(*by_reads)) if variant is not None]
    chosen = set(in_turn[:most])
    return [variant for variant in chain.from_iterable(by_reads) if variant in chosen]


def _advice(result: SampleResult, shown: int) -> str:
    variants = result.variants
    brackets = "[ ] marks the whole stretch in which a variant could lie."
    if shown == len(variants):
        return brackets
    listing = "--full or --format tsv lists them all."
    if result.reads_by_status.total() > 1:
        return f"{brackets} These are the commonest {shown} of {len(variants):,}; {listing}"
    return f"These are the first {shown} of {len(variants):,} variants ({kinds_text(variants)}); {listing}"
