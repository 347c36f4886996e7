"""A pair or a gap has the Boltzmann weight exp(-cost / T), and an alignment weighs the product of its parts."""

import functools
import math
import struct
from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from nearalign.core import limits
from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON
from nearalign.engine.lattice.problem import Problem
from nearalign.errors import LimitError
from nearalign.scoring._gene_scorer import SIGNAL_KINDS
from nearalign.scoring.costs import CodonCosts, Costs, IntronCosts, ListedGaps

_BITS_OF_A_STEP = 256  # of the exponent in _weights.pxd
_NO_WEIGHT = struct.pack("dq", 0, -(1 << 61))


class Weights(NamedTuple):
    """`pairs` and `gaps` hold weights as _weights.pxd stores them."""

    inverse_temperature: float
    gap_costs: ListedGaps
    pairs: bytes  # in the order of `Costs.pairs`; with scores by position, one for each cost that occurs
    pair_indexes: bytes  # into those, in 32 bits: the code of each letter of b, or else one for each pair of positions
    gaps: bytes  # of one more letter, and then of each listed gap
    are_plain: bool  # whether each is a plain double, with an exponent of 0
    genes: bytes = b""  # the GeneWeights of _backward.pxd, if the scheme has codons or introns

    def reversed(self) -> "Weights":
        """Return them for both sequences read backwards."""
        return self._replace(pair_indexes=np.frombuffer(self.pair_indexes, np.int32)[::-1].tobytes())


def boltzmann_weights(problem: Problem, inverse_temperature: float) -> Weights:
    """`inverse_temperature` is 1 / T, in the units of the costs."""
    letters = len(problem.a) + len(problem.b)
    # There are fewer than 4^letters alignments. So at this many bits, only the optimal ones have any weight.
    most_bits = 2 * letters + 128
    bits_per_cost = min(inverse_temperature / math.log(2), most_bits)
    if problem.costs.bound(letters) * bits_per_cost >= limits.PATH_COST * _BITS_OF_A_STEP:
        raise LimitError(f"the temperature is too low for weights this finely divided; raise {flag('temperature')}")

    gap_costs = problem.costs.as_listed_gaps(max(len(problem.a), len(problem.b)))
    if problem.costs.genes is not None:
        return _gene_weights(problem.costs, gap_costs, bits_per_cost)
    largest_cost = max(problem.costs.largest_column, *gap_costs.listed)
    if problem.costs.by_position is None:
        pairs = _pair_weights(problem.costs, bits_per_cost)
        indexes = np.frombuffer(problem.b, np.uint8).astype(np.intp)
    else:
        distinct_costs, indexes = np.unique(np.frombuffer(problem.costs.by_position, np.int64), return_inverse=True)
        pairs = _packed_weights(distinct_costs.tolist(), bits_per_cost)
    return Weights(
        are_plain=largest_cost * bits_per_cost < _BITS_OF_A_STEP / 2 - 1,
        inverse_temperature=bits_per_cost * math.log(2),
        gap_costs=gap_costs,
        pairs=pairs,
        pair_indexes=indexes.astype(np.int32).tobytes(),
        gaps=_packed_weights([gap_costs.extend, *gap_costs.listed], bits_per_cost),
    )


def _gene_weights(costs: Costs, plain_gaps: ListedGaps, bits_per_cost: float) -> Weights:
    """`gaps` then has any frameshift in it. It goes as far as a deletion may be cheaper than an intron."""
    assert costs.genes is not None
    codons = costs.codons or CodonCosts(array("q"), frameshift=0, split_codon=0)
    introns = costs.introns or IntronCosts(0, 0, 0, 0, 0)
    gap_open, gap_extend = costs.pieces[0]
    gaps: list[int | None] = [gap_extend]
    for length in range(1, max(CODON + 1, costs.genes.always_intron_from)):
        frameshift = codons.frameshift if length % CODON else 0
        gaps.append(None if frameshift is None else gap_open + gap_extend * length + frameshift)
    signals = [costs.genes.signal_cost(kind) for kind in range(SIGNAL_KINDS)]
    intron_starts = [introns.cost + signal for signal in signals]
    others = [CODON * gap_extend, codons.split_codon, *intron_starts, *signals]
    largest_cost = max(cost or 0 for cost in [*gaps, *others]) + costs.largest_column
    return Weights(
        are_plain=largest_cost * bits_per_cost < _BITS_OF_A_STEP / 2 - 1,
        inverse_temperature=bits_per_cost * math.log(2),
        gap_costs=plain_gaps,
        pairs=_packed_weights(costs.pairs, bits_per_cost),
        pair_indexes=b"",
        gaps=_packed_weights(gaps, bits_per_cost),
        genes=_packed_weights([*others, *codons.residues], bits_per_cost),
    )


@functools.lru_cache(maxsize=16)
def _pair_weights(costs: Costs, bits_per_cost: float) -> bytes:
    return _packed_weights(costs.pairs, bits_per_cost)


def _packed_weights(costs: Iterable[int | None], bits_per_cost: float) -> bytes:
    """Return 2^(-cost * bits_per_cost) for each cost, and 0 for None, which forbids something.

    The power is split exactly, so that alignments that tie weigh the same.
    """
    numerator, denominator = bits_per_cost.as_integer_ratio()
    # Powers of 2 are counted in parts of 1 / denominator, and so are whole numbers.
    step = _BITS_OF_A_STEP * denominator
    half_step = step // 2

    @functools.cache
    def packed(cost: int | None) -> bytes:
        if cost is None:
            return _NO_WEIGHT
        power = -cost * numerator
        exponent = (power + half_step) // step
        mantissa = 2 ** ((power - exponent * step) / denominator)
        return struct.pack("dq", mantissa, exponent)

    return b"".join(map(packed, costs))
