"""This module runs the forward-backward algorithm for a pair, in a region that provably holds nearly all the weight."""

import contextlib

import numpy as np

from nearalign.core.alignment import BareAlignment
from nearalign.engine.alignments.positions import Integers
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.lattice.region import Region
from nearalign.engine.posterior import regions
from nearalign.engine.posterior._backward import BackwardPass, PartitionFunction
from nearalign.engine.posterior._posteriors import Posteriors
from nearalign.engine.posterior.weights import Weights, boltzmann_weights
from nearalign.engine.runtime._budget import MemoryBudget

# Below this, finding a smaller region costs more than it saves.
CELLS_WORTH_A_REGION = 2_000_000
FIRST_REACH = 64
# If the best alignment weighs more than this, or less than its inverse, plain doubles are not worth a try.
MOST_PLAIN_LOG_WEIGHT = 560
# As _posteriors.pxd stores one.
LIKELY_PAIR = np.dtype([("pos_a", np.int32), ("pos_b", np.int32), ("probability", np.float64)])
_BYTES_FOR_A_COLUMN = 100
_BYTES_FOR_A_LETTER_OF_B = 16
_BYTES_FOR_AN_ALLOWED_ROW = 96  # the edges of a few regions, in both directions
_COPIES_OF_COSTS_BY_POSITION = 6  # while the distinct ones are found


def find_posteriors(
    problem: Problem, best: BareAlignment, best_cost: int, inverse_temperature: float, budget: MemoryBudget
) -> Posteriors:
    """`best` is an optimal alignment, and `inverse_temperature` is 1 / T in the units of the costs."""
    with budget.claim(_bytes_beside_the_sums(problem, best)):
        weights = boltzmann_weights(problem, inverse_temperature)
        region = _choose_region(problem, best, weights, budget)
        may_be_plain = abs(best_cost) * weights.inverse_temperature < MOST_PLAIN_LOG_WEIGHT
        return _posteriors_in(region, problem, weights, budget, may_be_plain)


def posteriors_near(
    problem: Problem, alignment: BareAlignment, reach: Integers, inverse_temperature: float, budget: MemoryBudget
) -> Posteriors:
    """Sum only the alignments in a strip along this one, which need not be optimal. `regions.strip` explains it."""
    with budget.claim(_bytes_beside_the_sums(problem, alignment)):
        weights = boltzmann_weights(problem, inverse_temperature)
        return _posteriors_in(regions.strip(problem, alignment, reach), problem, weights, budget, may_be_plain=True)


def _bytes_beside_the_sums(problem: Problem, alignment: BareAlignment) -> int:
    """These are for the reversed sequences, the indexes of the weights, the edges, and any weights by position."""
    size = len(problem.a) + _BYTES_FOR_A_LETTER_OF_B * len(problem.b) + _BYTES_FOR_A_COLUMN * len(alignment.row_a)
    size += _COPIES_OF_COSTS_BY_POSITION * len(problem.costs.by_position or b"")
    if problem.allowed is not None:
        size += _BYTES_FOR_AN_ALLOWED_ROW * len(problem.a)
    return size


def _posteriors_in(
    region: Region, problem: Problem, weights: Weights, budget: MemoryBudget, may_be_plain: bool
) -> Posteriors:
    def sum_up(is_plain: bool) -> Posteriors:
        return Posteriors(
            backward=BackwardPass(budget, problem, weights, region, is_plain),
            forward=BackwardPass(budget, problem.reversed(), weights.reversed(), region.reversed(), is_plain),
        )

    if weights.are_plain and may_be_plain:
        with contextlib.suppress(OverflowError):
            posteriors = sum_up(is_plain=True)
            if posteriors.has_range_enough:
                return posteriors
            del posteriors  # the second try needs its memory
    return sum_up(is_plain=False)


def _choose_region(problem: Problem, best: BareAlignment, weights: Weights, budget: MemoryBudget) -> Region:
    """Return a strip along the best alignment, widened until it weighs as much as the safe corridor does."""
    if len(problem.a) * len(problem.b) < CELLS_WORTH_A_REGION:
        return regions.corridor(problem, margin=len(problem.a) + len(problem.b))

    def weigh(region: Region) -> PartitionFunction:
        return BackwardPass(budget, problem, weights, region).partition_function()

    def is_much_smaller(strip: Region) -> bool:
        return 3 * strip.cells < corridor.cells

    reach = FIRST_REACH
    strip = regions.strip(problem, best, reach)
    strip_weight = weigh(strip)
    corridor = regions.corridor(problem, regions.safe_margin(problem, weights, strip_weight.log()))
    if not is_much_smaller(strip):
        return corridor

    corridor_weight = weigh(corridor)
    while corridor_weight.log_ratio(strip_weight) > regions.MOST_LOST:
        reach *= 3
        strip = regions.strip(problem, best, reach)
        if not is_much_smaller(strip):
            return corridor
        strip_weight = weigh(strip)
    return strip
