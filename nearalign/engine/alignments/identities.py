"""This module finds the exact extremes of the identity in each band, by the method of Dinkelbach (1967).

A ratio does not add up along a path. But for any ratio r, "matches - r * divisor" does, and it is above 0 just for the
paths that beat r. So the path for which it is greatest either proves that r is the highest ratio, or gives a higher r.
That ends after a few rounds.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from nearalign.engine.alignments._best_paths import best_path
from nearalign.engine.alignments._tallies import TalliedNetwork
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network
from nearalign.scoring.identity import IdentityRange

_HIGHEST = 1
_LOWEST = -1
_FIRST_STEP = 8  # of excess


class _Best(NamedTuple):
    """It holds the best ratio so far in a band."""

    max_excess: int
    matches: int
    divisor: int


def identity_ranges(network: Network, problem: Problem, over: str, max_excesses: Sequence[int]) -> list[IdentityRange]:
    """Return one for each band, by its largest excess. `over` names the divisor."""
    edges = [min(max_excess, network.max_excess) for max_excess in max_excesses]
    tallied = TalliedNetwork(network, problem, over, max(edges))
    lowest = _extremes(tallied, edges, _LOWEST)
    highest = _extremes(tallied, edges, _HIGHEST)
    return [IdentityRange(100 * lowest[edge], 100 * highest[edge]) for edge in edges]


def _extremes(tallied: TalliedNetwork, max_excesses: Sequence[int], sign: int) -> dict[int, Fraction]:
    """Return the ratios by the largest excess. Each band starts from the best of a narrower one."""
    extremes = {}
    best = _Best(max_excess=0, matches=-1 if sign == _HIGHEST else 2, divisor=1)  # any path beats it
    optimal = best
    for max_excess in _in_small_steps(max_excesses):
        while True:
            per_match = sign * best.divisor
            per_divisor = -sign * best.matches
            # The price of a unit of excess is what one has earned so far. Too high a price does less harm than too low.
            earned = -(per_match * optimal.matches + per_divisor * optimal.divisor)
            price = earned // best.max_excess if best.max_excess else 0
            better = best_path(tallied, max_excess, per_match, per_divisor, price)
            if better is None:
                break
            best = _Best(max_excess, *better)
        if max_excess == 0:
            optimal = best
        extremes[max_excess] = Fraction(best.matches, best.divisor)
    return extremes


def _in_small_steps(max_excesses: Sequence[int]) -> Iterator[int]:
    """Yield them in ascending order from 0, with others between, so that none is far more than twice the last."""
    last = 0
    yield last
    for max_excess in sorted(set(max_excesses) - {0}):
        between = [max_excess]
        while between[-1] > 2 * last + _FIRST_STEP:
            between.append(between[-1] // 2)
        yield from reversed(between)
        last = max_excess
