"""Where the alignment is in doubt: what lies between the pairs that every alignment in the band has."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from nearalign.engine.lattice._sites import NetworkSites, SiteBounds
from nearalign.engine.network._counts import count_between
from nearalign.engine.network._network import Network
from nearalign.engine.network._paths import PathsBetween
from nearalign.engine.search.pair import PairSearch, Traceback
from nearalign.results.sites import Site, SiteAlignment, SitesResult

_MOST_ALIGNMENTS_SHOWN = 4
# A site takes the memory of so many rows.
_ROWS_FOR_A_SITE = 2
_ROWS_FOR_A_SITE_IN_A_REPORT = 10


@dataclass(frozen=True)
class FindSites:
    for_report: bool

    def __call__(self, search: PairSearch) -> Iterator[SitesResult]:
        search.warn_if_slow()
        yield sites_of(search, search.max_excess, self.for_report)


def sites_of(search: PairSearch, max_excess: int, for_report: bool = False) -> SitesResult:
    return search.networks.run(max_excess, functools.partial(_sites_in, search, for_report))


def _sites_in(search: PairSearch, for_report: bool, network: Network) -> SitesResult:
    found = NetworkSites(network, search.settings.ends.shows_overhangs)
    if not found.sites and not for_report:  # as with most reads
        return SitesResult(search.pair, search.settings, search.optimum, (), found.anchors)
    search.check_room_for_rows(len(found.sites) * (_ROWS_FOR_A_SITE_IN_A_REPORT if for_report else _ROWS_FOR_A_SITE))
    counts = _count_alignments(network, found.sites)
    rows = []
    examples = []
    for number, (bounds, count) in enumerate(zip(found.sites, counts, strict=True), 1):
        site = _SiteAlignments(search, network, bounds, count)
        rows.append(site.row(number))
        if for_report:
            examples.append(site.examples())
    best = search.best_alignment_in(network) if for_report else None
    return SitesResult(search.pair, search.settings, search.optimum, rows, found.anchors, best=best, examples=examples)


def _count_alignments(network: Network, sites: list[SiteBounds]) -> list[int]:
    if not sites:
        return []
    first_nodes = [site.first_node for site in sites]
    last_nodes = [site.last_node for site in sites]
    return count_between(network, first_nodes, last_nodes)


class _SiteAlignments:
    """The `count` alignments of the letters in one site."""

    def __init__(self, search: PairSearch, network: Network, bounds: SiteBounds, count: int) -> None:
        self._search = search
        self._network = network
        self._bounds = bounds
        self._count = count
        (self._first,) = self._trace(most=1)  # it is a part of rank 1

    def row(self, number: int) -> Site:
        first = self._first.alignment
        shift = first.row_a.count("-") - first.row_b.count("-")
        leftmost = self._first if self._search.settings.ties_left else self._last_optimal()
        in_a = self._search.pair.stretch_of_a(self._bounds.start_a, self._bounds.end_a)
        in_b = self._search.pair.stretch_of_b(self._bounds.start_b, self._bounds.end_b)
        return Site(
            site=number,
            start_a=in_a.start,
            end_a=in_a.end,
            start_b=in_b.start,
            end_b=in_b.end,
            shift=shift if self._bounds.has_one_shift else None,
            count=self._count,
            cigar=self._first.cigar,
            left_cigar=leftmost.cigar,
        )

    def examples(self) -> list[SiteAlignment]:
        """A few to show, best first. The first and the last of the optimal ones are always among them."""
        last = self._last_optimal()
        optimal = self._trace(_MOST_ALIGNMENTS_SHOWN)
        in_the_band = self._trace(_MOST_ALIGNMENTS_SHOWN, max_excess=self._network.max_excess)
        distinct = list(dict.fromkeys([self._first, last, *optimal, *in_the_band]))
        shown = distinct[:_MOST_ALIGNMENTS_SHOWN]

        sides = {}
        if last != self._first:
            ties_left = self._search.settings.ties_left
            sides[self._first] = "leftmost" if ties_left else "rightmost"
            sides[last] = "rightmost" if ties_left else "leftmost"
            # It goes after the other optimal ones, where the sort leaves it.
            shown.remove(last)
            shown.append(last)
        shown.sort(key=lambda traceback: traceback.excess)

        in_score_units = self._search.scale.in_score_units
        return [
            SiteAlignment(each.alignment, each.cigar, in_score_units(each.excess), sides.get(each)) for each in shown
        ]

    def _last_optimal(self) -> Traceback:
        """In the order of ties. Its gaps lie as far as they can from those of the first."""
        if self._count == 1:
            return self._first
        (last,) = self._trace(most=1, reverse=True)
        return last

    def _trace(self, most: int, max_excess: int = 0, reverse: bool = False) -> list[Traceback]:
        paths = PathsBetween(self._network, self._bounds.first_node, self._bounds.last_node, max_excess, reverse)
        return self._search.tracebacks(paths, most)
