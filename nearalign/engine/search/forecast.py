"""This module forecasts how long a wide band will take, from the time of narrow ones."""

import time
from collections.abc import Callable
from typing import NamedTuple

# Below this product of a path's steps and the square of the largest excess, no band takes long.
_WORK_WORTH_A_FORECAST = 10**8
_SECONDS_OF_A_TRIAL = 0.12
# Time grows with about this power of the largest excess: more nodes, longer tables, and longer numbers in them.
# It is fitted to real pairs, because two short trials give too noisy a slope.
_POWER = 1.8
_BYTES_OF_A_NODE = 42  # with its arcs, while it is counted


class Forecast(NamedTuple):
    base_seconds: float  # what any band takes
    tried_excess: int
    added_seconds: float  # by the band that was tried
    nodes: int  # in that band's network

    def seconds_for(self, max_excess: int) -> float:
        growth = (max_excess / self.tried_excess) ** _POWER
        return float(self.base_seconds + self.added_seconds * growth)

    def bytes_for(self, max_excess: int) -> int:
        """The nodes grow about in proportion to the excess."""
        return _BYTES_OF_A_NODE * self.nodes * max_excess // self.tried_excess

    def max_excess_for(self, seconds: float) -> int:
        """Return the largest excess of the widest band that adds only so many seconds."""
        return int(self.tried_excess * (seconds / self.added_seconds) ** (1 / _POWER))


def may_be_slow(steps: int, max_excess: int) -> bool:
    return steps * max_excess * max_excess > _WORK_WORTH_A_FORECAST


def forecast(trial: Callable[[int], int], max_excess: int) -> Forecast:
    """Try bands that double, up to a quarter of this one, until one takes a measurable time.

    A trial takes a largest excess, and returns the number of nodes in its network.
    """
    start = time.perf_counter()
    nodes = trial(0)
    base_seconds = time.perf_counter() - start

    measurable = max(_SECONDS_OF_A_TRIAL, base_seconds / 2)
    tried = max(1, max_excess // 1024)
    added_seconds = 0.0
    while 8 * tried <= max_excess and added_seconds < measurable:
        tried *= 2
        start = time.perf_counter()
        nodes = trial(tried)
        added_seconds = time.perf_counter() - start - base_seconds
    return Forecast(base_seconds, tried, max(added_seconds, 1e-6), nodes)
