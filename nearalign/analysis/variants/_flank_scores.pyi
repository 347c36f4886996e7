from collections.abc import Iterable

from nearalign.core.blocks import Block

def score_of_a_flank(a: bytes, b: bytes, flank: Block, differences: Iterable[Block]) -> int: ...
