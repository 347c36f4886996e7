from nearalign.engine.network._network import Network
from nearalign.scoring._best_run import RunScorer

def measure_rank_1(
    network: Network, a: bytes, b: bytes, matching: bytes, scorer: RunScorer
) -> tuple[int, int, int, int]: ...
