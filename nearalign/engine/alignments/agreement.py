"""This module counts how many of a network's alignments agree with each column of one alignment, and what it costs to
disagree.

An alignment agrees about a pair if its path passes through that pair's node. The least excess of an alignment that
disagrees is the column's margin.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nearalign.core.alignment import BareAlignment
from nearalign.engine.alignments.positions import GAP, Integers, columns_of_tags, letter_positions, rows_of_tags
from nearalign.engine.lattice._nodes import POSITION_BITS, STATE_BITS, State
from nearalign.engine.network._network import Network
from nearalign.engine.network._through import least_excess_avoiding

Counts: TypeAlias = NDArray[np.object_]  # Python's integers, of any size
PathCounter: TypeAlias = Callable[[Network, list[int]], list[int]]  # it counts the paths through some nodes

_SOURCE = 0
_NO_NODE = -1
_NO_MARGIN = np.iinfo(np.int64).max

# What the arrays and lists here take.
_BYTES_OF_A_NODE = 16
_BYTES_OF_A_RIVAL = 64
_BYTES_OF_A_COUNT = 128


@dataclass(frozen=True)
class Agreement:
    """The lists have an entry for each column. A margin of None means that all `total` alignments agree."""

    total: int
    positions_a: list[int]
    positions_b: list[int]
    agreeing: list[int]
    margins: list[int | None]


def along_alignment(
    network: Network, counter: PathCounter, alignment: BareAlignment, shows_overhangs: bool
) -> Agreement:
    nodes = _Nodes(network)
    positions_a = letter_positions(alignment.row_a, alignment.before_a)
    positions_b = letter_positions(alignment.row_b, alignment.before_b)

    pair_columns = np.flatnonzero((positions_a != GAP) & (positions_b != GAP))
    pair_nodes = nodes.find_pairs(positions_a[pair_columns], positions_b[pair_columns])
    is_in_network = pair_nodes != _NO_NODE
    pair_columns = pair_columns[is_in_network]
    pair_nodes = pair_nodes[is_in_network]

    rivals = nodes.rivals_of_gaps(shows_overhangs)
    network.budget.check_room(_BYTES_OF_A_RIVAL * len(rivals))
    deleted = _GapLetters(nodes, rivals, nodes.rows(rivals), positions_a, np.flatnonzero(positions_b == GAP))
    inserted = _GapLetters(nodes, rivals, nodes.columns(rivals), positions_b, np.flatnonzero(positions_a == GAP))

    # All counts come from one pass through the network.
    is_asked = np.zeros(network.node_count, bool)
    is_asked[np.concatenate([[_SOURCE], pair_nodes, deleted.rivals, inserted.rivals])] = True
    asked = np.flatnonzero(is_asked)
    counts = np.array(_counts_through(network, counter, asked), object)
    total = counts[_SOURCE]

    # A pair outside the network keeps these zeros: it has no support, and the optimum itself disagrees with it.
    agreeing = np.zeros(len(positions_a), object)
    margins = np.zeros(len(positions_a), object)
    agreeing[pair_columns] = counts[np.searchsorted(asked, pair_nodes)]
    margins[pair_columns] = least_excess_avoiding(network, pair_nodes.tolist())
    for letters in (deleted, inserted):
        through_rivals = counts[np.searchsorted(asked, letters.rivals)]
        agreeing[letters.columns] = total - letters.disagreeing(through_rivals)
        margins[letters.columns] = letters.margins()
    return Agreement(total, positions_a.tolist(), positions_b.tolist(), agreeing.tolist(), margins.tolist())


def of_every_pair(network: Network, counter: PathCounter) -> Agreement:
    nodes = _Nodes(network)
    return _of_pairs(network, counter, nodes, np.flatnonzero(nodes.states == int(State.PAIR)))


def of_letters(network: Network, counter: PathCounter, positions_a: list[int]) -> Agreement:
    """Return every pair that these letters of a are in, and then for each letter its having no partner."""
    nodes = _Nodes(network)
    pairs = np.flatnonzero(nodes.states == int(State.PAIR))
    pairs = pairs[np.isin(nodes.rows(pairs), positions_a)]
    agreement = _of_pairs(network, counter, nodes, pairs)

    unpaired = dict.fromkeys(positions_a, agreement.total)
    margins: dict[int, int] = {}
    excesses = nodes.least_excesses[pairs].tolist()
    for position, agreeing, excess in zip(agreement.positions_a, agreement.agreeing, excesses, strict=True):
        unpaired[position] -= agreeing
        margins[position] = min(excess, margins.get(position, excess))
    return Agreement(
        total=agreement.total,
        positions_a=agreement.positions_a + positions_a,
        positions_b=agreement.positions_b + [GAP] * len(positions_a),
        agreeing=[*agreement.agreeing, *unpaired.values()],
        margins=[*agreement.margins, *map(margins.get, positions_a)],
    )


def _of_pairs(network: Network, counter: PathCounter, nodes: "_Nodes", pairs: Integers) -> Agreement:
    # Only a node that some optimal path uses can have a margin above 0.
    optimal = pairs[nodes.least_excesses[pairs] == 0].tolist()
    margins = dict(zip(optimal, least_excess_avoiding(network, optimal), strict=True))
    total, *agreeing = _counts_through(network, counter, np.append(_SOURCE, pairs))
    return Agreement(
        total=total,
        positions_a=nodes.rows(pairs).tolist(),
        positions_b=nodes.columns(pairs).tolist(),
        agreeing=agreeing,
        margins=[margins.get(node, 0) for node in pairs.tolist()],
    )


def _counts_through(network: Network, counter: PathCounter, nodes: Integers) -> list[int]:
    with network.budget.claim(_BYTES_OF_A_COUNT * len(nodes)):
        return counter(network, nodes.tolist())


class _Nodes:
    """It holds a network's nodes as arrays. _nodes.pxd has the layout of a tag."""

    def __init__(self, network: Network) -> None:
        self._claim = network.budget.claim(_BYTES_OF_A_NODE * network.node_count)
        self._tags = np.frombuffer(network.tag_bytes(), np.int64)
        self.states = self._tags.astype(np.uint8) & ((1 << STATE_BITS) - 1)
        least_excesses = network.least_excess_bytes()
        item_bytes = len(least_excesses) // network.node_count
        self.least_excesses = np.frombuffer(least_excesses, f"i{item_bytes}")

    def rows(self, nodes: Integers) -> Integers:
        return rows_of_tags(self._tags[nodes])

    def columns(self, nodes: Integers) -> Integers:
        return columns_of_tags(self._tags[nodes])

    def find_pairs(self, positions_a: Integers, positions_b: Integers) -> Integers:
        """Return the node of each pair, or _NO_NODE."""
        cells = positions_a << POSITION_BITS | positions_b
        tags = cells << STATE_BITS | int(State.PAIR)
        # The source comes first, whatever its tag says. The other tags ascend.
        nodes = 1 + np.searchsorted(self._tags[1:], tags)
        return np.where(self._tags[nodes] == tags, nodes, _NO_NODE)

    def rivals_of_gaps(self, shows_overhangs: bool) -> Integers:
        """Return the nodes that keep some letter from being against a gap.

        An overhang that is shown is itself a gap.
        """
        is_rival = self.states == int(State.PAIR)
        if not shows_overhangs:
            is_rival |= self.states == int(State.START)
            is_rival |= self.states == int(State.END)
        return np.flatnonzero(is_rival)


