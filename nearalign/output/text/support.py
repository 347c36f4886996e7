"""This module writes the text of `support`."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR

from nearalign.core.numbers import integer_text, number_text, rounded_text
from nearalign.core.pair import Pair
from nearalign.output.text.blocks import TRUSTED, Blocks, tenths, track_legend
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.phrases import EXTENT_HEADINGS, extent_cells, optional_text, plural
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.output.text.table import left, table_lines
from nearalign.results.confidence import BEST_ALIGNMENT
from nearalign.results.support import Region, Stability, SupportResult

_REGION_HEADINGS = (*EXTENT_HEADINGS, left("least support"), left("least margin"))


class SupportReport(Report[SupportResult]):
    def __init__(self, style: TextStyle, stability: Stability, *, shows_alignment: bool, folds: bool) -> None:
        super().__init__(style)
        self._stability = stability
        self._shows_alignment = shows_alignment
        self._folds = folds

    def lines(self, result: SupportResult) -> Iterator[str]:
        subject = "the known alignment" if result.known else BEST_ALIGNMENT
        band = f"the {plural(result.total, 'alignment')} within {result.settings.bands.widest_label}"
        yield from pair_heading(self.style, result)
        yield ""
        yield from self.style.wrapped(f"support for {subject} among {band}:")
        if self._shows_alignment:
            yield from self._alignment_lines(result)
        yield ""
        yield from self._region_lines(result)

    def _alignment_lines(self, result: SupportResult) -> Iterator[str]:
        blocks = Blocks(self.style, result.pair, result.settings, self._folds)
        track = [TRUSTED if self._stability.holds_for(column) else tenths(column.support) for column in result.rows]
        yield from blocks.features(result.alignment)
        yield from self.style.remark(blocks.legend)
        yield from self.style.remark(track_legend("that it is stable", "support"))
        yield ""
        yield from blocks.lines(result.alignment, "".join(track))

    def _region_lines(self, result: SupportResult) -> Iterator[str]:
        regions = result.regions(self._stability)
        stable_columns = sum(region.end_column - region.start_column + 1 for region in regions)
        yield from self.style.wrapped(
            f"{plural(len(regions), 'stable region')} with {self._rule()} or more: "
            f"{integer_text(stable_columns)} of {plural(len(result.rows), 'column')}"
        )
        if regions:
            yield from table_lines(
                self.style, _REGION_HEADINGS, [_region_cells(region, result.pair) for region in regions]
            )
        if any(region.min_margin is None for region in regions):
            yield from self.style.remark("A margin of - means that none of those alignments disagrees.")

    def _rule(self) -> str:
        support = f"a support of {number_text(self._stability.min_support)}"
        margin = f"a margin of {number_text(self._stability.min_margin)}"
        if not self._stability.min_margin:
            return support
        return f"{support} and {margin}" if self._stability.min_support else margin


def _region_cells(region: Region, pair: Pair) -> list[str]:
    support = rounded_text(region.min_support, ROUND_FLOOR, digits=4)
    return [*extent_cells(region, pair), support, optional_text(region.min_margin)]
