from nearalign.core.constraints import Constraints
from nearalign.core.letters import Alphabet
from nearalign.core.pair import ReadingFrame
from nearalign.core.pair_scores import PairScores
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice._labels import Labels
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.settings import Settings

CELLS_WORTH_LONG_KMERS: int
LETTERS_WORTH_LONG_KMERS: int

class Reference:
    codes: bytes
    def __init__(self, letters: str, alphabet: Alphabet, budget: MemoryBudget) -> None: ...

class Placement:
    placer: Placer
    reference_index: int
    is_reverse_strand: bool
    cut: int | None
    lattice: FilledLattice
    network_of_all_cuts: Network | None
    cost_of_other_strand: int | None
    @property
    def strand(self) -> str: ...

class Placer:
    settings: Settings
    budget: MemoryBudget
    def __init__(self, settings: Settings, budget: MemoryBudget, spare_labels: list[Labels] | None = None) -> None: ...
    def best_placements(
        self,
        references: list[Reference],
        letters_b: str,
        strand: str,
        scores: PairScores | None = None,
        frame: ReadingFrame | None = None,
        constraints: Constraints | None = None,
    ) -> list[Placement]: ...
    def placement_at(
        self,
        reference: Reference,
        letters_b: str,
        strand: str,
        cut: int | None,
        scores: PairScores | None,
        frame: ReadingFrame | None = None,
        constraints: Constraints | None = None,
        worst: int | None = None,
    ) -> Placement: ...
    def set_up(
        self, reference: Reference, letters_b: str, scores: PairScores | None, frame: ReadingFrame | None
    ) -> tuple[Problem, Placement]: ...
    def max_excess(self, best_cost: int) -> int: ...
