"""A tilt weighs each alignment by exp(-tilt * excess). It is the inverse of a temperature.

For any tilt, the alignments of a set that lie within an excess E number at most their weight times exp(tilt * E). That
is a Chernoff bound. It is tightest at the tilt under which the mean excess is E, and is then loose by a factor of
about a hundred. A tilt that is off only makes the bound looser, so it is found in a narrow region.
"""

import math

from nearalign.engine.lattice.problem import Problem
from nearalign.engine.lattice.region import Region
from nearalign.engine.posterior._backward import BackwardPass
from nearalign.engine.posterior.weights import boltzmann_weights
from nearalign.engine.runtime._budget import MemoryBudget

# The tilts that are tried are the rungs of a ladder. On the first, the dearest column weighs about exp(-6).
_RATIO_OF_RUNGS = 1.2
_FIRST_TILT_OF_A_COLUMN = 6
_MOST_RUNGS = 30  # up or down


def usual_tilt(problem: Problem) -> float:
    """Return one of about the right size."""
    return _FIRST_TILT_OF_A_COLUMN / problem.costs.largest_column


class Tilts:
    def __init__(self, problem: Problem, region: Region, best_cost: int, budget: MemoryBudget) -> None:
        self._problem = problem
        self._best_cost = best_cost
        self._budget = budget
        self._region = region
        self._log_weights: dict[int, float] = {}

    def centred_on(self, excess: int) -> float:
        """The mean excess falls about as a power of the tilt, so it is interpolated between the rungs as one."""
        rung = 0
        while self._mean_excess(rung) < excess and rung > -_MOST_RUNGS:
            rung -= 1
        while self._mean_excess(rung + 1) > excess and rung < _MOST_RUNGS:
            rung += 1
        higher, lower = self._mean_excess(rung), self._mean_excess(rung + 1)
        share = math.log(higher / excess) / math.log(higher / lower) if higher > excess > lower > 0 else 0
        return self._tilt_at(rung + 0.5 + share)

    def _mean_excess(self, rung: int) -> float:
        """Return it midway to the next rung, from the slope of the log weight."""
        fall = self._log_weight(rung) - self._log_weight(rung + 1)
        return fall / (self._tilt_at(rung + 1) - self._tilt_at(rung))

    def _tilt_at(self, rung: float) -> float:
        return float(usual_tilt(self._problem) * _RATIO_OF_RUNGS**rung)

    def _log_weight(self, rung: int) -> float:
        if rung not in self._log_weights:
            weights = boltzmann_weights(self._problem, self._tilt_at(rung))
            by_cost = BackwardPass(self._budget, self._problem, weights, self._region).partition_function().log()
            self._log_weights[rung] = by_cost + weights.inverse_temperature * self._best_cost
        return self._log_weights[rung]
