"""The text of `run`."""

from collections.abc import Iterator

from nearalign.basics.exact import integer_text, number_text
from nearalign.output.text.blocks import Blocks
from nearalign.output.text.phrases import band_lines, excess_text, optional_text, pair_heading, plural, unshown_lines
from nearalign.output.text.report import Report
from nearalign.results.alignments import Alignment, ListingPage, route_of
from nearalign.sequences.route import Step


class ListingReport(Report[ListingPage]):
    def lines(self, result: ListingPage) -> Iterator[str]:
        style, blocks = self.style, Blocks(self.style, result.pair, result.settings)
        if result.is_first:
            yield from pair_heading(style, result)
        if result.rows:
            yield from ["", *band_lines(style, result.settings.bands, result.rows, "alignments")]
            yield from ["", *style.remark(f"{blocks.legend}, ^ differs from rank 1")]
        best = set(result.best.steps()) if result.best else set()
        for alignment in result.alignments:
            yield from ["", *self._alignment_lines(blocks, result, alignment, best)]
        yield from unshown_lines(style, result.unshown or 0, "alignment")

    def _alignment_lines(self, blocks: Blocks, result: ListingPage, alignment: Alignment, best: set[Step]) -> list[str]:
        style, route = self.style, route_of(alignment)
        track = "".join([" " if step in best else "^" for step in route.steps()])
        band = optional_text(alignment.band) + "%" * result.settings.bands.relative
        title = (
            f"rank {integer_text(alignment.rank)}: score {number_text(alignment.score)}, "
            f"excess {excess_text(alignment.excess, alignment.pct)}, band {band}"
        )
        summary = (
            f"{plural(alignment.matches, 'match', 'matches')}, "
            f"{plural(alignment.mismatches, 'mismatch', 'mismatches')}, "
            f"{plural(alignment.gaps, 'gap')} ({plural(alignment.gap_letters, 'letter')})"
        )
        if alignment.rank > 1 and "^" not in track:
            summary += "; a shorter part of rank 1"
        return [
            *(style.styled(line, "bold") for line in style.wrapped(title)),
            *style.remark(summary),
            *blocks.lines(route, track),
        ]
