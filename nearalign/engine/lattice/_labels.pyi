from nearalign.engine.bounds.lower_bounds import LowerBound
from nearalign.engine.lattice._strip import Strip

class Labels:
    @property
    def ceiling(self) -> int: ...
    def label_corridor(
        self, margin: int, worst: int = 0, lower_bound: LowerBound | None = None, strip: Strip | None = None
    ) -> int: ...
    def costs_by_start(self, worst: int) -> dict[int, int]: ...
