"""The weights are summed over a part of the matrix: a corridor of diagonals, or a strip along one alignment."""

import math

import numpy as np

from nearalign.core.alignment import BareAlignment
from nearalign.engine.alignments.positions import Integers, letters_used
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.lattice.region import Edge, Region
from nearalign.engine.posterior.weights import Weights

# The share of the partition function that a region may leave out.
MOST_LOST = 1e-8

# Any reward gives a true bound, so a few are tried. These are shares of the largest possible.
_REWARD_SHARES = (0.1, 0.25, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99, 0.999)


def corridor(problem: Problem, margin: int) -> Region:
    """Return the allowed cells within `margin` diagonals of those between the two corners."""
    last_diagonal = len(problem.b) - len(problem.a)
    first = _along_a_diagonal(problem, min(0, last_diagonal) - margin)
    last = _along_a_diagonal(problem, max(0, last_diagonal) + margin)
    return _allowed_between(problem, first, last)


def _along_a_diagonal(problem: Problem, diagonal: int) -> Edge:
    """Where the diagonal is outside the matrix, the edge is the first or the last column."""
    top_row = min(max(-diagonal, 0), len(problem.a))
    bottom_row = min(max(len(problem.b) - diagonal, 0), len(problem.a))
    return _inside_the_matrix(problem, top_row, np.arange(top_row, bottom_row + 1) + diagonal)


def strip(problem: Problem, alignment: BareAlignment, reach: int | Integers) -> Region:
    """Return the allowed cells within `reach` rows and columns of an alignment's path.

    It is one number, or one for each cell of the path. A path has one cell more than its alignment has columns.
    """
    path_rows = letters_used(alignment.row_a, alignment.before_a)
    path_columns = letters_used(alignment.row_b, alignment.before_b)
    # Each cell of the path has a square around it.
    tops = np.maximum(path_rows - reach, 0)
    bottoms = np.minimum(path_rows + reach, len(problem.a))
    top_row = int(tops.min())
    row_count = min(int(bottoms.max()) + 1, len(problem.a)) + 1 - top_row

    # An edge never turns back. So a square's left side holds for all rows above it, and its right for all below.
    first = np.full(row_count, (path_columns - reach)[-1])
    np.minimum.at(first, bottoms - top_row, path_columns - reach)
    first = np.minimum.accumulate(first[::-1])[::-1]
    last = np.zeros(row_count, np.int64)
    np.maximum.at(last, tops - top_row, path_columns + reach)
    last = np.maximum.accumulate(last)
    edges = (_inside_the_matrix(problem, top_row, columns) for columns in (first, last))
    return _allowed_between(problem, *edges)


def safe_margin(problem: Problem, weights: Weights, log_weight: float) -> int:
    """Return a corridor's margin, outside which all alignments weigh next to nothing beside exp(log_weight)."""
    longer = max(len(problem.a), len(problem.b))
    unavoidable_gap_letters = abs(len(problem.a) - len(problem.b))
    gap_letters = _most_gap_letters(problem, weights, log_weight)
    # To stray by one diagonal and come back takes two gap letters.
    margin = max(gap_letters - unavoidable_gap_letters, 0) / 2 + 2
    return int(min(margin, longer))


def _most_gap_letters(problem: Problem, weights: Weights, log_weight: float) -> float:
    """The alignments with more gap letters than this weigh under MOST_LOST * exp(log_weight), by a Chernoff bound.

    Let every pair be the best there is, and multiply the weight of each gap letter by exp(reward). If all alignments
    then weigh W, those with k gap letters or more truly weigh at most W * exp(-reward * k). Every price below is a
    loss of log weight.
    """
    if problem.ends.local or problem.costs.introns:
        return math.inf
    shorter = min(len(problem.a), len(problem.b))
    letters = len(problem.a) + len(problem.b)
    listed, extend = weights.gap_costs
    least_opening = min(cost - length * extend for length, cost in enumerate(listed, 1))

    price_of_opening = weights.inverse_temperature * least_opening
    # A letter that is not paired gives up its half of the best pair.
    price_of_overhang_letter = -weights.inverse_temperature * problem.costs.least_pair / 2
    price_of_gap_letter = price_of_overhang_letter + weights.inverse_temperature * extend
    largest_reward = price_of_overhang_letter if problem.ends.has_free_end else price_of_gap_letter
    if largest_reward <= 0:
        return math.inf

    most_letters = math.inf
    for share in _REWARD_SHARES:
        reward = largest_reward * share
        log_letter = reward - price_of_gap_letter
        # The gaps of every length in one sequence are a geometric series.
        any_gap = math.exp(min(log_letter - price_of_opening, 0)) / -math.expm1(log_letter)
        if any_gap >= 1:
            continue
        # So is what can lie between two pairs: nothing, or gaps in the two sequences by turns.
        between_pairs = (1 + any_gap) / (1 - any_gap)
        log_all = price_of_overhang_letter * letters + (shorter + 1) * math.log(between_pairs)
        if problem.ends.has_free_end:
            any_overhang = 2 / -math.expm1(reward - price_of_overhang_letter)
            log_all += 2 * math.log(any_overhang)
        most_letters = min(most_letters, (log_all - log_weight - math.log(MOST_LOST)) / reward)
    return most_letters


def _allowed_between(problem: Problem, first: Edge, last: Edge) -> Region:
    region = Region(len(problem.a), len(problem.b), first, last)
    return region if problem.allowed is None else region.intersection(problem.allowed)


def _inside_the_matrix(problem: Problem, top_row: int, columns: Integers) -> Edge:
    return Edge(top_row, np.minimum(np.maximum(columns, 0), len(problem.b)))
