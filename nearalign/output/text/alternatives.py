"""This module writes the text of `alternatives` for one pair."""

from collections.abc import Iterator

from nearalign.output.text.blocks import DIFFERS, Blocks
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.listing import alignment_lines
from nearalign.output.text.phrases import plural, standing_text
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.results.alternatives import AlternativePage, Ending


class AlternativesReport(Report[AlternativePage]):
    def __init__(self, style: TextStyle, *, folds: bool, min_new: int | None) -> None:
        super().__init__(style)
        self._folds = folds
        self._min_new = min_new

    def lines(self, result: AlternativePage) -> Iterator[str]:
        style = self.style
        blocks = Blocks(style, result.pair, result.settings, self._folds)
        if result.is_first:
            yield from pair_heading(style, result)
            yield ""
            yield from style.remark(f"Each alternative is the best alignment that {self._rule()}.")
            yield from style.remark(f"{blocks.legend}, {DIFFERS} differs from the first")
        for alignment in result.alignments:
            new_pairs = plural(result.new_pairs, "new pair")
            standing = standing_text(alignment.score, alignment.excess, alignment.pct)
            yield ""
            yield from style.title(f"alternative {alignment.rank}: {standing}; {new_pairs}")
            yield from alignment_lines(style, blocks, alignment, result.best, "the first")
        if result.ending:
            advice = "; use --limit K for more" if result.ending is Ending.LIMIT else ""
            yield ""
            yield from style.remark(f"The list ends here, since {result.ending.value}{advice}.")

    def _rule(self) -> str:
        if self._min_new is None:
            return "shares no pair of letters with an earlier one"
        return f"has at least {plural(self._min_new, 'pair')} of letters that no earlier one has"
