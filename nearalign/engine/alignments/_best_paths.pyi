from nearalign.engine.alignments._tallies import TalliedNetwork

def best_path(
    tallied: TalliedNetwork, max_excess: int, per_match: int, per_divisor: int, price: int
) -> tuple[int, int] | None: ...
