"""The text of `sites` for one pair: each site, with a few of the ways to align it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.numbers import number_text
from nearalign.output.text.blocks import Blocks
from nearalign.output.text.evidence import caveats, coverage_text, share_text
from nearalign.output.text.phrases import members_text, pair_heading, plural, stretch_text
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.results.sites import Site, SiteAlignment, SitesResult

_ANCHORS_SHOWN = 5


class _Flanks(NamedTuple):
    """The anchors that are shown on either side of a site."""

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
        best = result.best
        assert best is not None
        blocks = Blocks(style, result.pair, result.settings, self._folds)
        band = members_text(result.settings.bands)
        yield from pair_heading(style, result)
        yield ""
        yield from style.wrapped(f"{plural(len(result.rows), 'site')} among the {band}")

        all_flanks = _flanks_of_sites(best, [examples[0].alignment for examples in result.examples])
        for site, examples, flanks in zip(result.rows, result.examples, all_flanks, strict=True):
            yield ""
            yield from style.title(_title(site))
            for example in examples:
                yield from style.remark(_caption(example))
                yield from blocks.lines(flanks.around(example.alignment))
            if site.count > len(examples):
                yield from style.remark(f"and {plural(site.count - len(examples), 'more way')}")

        yield ""
        yield from style.wrapped(" ".join([_certainty_text(result, band), *caveats(result.evidence)]))


def _certainty_text(result: SitesResult, band: str) -> str:
    evidence = result.evidence
    if not evidence.pairs:
        return "Rank 1 pairs no letters."
    return (
        f"{share_text(result.anchors, evidence.pairs)} of the pairs of rank 1 are beyond doubt: {result.anchors:,} of "
        f"its {evidence.pairs:,} are in all {band}. They cover {coverage_text(result.anchors, evidence)}."
    )


def change_text(shift: int | None) -> str:
    if shift is None:
        return "an end in doubt"
    if shift > 0:
        return f"insertion of {shift:,}"
    if shift < 0:
        return f"deletion of {-shift:,}"
    return "no change in length"


def _title(site: Site) -> str:
    place = f"a {stretch_text(site.start_a, site.end_a)}, b {stretch_text(site.start_b, site.end_b)}"
    return f"site {site.site}: {change_text(site.shift)}; {place}; {plural(site.count, 'way')}"


def _caption(example: SiteAlignment) -> str:
    parts = [example.cigar or "no column"]
    if example.side:
        parts.append(example.side)
    if example.excess:
        parts.append(f"excess {number_text(example.excess)}")
    return ", ".join(parts)


def _flanks_of_sites(best: BareAlignment, parts: Sequence[BareAlignment]) -> Iterator[_Flanks]:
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
            before=best.part(max(previous_end, start - _ANCHORS_SHOWN), start),
            after=best.part(end, min(next_start, end + _ANCHORS_SHOWN)),
        )
