"""This module defines the temperature T at which a scheme's scores are read as log-odds: an alignment weighs
exp(-excess / T).
"""

import functools
import itertools
import math
import sys
from collections.abc import Callable
from typing import NamedTuple

from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON, STANDARD_CODE, STOP, residue_of_each_codon
from nearalign.core.letters import LETTERS
from nearalign.core.numbers import Number
from nearalign.scoring.costs import CodonCosts, Costs
from nearalign.scoring.scheme import Scheme, read_temperature

# In percent, rounded, after Robinson and Robinson (1991).
_AMINO_ACID_FREQUENCIES = dict(
    zip(
        "ARNDCQEGHILKMFPSTWYV",
        (7.8, 5.1, 4.5, 5.4, 1.9, 4.3, 6.3, 7.4, 2.2, 5.1, 9.0, 5.7, 2.2, 3.9, 5.2, 7.1, 5.8, 1.3, 3.2, 6.4),
        strict=True,
    )
)
_BASE_FREQUENCIES = dict.fromkeys("ACGT", 1.0)
_ASSUMED_IDENTITY = 0.9
_LARGEST_ROOT = 1000
_BISECTIONS = 60


class Temperature(NamedTuple):
    value: float
    source: str  # for reports


class _RandomPair(NamedTuple):
    """It holds two letters or codons, drawn at their background frequencies."""

    probability: float
    cost: int
    is_identical: bool


def choose_temperature(given: Number | None, scheme: Scheme, costs: Costs) -> Temperature:
    if given is not None:
        return Temperature(float(read_temperature(given, flag("temperature"))), "as given")
    if scheme.temperature is not None:
        return Temperature(float(scheme.temperature), "from the preset")
    if scheme.matrix is not None and scheme.matrix.log_odds_unit and not scheme.codons:
        return Temperature(scheme.matrix.log_odds_unit, "which is the unit of the matrix")
    return _from_letter_scores(costs, scheme.kind == "similarity")


@functools.lru_cache(maxsize=16)
def _from_letter_scores(costs: Costs, is_similarity: bool) -> Temperature:
    unit = float(costs.unit)
    pairs = _random_pairs(costs) if costs.codons is None else _random_codons(costs, costs.codons)
    identical = [pair for pair in pairs if pair.is_identical]
    least_cost = min(pair.cost for pair in pairs)
    spread = max(pair.cost for pair in pairs) - least_cost
    expected_cost = sum(pair.probability * pair.cost for pair in pairs)

    def log_weight(inverse_temperature: float, among: list[_RandomPair] = pairs) -> float:
        # Costs are taken from the least, so that no exponential overflows.
        weights = [pair.probability * math.exp(inverse_temperature * (least_cost - pair.cost)) for pair in among]
        return math.log(max(sum(weights), sys.float_info.min)) - inverse_temperature * least_cost

    def identity_above_assumed(inverse_temperature: float) -> float:
        log_identity = log_weight(inverse_temperature, identical) - log_weight(inverse_temperature)
        return log_identity - math.log(_ASSUMED_IDENTITY)

    # Karlin and Altschul's lambda makes the mean of exp(lambda * score) 1. It exists if random letters score below 0.
    if is_similarity and least_cost < 0 < expected_cost:
        return Temperature(unit / _root(log_weight, spread), "which is 1/lambda of Karlin and Altschul")
    if spread > 0:
        inverse_temperature = _root(identity_above_assumed, spread)
        if inverse_temperature:
            return Temperature(
                unit / inverse_temperature, f"which suits sequences that are {_ASSUMED_IDENTITY:.0%} identical"
            )
    return Temperature(unit * max(1, spread), "which is one step of score, as the scheme hardly favours matches")


def _random_pairs(costs: Costs) -> list[_RandomPair]:
    frequencies = _BASE_FREQUENCIES if costs.alphabet == "nucleotide" else _AMINO_ACID_FREQUENCIES
    total = sum(frequencies.values()) ** 2
    pairs = []
    for letter_a, letter_b in itertools.product(frequencies, repeat=2):
        probability = frequencies[letter_a] * frequencies[letter_b] / total
        cost = costs.pairs[LETTERS.index(letter_a) * len(LETTERS) + LETTERS.index(letter_b)]
        pairs.append(_RandomPair(probability, cost, is_identical=letter_a == letter_b))
    return pairs


def _random_codons(costs: Costs, codons: CodonCosts) -> list[_RandomPair]:
    """The three columns of a codon go together, so its letters cannot be drawn one by one."""
    size = len(LETTERS)
    sense_codons = {
        codon: residue for codon, residue in residue_of_each_codon(STANDARD_CODE).items() if residue != STOP
    }
    pairs = []
    for (codon_a, residue_a), (codon_b, residue_b) in itertools.product(sense_codons.items(), repeat=2):
        cost = CODON * codons.residues[LETTERS.index(residue_a) * size + LETTERS.index(residue_b)]
        for letter_a, letter_b in zip(codon_a, codon_b, strict=True):
            cost += costs.pairs[LETTERS.index(letter_a) * size + LETTERS.index(letter_b)]
        pairs.append(_RandomPair(1 / len(sense_codons) ** 2, cost, is_identical=codon_a == codon_b))
    return pairs


def _root(function: Callable[[float], float], spread: int) -> float:
    """Return where a function that starts below 0 turns positive, by bisection; or 0 if it never does."""
    low = 0.0
    high = 1 / spread
    while function(high) <= 0:
        low = high
        high *= 2
        if high > _LARGEST_ROOT:
            return 0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if function(middle) > 0:
            high = middle
        else:
            low = middle
    return high
