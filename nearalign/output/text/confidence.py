"""This module writes the text of `confidence`."""

from collections.abc import Iterator
from fractions import Fraction

from nearalign.core.numbers import number_text
from nearalign.output.text.blocks import TRUSTED, Blocks, tenths, track_legend
from nearalign.output.text.evidence import caveats, coverage_text
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.phrases import EXTENT_HEADINGS, extent_cells, temperature_fact
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.output.text.table import left, table_lines
from nearalign.results.confidence import ConfidenceResult, LikelyRegion


class ConfidenceReport(Report[ConfidenceResult]):
    def __init__(self, style: TextStyle, min_probability: Fraction, *, lists_regions: bool, folds: bool) -> None:
        super().__init__(style)
        self._min_probability = min_probability
        self._lists_regions = lists_regions
        self._folds = folds

    def lines(self, result: ConfidenceResult) -> Iterator[str]:
        regions = result.regions(self._min_probability)
        yield from pair_heading(self.style, result, temperature_fact(result.temperature))
        yield ""
        if self._lists_regions:
            rows = [[*extent_cells(region, result.pair), f"{region.min_probability:.4f}"] for region in regions]
            yield from table_lines(self.style, [*EXTENT_HEADINGS, left("least probability")], rows)
        else:
            yield from self._alignment_lines(result)
        yield ""
        yield from self.style.title(self._summary(result, regions))

    def _alignment_lines(self, result: ConfidenceResult) -> Iterator[str]:
        style = self.style
        blocks = Blocks(style, result.pair, result.settings, self._folds)
        threshold = float(self._min_probability)
        track = [TRUSTED if column.probability >= threshold else tenths(column.probability) for column in result.rows]
        yield from style.wrapped(f"{result.subject}, score {number_text(result.score)}:")
        yield from blocks.features(result.alignment)
        yield from style.remark(blocks.legend)
        yield from style.remark(track_legend(self._trusted_text, "probability"))
        yield ""
        yield from blocks.lines(result.alignment, "".join(track))

    def _summary(self, result: ConfidenceResult, regions: list[LikelyRegion]) -> str:
        columns = len(result.rows)
        trusted = sum(region.end_column - region.start_column + 1 for region in regions)
        summary = (
            f"{result.expected_right:,.1f} of {columns:,} columns ({result.expected_right / columns:.1%}) are expected "
            f"to be right. They cover {coverage_text(result.expected_right_pairs, result.evidence)}. "
            f"{trusted:,} of the columns {'has' if trusted == 1 else 'have'} {self._trusted_text}."
        )
        return " ".join([summary, *caveats(result.evidence, result.settings.ends)])

    @property
    def _trusted_text(self) -> str:
        return f"a probability of {number_text(self._min_probability)} or more"
