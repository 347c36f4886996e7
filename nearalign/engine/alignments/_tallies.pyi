from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network

class TalliedNetwork:
    def __init__(self, network: Network, problem: Problem, over: str, max_excess: int) -> None: ...
