"""This module writes the text of `run` for one pair."""

from collections.abc import Iterator

from nearalign.core.alignment import BareAlignment
from nearalign.core.numbers import integer_text
from nearalign.core.pair import Pair
from nearalign.output.text.blocks import DIFFERS, Blocks
from nearalign.output.text.evidence import identity_text, judged_evalue_text
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.phrases import (
    band_lines,
    plural,
    standing_text,
    stretches_in,
    unshown_text,
)
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.results.alignments import Alignment, ListingPage, bare_alignment, evidence_of
from nearalign.scoring.ends import Ends

_NEXT_STEPS = "`sites` shows the doubts, and `alternatives` lists very different alignments."


class ListingReport(Report[ListingPage]):
    def __init__(self, style: TextStyle, *, folds: bool) -> None:
        super().__init__(style)
        self._folds = folds

    def lines(self, result: ListingPage) -> Iterator[str]:
        style = self.style
        bands = result.settings.bands
        blocks = Blocks(style, result.pair, result.settings, self._folds)
        if result.is_first:
            yield from pair_heading(style, result)
        if result.rows:
            yield ""
            yield from band_lines(style, bands, result.rows, "alignments", result.identities_by_band)
        if result.is_first:
            yield ""
            yield from style.remark(f"{blocks.legend}, {DIFFERS} differs from rank 1")
        for alignment in result.alignments:
            standing = standing_text(alignment.score, alignment.excess, alignment.pct)
            yield ""
            yield from style.title(f"rank {integer_text(alignment.rank)}: {standing}")
            yield from alignment_lines(style, blocks, alignment, result.best, "rank 1")
        if result.unshown is not None:
            yield ""
            if result.unshown:
                yield from style.remark(unshown_text(result.unshown, "alignment"))
            yield from style.remark(_NEXT_STEPS)


def alignment_lines(
    style: TextStyle, blocks: Blocks, alignment: Alignment, best: BareAlignment | None, best_name: str
) -> list[str]:
    """Return a summary, and the rows. Any but the best is shown where it departs from that one."""
    summary = _summary(alignment, blocks.pair, blocks.ends)
    columns = bare_alignment(alignment, blocks.pair)
    if best is None or alignment.rank == 1:
        rows = [*blocks.features(columns), *blocks.lines(columns)]
    else:
        is_shared = columns.columns_shared_with(best)
        rows = [*blocks.features(columns, best, best_name), *blocks.differences(columns, is_shared, best_name)]
        if all(is_shared):
            summary += f"; a shorter part of {best_name}"
    return [*style.remark(summary), *rows]


def _summary(alignment: Alignment, pair: Pair, ends: Ends) -> str:
    counts = [
        plural(alignment.matches, "match", "matches"),
        plural(alignment.mismatches, "mismatch", "mismatches"),
        f"{plural(alignment.gaps, 'gap')} ({plural(alignment.gap_letters, 'letter')})",
        f"{identity_text(alignment.identity)} identity",
    ]
    summary = ", ".join(counts)
    pairs = alignment.matches + alignment.mismatches
    aligned_letters = len(alignment.aligned_a) + pairs  # each column has one letter, and a pair has another
    if pair.cut is not None or aligned_letters < pair.length_a + pair.length_b:
        place = stretches_in(pair, (alignment.start_a, alignment.end_a), (alignment.start_b, alignment.end_b))
        summary += f"; {place}"
    if alignment.rank > 1:  # the heading has that of the first
        summary += f"; {judged_evalue_text(evidence_of(alignment), ends)}"
    return summary
