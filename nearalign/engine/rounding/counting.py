"""This module counts a wide band in floating point, in a region that provably holds nearly all of its alignments.

A count can be off in three ways, and each is held to a share of the error that is allowed:

1. Some alignments leave the region. Their weight is bounded by the forward-backward algorithm, and their number by the
   Chernoff bound of `tilts`. That needs a guess at the count, so the guess is checked afterwards.
2. The tables drop entries that are negligible under their tilt.
3. Every sum and product is rounded.
"""

import math
from itertools import accumulate
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice.region import Region
from nearalign.engine.network._counts import count_rounded
from nearalign.engine.network._network import Network
from nearalign.engine.network._rounded import BITS_OF_THE_RANGE
from nearalign.engine.network._table import suits_dense_tables
from nearalign.engine.posterior.regions import strip
from nearalign.engine.rounding.regions import Weighed, columns_of, region_around, regions_of_bands
from nearalign.engine.rounding.tilts import Tilts, usual_tilt
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.errors import LimitError

# These are shares of 10^-digits. Printing takes another half.
_SHARE_LEFT_OUT = 0.15
_SHARE_DROPPED = 0.01
_SHARE_ROUNDED = 0.15  # it can count twice, since the results are made whole numbers

_ERROR_OF_A_ROUNDING = 2.0**-53
# Beside the additions, a unit of excess can bring an arc with slack, which takes three, and four in a join of tables.
_ROUNDINGS_OF_A_UNIT = 7
# A band's count is first guessed to be its Chernoff bound divided by this.
LOOSENESS = 3000
# One tilt serves the bands whose edges lie within about a standard deviation of its mean excess.
_VARIANCE_OF_A_UNIT = 3  # times the mean excess, and divided by the tilt
# The tilts are found among the cells whose best path weighs at least exp(-this), or else in a strip of this reach.
_LOG_WEIGHT_FOR_TILTS = 100
_REACH = 32
_BYTES_OF_A_ROW = 200  # for the edges of the regions


class Counted(NamedTuple):
    """The network holds nearly all the alignments of some bands. The counts are by the largest excess of each."""

    counts: dict[int, int]
    network: Network
    tilt_in_bits: float  # of its tables
    most_additions: int  # that a count may go through


class _Group(NamedTuple):
    """It has the bands that share a tilt, the widest first."""

    max_excesses: list[int]
    region: Region  # it holds all their alignments
    tilt: float


def too_many_digits() -> LimitError:
    return LimitError(f"floating point cannot prove so many digits for sequences this long; lower {flag('digits')}")


