"""Everything that the page of `report` shows."""

from dataclasses import dataclass

from nearalign.results.alternatives import Alternative
from nearalign.results.confidence import ConfidenceResult
from nearalign.results.counts import BandCount, Location
from nearalign.results.pair import PairResult
from nearalign.results.sites import SitesResult


@dataclass(slots=True)
class Overview(PairResult[BandCount]):
    """`rows` are the counts by band. Each alignment comes with the probabilities of its columns."""

    optimal: int
    sites: SitesResult
    best: ConfidenceResult
    consensus: ConfidenceResult
    known: list[tuple[Location, ConfidenceResult]]
    alternatives: list[tuple[Alternative, ConfidenceResult]]
