from collections.abc import Callable

from nearalign.engine.lattice._labels import Labels
from nearalign.engine.lattice._strip import Strip
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network
from nearalign.engine.runtime._budget import MemoryBudget

class FilledLattice:
    problem: Problem
    best_cost: int
    exact_up_to: int
    largest_excess: int
    has_paths: bool
    def __init__(
        self,
        problem: Problem,
        budget: MemoryBudget,
        likely_excess: Callable[[int], int] | None = None,
        worst: int | None = None,
        spare_labels: list[Labels] | None = None,
    ) -> None: ...
    @property
    def used_columns(self) -> bool: ...
    @property
    def strip(self) -> Strip | None: ...
    @property
    def block_count(self) -> int: ...
    def trace(self, max_excess: int) -> Network: ...

def costs_by_start(worst: int, problem: Problem, budget: MemoryBudget) -> dict[int, int]: ...
def least_cost_up_to(
    worst: int, problem: Problem, budget: MemoryBudget, spare_labels: list[Labels] | None = None
) -> int: ...
