from collections.abc import Iterator
from fractions import Fraction
from typing import TypeVar

from nearalign.core.pair import Pair
from nearalign.engine.alignments._sites import NetworkSites
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search.summaries import Needs
from nearalign.results.counts import BandCount
from nearalign.results.evidence import Evidence
from nearalign.scoring.bands import BandPlace, Bands, CostScale
from nearalign.scoring.identity import IdentityRange
from nearalign.settings import Settings

_Task = TypeVar("_Task", bound=tuple[Pair, object])

class Summary:
    strand: str
    scale: CostScale
    optimum: Fraction
    max_excess: int
    cost_of_other_strand: int | None
    evidence: Evidence
    identities: IdentityRange | None
    counted_bands: Bands | None
    band_counts: tuple[BandCount, ...]
    rank_1: bytes | None
    places: dict[int, BandPlace]
    traced_excess: int | None
    sites: NetworkSites | None
    clear_lead: int | None
    lead: int
    least_cost_with_other_strand: int | None
    size: int

class SmallPairs:
    def __init__(self, settings: Settings, needs: Needs, budget: MemoryBudget) -> None: ...
    def next_batch(self, tasks: Iterator[_Task]) -> tuple[list[_Task], _Task | None]: ...
    def summaries(self, pairs: list[Pair]) -> list[Summary | None]: ...
