from nearalign.engine.bounds._kmer_index import KmerIndex
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.scoring.costs import Costs
from nearalign.scoring.ends import EndFlags

class KmerBound:
    def __init__(
        self, budget: MemoryBudget, a: bytes, costs: Costs, ends: EndFlags, is_circular: bool = False
    ) -> None: ...
    @property
    def index(self) -> KmerIndex: ...
    @property
    def loss_of_a_kmer(self) -> int: ...
    def least_cost(self, b: bytes, forbidden: PairSet | None = None, cut: int = 1) -> int: ...
