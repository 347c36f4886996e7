"""This module measures support with rounded counts. The margins stay exact.

The shares come from a network that holds nearly all of the band. A margin there can only be too large, so the largest
of them says how wide a whole band is needed for the true margins. That band is mostly narrow.
"""

import dataclasses
import functools
from collections.abc import Callable
from typing import TypeAlias

from nearalign.engine.alignments.agreement import Agreement, PathCounter
from nearalign.engine.alignments.positions import GAP
from nearalign.engine.fill._filled import least_cost_up_to
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.network._network import Network
from nearalign.engine.network._through import count_through
from nearalign.engine.rounding.counting import too_many_digits
from nearalign.engine.search.pair import PairSearch
from nearalign.engine.search.rounded import needing_memory_to_round, rounded_network

Measure: TypeAlias = Callable[[Network, PathCounter], Agreement]
_Cell: TypeAlias = tuple[int, int]  # the positions of a column's letters, with 0 for a gap

_MOST_PAIRS_TO_FORBID = 4


def rounded_agreement(search: PairSearch, measure: Measure) -> Agreement | None:
    """Return None if the band is to be counted exactly."""
    counted = rounded_network(search)
    if counted is None:
        return None
    counter = functools.partial(count_through, tilt=counted.tilt_in_bits, most_additions=counted.most_additions)
    try:
        with needing_memory_to_round(search):
            rounded = measure(counted.network, counter)
    except OverflowError:
        raise too_many_digits() from None
    del counted  # the next network needs its memory

    at_most = _margins_by_cell(rounded)
    margins = _exact_margins(search, measure, at_most)
    # The optimal alignments disagree with a pair that the narrow band lacks.
    return dataclasses.replace(rounded, margins=[margins.get(cell, 0) for cell in _cells_of(rounded)])


def _exact_margins(search: PairSearch, measure: Measure, at_most: dict[_Cell, int | None]) -> dict[_Cell, int | None]:
    """A column without a margin would need the whole band. A few pairs, such as the two ends, are forbidden instead."""
    unbounded = [cell for cell, margin in at_most.items() if margin is None]
    has_a_gap = any(GAP in cell for cell in unbounded)
    if len(unbounded) > _MOST_PAIRS_TO_FORBID or has_a_gap:
        return _margins_within(search, measure, search.max_excess)
    widest = max((margin for margin in at_most.values() if margin is not None), default=0)
    return _margins_within(search, measure, widest) | {pair: _margin_of(search, pair) for pair in unbounded}


def _margins_within(search: PairSearch, measure: Measure, max_excess: int) -> dict[_Cell, int | None]:
    def no_counts(_network: Network, nodes: list[int]) -> list[int]:
        return [0] * len(nodes)

    return _margins_by_cell(search.networks.run(max_excess, lambda network: measure(network, no_counts)))


def _margin_of(search: PairSearch, pair: _Cell) -> int | None:
    outside_the_band = search.scale.best_cost + search.max_excess + 1
    without_it = search.problem.without(PairSet.of_positions(search.budget, [pair]))
    cost = least_cost_up_to(outside_the_band, without_it, search.budget)
    return cost - search.scale.best_cost if cost < outside_the_band else None


def _cells_of(agreement: Agreement) -> list[_Cell]:
    return list(zip(agreement.positions_a, agreement.positions_b, strict=True))


def _margins_by_cell(agreement: Agreement) -> dict[_Cell, int | None]:
    return dict(zip(_cells_of(agreement), agreement.margins, strict=True))
