"""The text of `alternatives`."""

from collections.abc import Iterator

from nearalign.inputs.prepare import Workload
from nearalign.output.text.blocks import Blocks
from nearalign.output.text.listing import AlignmentsTable, alignment_lines, standing_text
from nearalign.output.text.phrases import pair_heading, plural
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.results.alignments import ListingPage
from nearalign.results.alternatives import AlternativePage, Ending


class AlternativesReport(Report[AlternativePage]):
    def __init__(self, style: TextStyle, folds: bool, min_new: int | None) -> None:
        super().__init__(style)
        self._folds, self._min_new = folds, min_new

    def lines(self, result: AlternativePage) -> Iterator[str]:
        style, blocks = self.style, Blocks(self.style, result.pair, result.settings, self._folds)
        if result.is_first:
            rule = (
                f"at least {plural(self._min_new, 'pair')} that no earlier one has"
                if self._min_new
                else "only new pairs"
            )
            yield from [*pair_heading(style, result), "", *style.remark(f"Each alternative is the best with {rule}.")]
            yield from style.remark(f"{blocks.legend}, ^ differs from the first")
        for alignment in result.alignments:
            title = f"alternative {alignment.rank}: {standing_text(alignment)}, {plural(result.new_pairs, 'new pair')}"
            yield from alignment_lines(style, blocks, title, alignment, result.best, "the first")
        if result.ending:
            advice = ": use --limit K for more" * (result.ending is Ending.LIMIT)
            yield from ["", *style.remark(f"The list ends, as {result.ending.value}{advice}.")]


class AlternativesTable(AlignmentsTable):
    def __init__(self, style: TextStyle, workload: Workload) -> None:
        super().__init__(style, workload, "alternative", "new pairs")

    def lines(self, result: ListingPage) -> Iterator[str]:
        assert isinstance(result, AlternativePage)
        return (self.alignment_line(result.pair, each, str(result.new_pairs)) for each in result.alignments)
