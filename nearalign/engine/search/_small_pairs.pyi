from nearalign.core.pair import Pair
from nearalign.engine.lattice._sites import NetworkSites
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search.summaries import Needs
from nearalign.inputs.settings import Settings
from nearalign.results.evidence import Evidence

class Summary:
    is_reverse_strand: bool
    best_cost: int
    evidence: Evidence
    # Only for those that need them:
    counts: dict[int, int]
    rank_1: bytes
    sites: NetworkSites
    cost_of_other_strand: int
    cost_elsewhere: int

class SmallPairs:
    def __init__(self, settings: Settings, needs: Needs, budget: MemoryBudget) -> None: ...
    def summaries(self, pairs: list[Pair]) -> list[Summary | None]: ...
