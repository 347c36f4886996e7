"""This module writes what changes in a sweep: each stretch with its versions, and the share that holds throughout."""

from collections.abc import Iterator

from nearalign.output.text.evidence import caveats, coverage_text, percent_rounded_down
from nearalign.output.text.penalty_lists import PointNames
from nearalign.output.text.phrases import plural, short_count
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle
from nearalign.output.text.versions import place_of_site, version_lines
from nearalign.results.comparison import ChangedSite
from nearalign.results.sweeps import ExactRegion, Interval
from nearalign.results.swept_sites import SweptSites

_MOST_SITES_UNASKED = 20
_MOST_TIES_NAMED = 3


class SweptSitesReport(Report[SweptSites]):
    def __init__(self, style: TextStyle, *, shows_all: bool) -> None:
        super().__init__(style)
        self._shows_all = shows_all

    def lines(self, result: SweptSites) -> Iterator[str]:
        style = self.style
        names = PointNames(result)
        sites = result.comparison.sites
        shown = sites if self._shows_all else sites[:_MOST_SITES_UNASKED]
        for number, site in enumerate(shown, 1):
            yield ""
            yield from style.title(f"site {number}: {place_of_site(site)}")
            for indexes in _points_by_version(site):
                caption = names.of(indexes) + _ties_text(site, indexes, names)
                yield from version_lines(style, result.settings, site, site.versions[indexes[0]], caption)
        if len(shown) < len(sites):
            yield ""
            yield from style.remark(f"{plural(len(sites) - len(shown), 'more site')} not shown; use --sites.")
        if result.varied or self._shows_all:
            yield ""
            yield from style.wrapped(" ".join([*_verdict(result), *caveats(result.evidence, result.settings.ends)]))


def _points_by_version(site: ChangedSite) -> list[list[int]]:
    """Group the indexes of the points whose rank 1 aligns the site in the same way."""
    indexes: dict[object, list[int]] = {}
    for index, version in enumerate(site.versions):
        indexes.setdefault(version.key_of_best, []).append(index)
    return list(indexes.values())


def _ties_text(site: ChangedSite, indexes: list[int], names: PointNames) -> str:
    """Say where other alignments of the site score as well as this version does."""
    by_ties: dict[object, list[int]] = {}
    for index in indexes:
        if site.versions[index].count > 1:
            by_ties.setdefault(site.versions[index].key_of_ties, []).append(index)
    if not by_ties:
        return ""

    others = [site.versions[tied[0]].count - 1 for tied in by_ties.values()]
    if list(by_ties.values()) == [indexes]:
        return f" (ties with {plural(others[0], 'other')})"
    if len(by_ties) > _MOST_TIES_NAMED:
        return f" (ties with up to {short_count(max(others))} others, which vary)"
    ties = [
        f"{plural(count, 'other')} at {names.of(tied)}" for count, tied in zip(others, by_ties.values(), strict=True)
    ]
    return f" (ties with {', and with '.join(ties)})"


def _verdict(result: SweptSites) -> list[str]:
    throughout = "at every point"
    if isinstance(result.rows[0], Interval | ExactRegion):
        throughout = "inside every interval" if len(result.varied) == 1 else "inside every region"
    sites = result.comparison.sites
    changes = f"The optimal alignments are the same {throughout}."
    if sites:
        changes = f"The optimal alignments change at {plural(len(sites), 'site')}."

    evidence = result.evidence
    stable = result.comparison.stable_pairs
    if not stable:
        return [changes, f"No pair of letters is in all of them {throughout}."]
    # The middle of an exact sweep may be a breakpoint, where rank 1 can have fewer pairs than that.
    pairs = max(evidence.pairs, stable)
    return [
        changes,
        f"Of the best alignment's {pairs:,} pairs of letters, {stable:,} ({percent_rounded_down(stable, pairs)}) are "
        f"in all of them {throughout}.",
        f"They cover {coverage_text(stable, evidence)}.",
    ]
