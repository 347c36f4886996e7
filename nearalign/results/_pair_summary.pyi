from typing import Any

from nearalign.results.evidence import Evidence

class Summary:
    is_reverse_strand: bool
    best_cost: int
    cost_of_other_strand: int
    lead: int
    is_plain: bool
    deserves_a_warning: bool
    counts: dict[int, int]
    rank_1: bytes
    sites: Any  # the engine's NetworkSites

    @property
    def evidence(self) -> Evidence: ...
    def count_within(self, max_excess: int) -> int: ...
