"""This module finds the region that holds every alignment in a band, and the part of it that holds nearly all.

+-----------------+
|###+++           |      + every alignment in the band keeps to these cells
|+####++++        |
|  +++####+++     |      # those that leave these are too few to change the digits that are printed
|     ++++####+++ |
|         ++++####|
+-----------------+
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nearalign.engine.alignments.positions import Integers, columns_of_tags, rows_of_tags
from nearalign.engine.fill._crossings import rows_with_starts, wanted_columns
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.lattice.region import Region
from nearalign.engine.network._network import Network
from nearalign.engine.posterior._backward import BackwardPass
from nearalign.engine.posterior._heavy_columns import HeavyColumns
from nearalign.engine.posterior.weights import boltzmann_weights
from nearalign.engine.runtime._budget import MemoryBudget

_ROWS_BETWEEN_CROSSINGS = 32


class Columns(NamedTuple):
    """It has the first and the last column of each row. A row without any has a first that is past the end of b."""

    first: Integers
    last: Integers


def region_around(parts: Iterable[Columns], problem: Problem) -> Region:
    """Return the smallest one that holds the allowed cells of all the parts."""
    firsts, lasts = zip(*parts, strict=True)
    first = np.minimum.accumulate(np.min(firsts, axis=0)[::-1])[::-1]
    last = np.maximum.accumulate(np.max(lasts, axis=0))
    region = Region.of_rows(first, np.maximum(last, first - 1), len(problem.b))
    return region if problem.allowed is None else region.intersection(problem.allowed)


def columns_of(network: Network, problem: Problem) -> Columns:
    """Return those of its nodes."""
    tags = np.frombuffer(network.tag_bytes(), np.int64)[1:-1]  # the source and the sink have no cell
    rows = rows_of_tags(tags)
    columns = columns_of_tags(tags)
    first = np.full(len(problem.a) + 1, len(problem.b) + 1)
    last = np.full(len(problem.a) + 1, -1)
    np.minimum.at(first, rows, columns)
    np.maximum.at(last, rows, columns)
    return Columns(first, last)


def regions_of_bands(problem: Problem, worsts: list[int], budget: MemoryBudget) -> list[Region]:
    """For each worst cost, return a region that holds every path which costs no more."""
    a_length, b_length = len(problem.a), len(problem.b)
    none_forbidden = problem._replace(forbidden=None, indexed=None)  # a forbidden pair's cell may still be passed
    onward = FilledLattice(none_forbidden, budget, worst=max(worsts))
    backward = FilledLattice(none_forbidden.reversed(), budget, worst=max(worsts))
    step = _ROWS_BETWEEN_CROSSINGS
    crossed_rows = [*range(0, a_length + 1, step), a_length]

    regions = []
    for worst, first, last in zip(worsts, *wanted_columns(onward, backward, crossed_rows, worsts), strict=True):
        # Between two of those rows, a path keeps between its crossings, unless it starts or ends there.
        first = np.minimum(first[:-1], first[1:])
        last = np.maximum(last[:-1], last[1:])
        first[np.array(rows_with_starts(onward, worst), np.int64) // step] = 0
        last[(a_length - np.array(rows_with_starts(backward, worst), np.int64)) // step] = b_length
        by_row = Columns(*(np.repeat(columns, step)[: a_length + 1] for columns in (first, last)))
        regions.append(region_around([by_row], problem))
    return regions


class Weighed:
    """It holds the weights of the alignments in a region, under one tilt. They are by excess, and not by cost."""

    def __init__(self, problem: Problem, region: Region, tilt: float, best_cost: int, budget: MemoryBudget) -> None:
        self._problem = problem
        self._region = region
        self._budget = budget
        self._weights = boltzmann_weights(problem, tilt)
        self.tilt = self._weights.inverse_temperature
        self._log_of_the_best = -self.tilt * best_cost
        self._heavy = HeavyColumns(BackwardPass(budget, problem, self._weights, region), region.cells)
        self.log_weight = self._heavy.log_weight - self._log_of_the_best

    def heavy_columns(self, log_left_out: float) -> Columns:
        """Return columns such that the alignments which leave them weigh no more than exp(log_left_out)."""
        forward = BackwardPass(
            self._budget, self._problem.reversed(), self._weights.reversed(), self._region.reversed()
        )
        # A gap that goes on through a cell is opened in both halves, and so weighs less than it should.
        second_open = max(0, self._problem.costs.pieces[-1].open)
        return Columns(*self._heavy.beyond(forward, log_left_out + self._log_of_the_best - self.tilt * second_open))
