from nearalign.core.blocks import Block
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network

class Differences:
    span: Block | None
    blocks: list[Block]
    unread: list[Block]

    def __init__(self, network: Network, problem: Problem, partners: bytes | None = None) -> None: ...
