"""How long a wide band will take, from the time of narrow ones."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

# Below this product of a path's steps and the square of the depth, no band takes long.
_WORK_WORTH_A_FORECAST = 10**8
_SECONDS_OF_A_TRIAL = 0.08
# The time grows with a power of the depth: more nodes, longer tables, and longer numbers in them.
_POWERS = 1.5, 2.9


class Forecast(NamedTuple):
    base: float  # the seconds that any band takes
    depth: int
    seconds: float  # more, at that depth
    power: float

    def seconds_for(self, depth: int) -> float:
        return float(self.base + self.seconds * (depth / self.depth) ** self.power)

    def depth_for(self, seconds: float) -> int:
        """The deepest that adds only so many seconds."""
        return int(self.depth * (seconds / self.seconds) ** (1 / self.power))


def may_be_slow(steps: int, depth: int) -> bool:
    return steps * depth * depth > _WORK_WORTH_A_FORECAST


def forecast(trial: Callable[[int], object], depth: int) -> Forecast:
    """Tries depths that double, up to a quarter of this one, until one takes a measurable time."""

    def seconds_for(tried: int) -> float:
        start = time.perf_counter()
        trial(tried)
        return time.perf_counter() - start

    base, tried, before, seconds = seconds_for(0), max(1, depth >> 10), 0.0, 0.0
    while 8 * tried <= depth and seconds < max(_SECONDS_OF_A_TRIAL, base / 2):
        tried *= 2
        before, seconds = seconds, seconds_for(tried) - base
    seconds = max(seconds, 1e-6)
    power = math.log2(seconds / before) if before > 0 else _POWERS[1]
    return Forecast(base, tried, seconds, min(max(power, _POWERS[0]), _POWERS[1]))
