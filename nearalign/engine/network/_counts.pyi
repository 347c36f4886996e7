from typing import NamedTuple

from nearalign.engine.network._network import Network

class RoundedCounts(NamedTuple):
    by_excess: dict[int, int]
    additions: int
    bits_of_the_weight: float

class CountTables:
    @property
    def network(self) -> Network: ...

def count_by_excess(network: Network) -> dict[int, int]: ...
def count_rounded(network: Network, tilt: float) -> RoundedCounts: ...
def count_between(network: Network, first_nodes: list[int], last_nodes: list[int]) -> list[int]: ...
