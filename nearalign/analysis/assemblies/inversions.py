"""This module finds the stretches of an assembly that are on the other strand.

An alignment shows one as a cluster of differences, or as letters that it leaves out. Those letters are aligned again,
on the other strand. If that pays, they are turned round, and the caller aligns the whole assembly once more:

    reference   ----->ABCDEFGH----->
    assembly    ----->hgfedcba----->       a cluster of differences
    turned      ----->ABCDEFGH----->       none; so the stretch is one variant
"""

import dataclasses

from nearalign.analysis.assemblies.clusters import MATCHES_BETWEEN_CLUSTERS, clusters_of
from nearalign.analysis.variants.aligning import ReadAligner
from nearalign.analysis.variants.reading import Reading
from nearalign.core.blocks import Block
from nearalign.core.letters import encode, reverse_complement
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.scoring.ends import GLOBAL
from nearalign.settings import Settings

_SHORTEST_CLUSTER = 12
# An inversion can start with letters that match by chance, so the search looks this far beyond a cluster.
_MARGIN = 30
_LEAST_GAIN = 30  # as much as a long gap costs
_SAMPLED_KMERS = 8
_K = 20


class InversionFinder:
    """Its `settings` are local, and have a scheme of their own, so that what is found does not depend on the user's."""

    def __init__(self, settings: Settings, budget: MemoryBudget) -> None:
        self._costs = settings.costs
        self._budget = budget
        self._aligner = ReadAligner(dataclasses.replace(settings, strand="minus"), budget, may_have_tails=False)

    def inverted_slices(self, a: str, b: str, reading: Reading) -> list[tuple[int, int]]:
        """Return those of b, in order."""
        whole = Block(0, len(a), 0, len(b))
        ends = [whole.its_start.until(reading.span), reading.span.until(whole.its_end)]
        left_out = [block for block in (*ends, *reading.between_pieces) if _known_letters(b, block)]
        clusters = [group[0].through(group[-1]) for group in clusters_of(sorted(reading.differences + left_out))]

        slices: list[tuple[int, int]] = []
        first = 0
        while first < len(clusters):
            last = _other_end_of(first, clusters, a, b)
            before = clusters[first - 1] if first else whole.its_start
            after = clusters[last + 1] if last + 1 < len(clusters) else whole.its_end
            found = self._inverted_slice(a, b, _with_margins(clusters[first].through(clusters[last]), before, after))
            if found and (not slices or slices[-1][1] <= found[0]):
                slices.append(found)
            first = last + 1 if found else first + 1
        return slices

    def _inverted_slice(self, a: str, b: str, window: Block | None) -> tuple[int, int] | None:
        if window is None:
            return None
        letters_a, letters_b = window.letters_in(a, b)
        reading = self._aligner.align([self._aligner.reference(letters_a)], letters_b).reading
        if reading is None:
            return None
        start = len(letters_b) - reading.span.end_b
        end = len(letters_b) - reading.span.start_b
        # A palindrome matches on both strands, and gains nothing by being turned.
        gain = self._cost(letters_a, letters_b) - self._cost(letters_a, turned_round(letters_b, [(start, end)]))
        return (window.start_b + start, window.start_b + end) if gain >= _LEAST_GAIN else None

    def _cost(self, a: str, b: str) -> int:
        problem = Problem(encode(a, "nucleotide"), encode(b, "nucleotide"), self._costs, GLOBAL, ties_left=False)
        return FilledLattice(problem, self._budget).best_cost


def turned_round(letters: str, slices: list[tuple[int, int]]) -> str:
    for start, end in slices:
        letters = letters[:start] + reverse_complement(letters[start:end]) + letters[end:]
    return letters


def with_inversions(reading: Reading, slices: list[tuple[int, int]]) -> tuple[Reading, list[Block]]:
    """Make each slice that was turned round one difference. Return the new reading, and those differences.

    An indel beside one is part of it, since the two cannot be told apart.
    """
    differences = reading.differences
    inversions: list[Block] = []
    for start, end in slices:
        start, end = max(start, reading.span.start_b), min(end, reading.span.end_b)
        if start >= end:
            continue
        inversion = _point_at(start, reading).through(_point_at(end, reading))
        for difference in [*reversed(differences), *differences]:
            is_an_indel = difference.length_a != 1 or difference.length_b != 1
            if difference.letters_of_b_from(inversion) < (MATCHES_BETWEEN_CLUSTERS if is_an_indel else 0):
                inversion = _hull(inversion, difference)
        differences = sorted([inversion, *(each for each in differences if not inversion.holds(each))])
        inversions.append(inversion)
    return reading._replace(differences=differences), inversions


def _other_end_of(first: int, clusters: list[Block], a: str, b: str) -> int:
    """Inverted repeats in an inversion still match, and divide it. Its last cluster then has the first's letters."""
    cluster = clusters[first]
    if cluster.length_b < 2 * _K:
        return first
    inverted = reverse_complement(b[cluster.start_b : cluster.end_b])
    kmers = [inverted[start : start + _K] for start in range(0, len(inverted) - _K, len(inverted) // _SAMPLED_KMERS)]
    for last in range(len(clusters) - 1, first, -1):
        if any(a.find(kmer, clusters[last].start_a, clusters[last].end_a) >= 0 for kmer in kmers):
            return last
    return first


def _with_margins(cluster: Block, before: Block, after: Block) -> Block | None:
    """Return None for a cluster that is too short to be an inversion."""
    if min(cluster.length_a, cluster.length_b) < _SHORTEST_CLUSTER:
        return None
    left = min(_MARGIN, cluster.start_a - before.end_a, cluster.start_b - before.end_b)
    right = min(_MARGIN, after.start_a - cluster.end_a, after.start_b - cluster.end_b)
    return cluster.moved(-left, -left).through(cluster.moved(right, right))


def _point_at(index_b: int, reading: Reading) -> Block:
    """Return the empty block before a letter of b. Inside a gap, it is at the gap's start."""
    point = reading.span.its_start
    for block in sorted(reading.differences + reading.between_pieces):
        if block.start_b >= index_b:
            break
        if block.end_b > index_b:
            return block.its_start
        point = block.its_end
    return point.moved(index_b - point.start_b, index_b - point.start_b)


def _known_letters(b: str, block: Block) -> int:
    return block.length_b - b.count("N", block.start_b, block.end_b)


def _hull(one: Block, other: Block) -> Block:
    start_a, start_b = min(one.start_a, other.start_a), min(one.start_b, other.start_b)
    return Block(start_a, max(one.end_a, other.end_a), start_b, max(one.end_b, other.end_b))
