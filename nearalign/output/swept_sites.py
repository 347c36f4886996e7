"""These writers compare the points of a sweep, once a pair has been through them all."""

from collections.abc import Iterator
from typing import Any

from nearalign.output.tables import TableWriter
from nearalign.output.writer import Writer
from nearalign.results.pair import PairResult
from nearalign.results.sweeps import ExactResult, GridResult
from nearalign.results.swept_sites import PointsSoFar, SweptSites


class ComparingWriter(Writer[GridResult | ExactResult]):
    """It writes each result as it comes, if it has a writer for that, and the sites after a pair's last result.

    A pair that lacks one has no sites, since they would claim too much.
    """

    gathers = True

    def __init__(
        self, of_results: Writer[Any] | None, of_sites: Writer[SweptSites], varied: list[str], results_of_a_pair: int
    ) -> None:
        self._of_results = of_results
        self._of_sites = of_sites
        self._varied = varied
        self._results_of_a_pair = results_of_a_pair
        self._points: PointsSoFar | None = None
        self.take_needs_of(of_sites)

    def begin(self) -> bytes:
        return self._of_sites.begin()

    def part(self, result: GridResult | ExactResult) -> Iterator[bytes]:
        if self._of_results is not None:
            yield from self._of_results.part(result)
        if self._points is None or not self._points.is_for_the_pair_of(result):
            self._points = PointsSoFar(result)
        else:
            self._points.add(result)
        if self._points.results == self._results_of_a_pair:
            sites = self._points.compared(self._varied)
            self._points = None
            yield from self._of_sites.part(sites)


class SweptSitesTable(TableWriter):
    def part(self, result: SweptSites) -> Iterator[bytes]:
        """Each row has the strand and the cut of its own point."""
        for pair, row in result.site_rows():
            yield from super().part(PairResult(pair, result.settings, result.optimum, [row]))
