"""This module writes the text of `sites` for one pair: each site, with a few of its alignments."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.cigar import INTRON, count_gaps
from nearalign.core.numbers import number_text
from nearalign.core.pair import Pair
from nearalign.output.text.blocks import Blocks, width_of_a_flank
from nearalign.output.text.evidence import caveats, coverage_text, percent_rounded_down
from nearalign.output.text.gene_features import stop_sentences
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.phrases import members_text, plural, short_count, stretch_in, stretches_in
from nearalign.output.text.report import Report
from nearalign.output.text.site_changes import change_text, gene_sentences
from nearalign.output.text.style import TextStyle
from nearalign.output.text.table import left, right, table_lines
from nearalign.results.sites import Site, SiteAlignment, SitesResult

_LEGEND = "Above each alignment is its CIGAR: = match, X mismatch, I letters of b only, D letters of a only"
_SUMMARY_HEADINGS = (right("site"), left("change"), left("in a"), left("in b"), right("alignments"))


class _Flanks(NamedTuple):
    """It holds the anchors that are shown on either side of a site."""

    before: BareAlignment
    after: BareAlignment

    def around(self, middle: BareAlignment) -> BareAlignment:
        first = self.before if self.before.row_a else middle
        return BareAlignment(
            row_a=self.before.row_a + middle.row_a + self.after.row_a,
            row_b=self.before.row_b + middle.row_b + self.after.row_b,
            before_a=first.before_a,
            before_b=first.before_b,
        )


class SitesReport(Report[SitesResult]):
    def __init__(self, style: TextStyle, *, folds: bool) -> None:
        super().__init__(style)
        self._folds = folds

    def lines(self, result: SitesResult) -> Iterator[str]:
        style = self.style
        members = members_text(result.settings.bands)
        assert result.best is not None
        blocks = Blocks(style, result.pair, result.settings, self._folds)
        yield from pair_heading(style, result)
        yield ""
        if result.rows:
            yield from style.wrapped(f"The {members} disagree, or have a gap, at {plural(len(result.rows), 'site')}.")
            yield from style.remark(_LEGEND + (", N an intron." if result.settings.scheme.introns else "."))
            yield from self._site_lines(result, blocks)
        else:
            yield from style.wrapped(f"There is no site: the {members} agree, and have no gap.")
        if len(result.rows) > 1:
            yield ""
            yield from table_lines(
                style, _SUMMARY_HEADINGS, [_summary_cells(site, result.pair) for site in result.rows]
            )
        yield ""
        if blocks.genes:
            for sentence in stop_sentences(blocks.genes.read(result.best), names_all=not self._folds):
                yield from style.wrapped(sentence)
        sentences = [_certainty_text(result, members), *caveats(result.evidence, result.settings.ends)]
        yield from style.wrapped(" ".join(sentences))

    def _site_lines(self, result: SitesResult, blocks: Blocks) -> Iterator[str]:
        style = self.style
        pair = result.pair
        assert result.best is not None
        parts = [examples[0].alignment for examples in result.examples]
        all_flanks = _flanks_of_sites(result.best, parts, width_of_a_flank(pair))
        for site, examples, exon, flanks in zip(result.rows, result.examples, result.exons, all_flanks, strict=True):
            yield ""
            yield from style.title(_title(site, pair))
            if blocks.genes:
                sentences = gene_sentences(site, pair, blocks.genes.read(examples[0].alignment), exon)
                yield from style.wrapped(" ".join(sentences))
            if self._folds and _show_one_gap_sliding(examples):
                examples = [example for example in examples if example.side]
            for example in examples:
                yield from style.remark(_caption(example))
                yield from blocks.lines(flanks.around(example.alignment))
            if site.count > len(examples):
                yield from style.remark(f"and {plural(site.count - len(examples), 'more alignment')}")


def _show_one_gap_sliding(examples: Sequence[SiteAlignment]) -> bool:
    """If so, the leftmost and the rightmost say all there is to say."""
    have_one_gap = all(count_gaps(example.cigar) == 1 and INTRON not in example.cigar for example in examples)
    are_optimal = not any(example.excess for example in examples)
    return have_one_gap and are_optimal and len(examples) > 1


def _certainty_text(result: SitesResult, members: str) -> str:
    evidence = result.evidence
    if not evidence.pairs:
        return "The best alignment pairs no letters."
    return (
        f"Of the best alignment's {evidence.pairs:,} pairs of letters, {result.anchors:,} "
        f"({percent_rounded_down(result.anchors, evidence.pairs)}) are in all {members}. "
        f"They cover {coverage_text(result.anchors, evidence)}."
    )


def _title(site: Site, pair: Pair) -> str:
    place = stretches_in(pair, (site.start_a, site.end_a), (site.start_b, site.end_b))
    return f"site {site.site}: {change_text(site, pair)}; {place}; {plural(site.count, 'alignment')}"


def _summary_cells(site: Site, pair: Pair) -> list[str]:
    return [
        str(site.site),
        change_text(site, pair),
        stretch_in(pair.a, site.start_a, site.end_a),
        stretch_in(pair.b, site.start_b, site.end_b),
        short_count(site.count),
    ]


def _caption(example: SiteAlignment) -> str:
    parts = [example.cigar or "no column"]
    if example.side:
        parts.append(example.side)
    if example.excess:
        parts.append(f"{number_text(example.excess)} from the optimum")
    return ", ".join(parts)


def _flanks_of_sites(best: BareAlignment, parts: Sequence[BareAlignment], anchors: int) -> Iterator[_Flanks]:
    """`parts` are the columns that rank 1 has in each site. A flank stops short of the next site."""
    columns_up_to = {(part.before_a, part.before_b): 0 for part in parts}
    for count, step in enumerate(best.steps(), 1):
        if (step.used_a, step.used_b) in columns_up_to:
            columns_up_to[step.used_a, step.used_b] = count
    starts = [columns_up_to[part.before_a, part.before_b] for part in parts]
    ends = [start + len(part.row_a) for start, part in zip(starts, parts, strict=True)]
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        previous_end = ends[index - 1] if index > 0 else 0
        next_start = starts[index + 1] if index + 1 < len(parts) else len(best.row_a)
        yield _Flanks(
            before=best.part(max(previous_end, start - anchors), start),
            after=best.part(end, min(next_start, end + anchors)),
        )
