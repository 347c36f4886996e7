"""A site is a stretch in doubt. It lies between the pairs that every alignment in the band has."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from nearalign.analysis.exons import MOST_ALIGNMENTS_COMPARED, places_of_an_exon
from nearalign.core.pair import Pair
from nearalign.engine.alignments._sites import NetworkSites, SiteBounds
from nearalign.engine.network._network import Network
from nearalign.engine.network._paths import PathsBetween
from nearalign.engine.search.pair import PairSearch, Traceback
from nearalign.engine.search.summaries import Needs, QuickQuestion
from nearalign.results.sites import ExonPlaces, Site, SiteAlignment, SitesResult
from nearalign.settings import Settings

_MOST_ALIGNMENTS_SHOWN = 4
# A site and its examples take the memory of so many rows.
_ROWS_FOR_A_SITE_IN_A_REPORT = 10


@dataclass(frozen=True)
class FindSites(QuickQuestion):
    for_report: bool

    def __call__(self, search: PairSearch) -> Iterator[SitesResult]:
        search.warn_if_slow()
        yield sites_of(search, search.max_excess, self.for_report)

    def needs(self, settings: Settings) -> Needs | None:
        return None if self.for_report else Needs(settings.bands, sites=True)


def sites_of(search: PairSearch, max_excess: int, for_report: bool = False) -> SitesResult:
    if for_report:
        return search.networks.run(max_excess, functools.partial(_sites_with_examples, search))
    return _result(search, search.sites(max_excess))


def _sites_with_examples(search: PairSearch, network: Network) -> SitesResult:
    found = search.sites_in(network, _ROWS_FOR_A_SITE_IN_A_REPORT)
    result = _result(search, found)
    of_each_site = [_SiteAlignments(search, network, bounds) for bounds in found.sites]
    result.examples = [alignments.examples() for alignments in of_each_site]
    result.exons = [alignments.exon_in_doubt() for alignments in of_each_site]
    result.best = search.best_alignment_in(network)
    return result


def _result(search: PairSearch, found: NetworkSites) -> SitesResult:
    return SitesResult(search.pair, search.settings, search.optimum, _rows(found, search.pair), found.anchors)


def _rows(found: NetworkSites, pair: Pair) -> list[Site]:
    rows = []
    for number, site in enumerate(found.sites, 1):
        in_a = pair.stretch_of_a(site.start_a, site.end_a)
        in_b = pair.stretch_of_b(site.start_b, site.end_b)
        shift = site.shift if site.has_one_shift else None
        rows.append(Site(number, *in_a, *in_b, shift, site.count, site.cigar, site.left_cigar))
    return rows


class _SiteAlignments:
    """It holds the alignments of the letters in one site."""

    def __init__(self, search: PairSearch, network: Network, bounds: SiteBounds) -> None:
        self._search = search
        self._network = network
        self._bounds = bounds
        (self._first,) = self._trace(most=1)  # it is a part of rank 1

    def examples(self) -> list[SiteAlignment]:
        """Return a few alignments to show, best first.

        The first and the last of the optimal ones are always among them.
        """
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

    def exon_in_doubt(self) -> ExonPlaces | None:
        if self._search.settings.scheme.introns is None or self._bounds.count == 1:
            return None
        return places_of_an_exon(
            self._trace(MOST_ALIGNMENTS_COMPARED, self._network.max_excess),
            self._search.pair,
            are_all=self._bounds.count <= MOST_ALIGNMENTS_COMPARED,
            is_first_site=self._bounds.first_node == 0,
            is_last_site=self._bounds.last_node == self._network.node_count - 1,
        )

    def _last_optimal(self) -> Traceback:
        """Return the last optimal alignment in the order of ties.

        Its gaps lie as far as they can from those of the first.
        """
        if self._bounds.count == 1:
            return self._first
        (last,) = self._trace(most=1, reverse=True)
        return last

    def _trace(self, most: int, max_excess: int = 0, reverse: bool = False) -> list[Traceback]:
        paths = PathsBetween(self._network, self._bounds.first_node, self._bounds.last_node, max_excess, reverse)
        return self._search.tracebacks(paths, most)