class RoundedCounter:
    """`optimal` is the network of the lattice's optimal paths, and `best` is one of those."""

    def __init__(
        self, lattice: FilledLattice, optimal: Network, best: BareAlignment, digits: int, budget: MemoryBudget
    ) -> None:
        self._lattice = lattice
        self._problem = lattice.problem
        self._budget = budget
        self._digits = digits
        self._claim = budget.claim(_BYTES_OF_A_ROW * len(self._problem.a))
        self._optimal_columns = columns_of(optimal, self._problem)
        self._best = best
        self._best_cost = lattice.best_cost

    def counts(self, max_excesses: list[int]) -> dict[int, int]:
        """Return the counts that can be proven. One table cannot always hold both a narrow band and a wide one."""
        counts: dict[int, int] = {}
        while left := [excess for excess in max_excesses if excess not in counts]:
            counted = self.counted(left)
            if counted is None:
                break
            counts |= counted.counts
            del counted  # the next network needs its memory
        return counts

    def counted(self, max_excesses: list[int]) -> Counted | None:
        """Count the widest band, and any others that its tables can hold. Return None if rounding does not suit it."""
        problem = self._problem
        widest = max(max_excesses)
        if not problem.costs.pieces or problem.costs.genes is not None or problem.costs.by_position is not None:
            # The proof of a region does not hold for these, so the whole band is traced.
            tilts = Tilts(problem, strip(problem, self._best, _REACH), self._best_cost, self._budget)
            return self._count(self._lattice.trace(widest), max_excesses, tilts.centred_on(widest))

        groups = self._groups(max_excesses)
        log_least_counts: dict[int, float] = {}  # any that is lacking is guessed
        for _ in range(2):
            counted = self._count(self._network_for(groups, log_least_counts), max_excesses, groups[0].tilt)
            if counted is None:
                return None
            found = {excess: math.log(count) for excess, count in counted.counts.items()}
            if all(log_count >= log_least_counts[excess] for excess, log_count in found.items()):
                return counted
            # A guess was too high. The next region is wider, so it has no fewer.
            for excess, log_count in found.items():
                log_least_counts[excess] = min(log_least_counts[excess], log_count - math.log(2))
            del counted
        return None

    def _groups(self, max_excesses: list[int]) -> list[_Group]:
        """Return them with the widest first."""
        tilt = usual_tilt(self._problem)
        bands_by_group: list[list[int]] = []
        least_served = math.inf
        for excess in sorted(set(max_excesses), reverse=True):
            if excess < least_served:
                least_served = excess - math.sqrt(_VARIANCE_OF_A_UNIT * excess / tilt)
                bands_by_group.append([])
            bands_by_group[-1].append(excess)

        edges = [bands[0] for bands in bands_by_group]
        excess_for_tilts = min(edges[0], round(_LOG_WEIGHT_FOR_TILTS / tilt))
        worsts = [self._best_cost + excess for excess in (excess_for_tilts, *edges)]
        region_for_tilts, *regions = regions_of_bands(self._problem, worsts, self._budget)
        tilts = Tilts(self._problem, region_for_tilts, self._best_cost, self._budget)
        return [
            _Group(bands, region, tilts.centred_on(bands[0]))
            for bands, region in zip(bands_by_group, regions, strict=True)
        ]

    def _network_for(self, groups: list[_Group], log_least_counts: dict[int, float]) -> Network:
        """Trace the widest band in a region that leaves out few enough of these counts. The guesses are added there."""
        problem = self._problem
        parts = [self._optimal_columns]
        for group in groups:
            weighed = Weighed(problem, group.region, group.tilt, self._best_cost, self._budget)
            for excess in group.max_excesses:
                log_chernoff_bound = weighed.log_weight + weighed.tilt * excess
                log_least_counts.setdefault(excess, log_chernoff_bound - math.log(LOOSENESS))
            log_weight_of_a_band = min(
                log_least_counts[excess] - weighed.tilt * excess for excess in group.max_excesses
            )
            parts.append(weighed.heavy_columns(log_weight_of_a_band + self._log_error(_SHARE_LEFT_OUT)))
            del weighed  # the next needs its memory
        narrowed = problem._replace(allowed=region_around(parts, problem), indexed=None)
        widest = groups[0].max_excesses[0]
        return FilledLattice(narrowed, self._budget, worst=self._best_cost + widest).trace(widest)

    def _count(self, network: Network, max_excesses: list[int], tilt: float) -> Counted | None:
        """Leave out the bands of which the tables may have dropped too much. Return None if the widest is such."""
        if not suits_dense_tables(network):
            return None
        tilt_in_bits = tilt / math.log(2)
        most_roundings = int(math.exp(self._log_error(_SHARE_ROUNDED)) / _ERROR_OF_A_ROUNDING)
        most_additions = most_roundings - _ROUNDINGS_OF_A_UNIT * (network.max_excess + 1)
        rounded = count_rounded(network, tilt_in_bits)
        if rounded.additions > most_additions:
            raise too_many_digits()

        totals = list(accumulate(rounded.by_excess.get(excess, 0) for excess in range(network.max_excess + 1)))
        counts = {}
        for excess in max_excesses:
            reached = min(excess, network.max_excess)
            log_dropped = (rounded.bits_of_the_weight - BITS_OF_THE_RANGE) * math.log(2) + tilt * reached
            if totals[reached] and log_dropped <= math.log(totals[reached]) + self._log_error(_SHARE_DROPPED):
                counts[excess] = totals[reached]
        return Counted(counts, network, tilt_in_bits, most_additions) if max(max_excesses) in counts else None

    def _log_error(self, share: float) -> float:
        return math.log(share) - self._digits * math.log(10)