class _GapLetters:
    """It holds the letters of one sequence that the alignment sets against gaps, in `columns`.

    Another alignment disagrees about such a letter if it pairs it, starts after it or ends before it. It passes
    through at most one of those rival nodes, so their counts add up.
    """

    def __init__(
        self, nodes: _Nodes, rivals: Integers, rival_positions: Integers, positions: Integers, columns: Integers
    ) -> None:
        self.columns = columns
        letters = positions[columns]
        letters_before = np.searchsorted(letters, rival_positions, "left")
        letters_up_to = np.searchsorted(letters, rival_positions, "right")

        # Each rival disagrees about a run of the letters, from index `first` up to `end`.
        is_start = nodes.states[rivals] == int(State.START)
        is_end = nodes.states[rivals] == int(State.END)
        first = np.where(is_start, 0, np.where(is_end, letters_up_to, letters_before))
        end = np.where(is_end, len(letters), letters_up_to)

        disagrees = first < end
        self.rivals = rivals[disagrees]
        self._first = first[disagrees]
        self._end = end[disagrees]
        self._excesses = nodes.least_excesses[self.rivals].astype(np.int64)

    def disagreeing(self, through_rivals: Counts) -> Counts:
        """For each letter, return the number of alignments that disagree."""
        changes = np.zeros(len(self.columns) + 1, object)
        np.add.at(changes, self._first, through_rivals)
        np.subtract.at(changes, self._end, through_rivals)
        return np.cumsum(changes[:-1])

    def margins(self) -> list[int | None]:
        """For each letter, return the least excess of an alignment that disagrees."""
        # A rival's run is one letter, or a prefix of the letters, or a suffix.
        is_single = self._end - self._first == 1
        is_prefix = ~is_single & (self._first == 0)
        is_suffix = ~is_single & ~is_prefix
        of_singles = self._least_excess_at(self._first, is_single)
        of_prefixes = self._least_excess_at(self._end - 1, is_prefix)
        of_suffixes = self._least_excess_at(self._first, is_suffix)

        # A prefix also holds every letter before its last, and a suffix every letter after its first.
        of_prefixes = np.minimum.accumulate(of_prefixes[::-1])[::-1]
        of_suffixes = np.minimum.accumulate(of_suffixes)
        margins = np.minimum(of_singles, np.minimum(of_prefixes, of_suffixes))
        return [None if margin == _NO_MARGIN else margin for margin in margins.tolist()]

    def _least_excess_at(self, letters: Integers, is_chosen: NDArray[np.bool_]) -> Integers:
        """For each letter, return the least excess among the chosen rivals that name it in `letters`."""
        least = np.full(len(self.columns), _NO_MARGIN)
        np.minimum.at(least, letters[is_chosen], self._excesses[is_chosen])
        return least
