"""This module finds the posterior probabilities of one pair of rows, near the alignment that the two rows make."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.core.alignment import BareAlignment
from nearalign.core.letters import CODE_OF_N, Alphabet, encode
from nearalign.core.pair import Pair
from nearalign.engine.alignments.positions import Integers
from nearalign.engine.posterior.forward_backward import LIKELY_PAIR, posteriors_near
from nearalign.engine.runtime.refusals import needing_memory
from nearalign.engine.search._placing import Placer
from nearalign.engine.search.pair import budget_for, reference_for
from nearalign.scoring.ends import EndRule, Ends
from nearalign.scoring.temperature import Temperature
from nearalign.settings import Settings

LEAST_KEPT = 0.01
# A row that hangs over by more letters than this is taken to be longer, and the other to be a fragment.
LONGEST_CHARGED_OVERHANG = 20
# The strip holds twice as many diagonals on each side.
REACH = 64
REACH_WHERE_ALIKE = 4
_MOST_MISMATCHES_WHERE_ALIKE = 0.1  # as a share of the columns


class LikelyPairs(NamedTuple):
    """The letters are indexes into the two sequences."""

    letters_a: NDArray[np.int32]
    letters_b: NDArray[np.int32]
    probabilities: NDArray[np.float32]

    @property
    def packed_bytes(self) -> int:
        """A worker counts this against what it may hold."""
        return self.letters_a.nbytes + self.letters_b.nbytes + self.probabilities.nbytes


@dataclass(frozen=True)
class FindLikelyPairs:
    temperature: Temperature

    def __call__(self, settings: Settings, pair: Pair) -> Iterator[LikelyPairs]:
        assert pair.known is not None
        alignment = BareAlignment(*pair.known)
        budget = budget_for(settings)
        inverse_temperature = float(settings.costs.unit) / self.temperature.value
        reference = reference_for(settings, pair, budget)
        problem, _claims = Placer(settings, budget).set_up(reference, pair.b.letters, pair.scores, pair.frame)
        problem = problem._replace(ends=_ends_of(alignment))
        reach = _reach_along(alignment, settings.alphabet)
        with needing_memory(budget, f"for the probabilities of {pair.names}", "judge a part of the alignment"):
            posteriors = posteriors_near(problem, alignment, reach, inverse_temperature, budget)
        pairs = np.frombuffer(posteriors.pair_bytes(LEAST_KEPT), LIKELY_PAIR)
        yield LikelyPairs(pairs["pos_a"] - 1, pairs["pos_b"] - 1, pairs["probability"].astype(np.float32))


def _ends_of(alignment: BareAlignment) -> Ends:
    """A fragment pays nothing for what it lacks. But ends that lie close together are evidence, so those are kept."""

    def rule(other_row: str, other_row_without_these_gaps: str) -> EndRule:
        overhang = len(other_row) - len(other_row_without_these_gaps)
        return EndRule.CLIP if overhang > LONGEST_CHARGED_OVERHANG else EndRule.CHARGE

    row_a = alignment.row_a
    row_b = alignment.row_b
    return Ends(
        a_start=rule(row_b, row_b.lstrip("-")),
        a_end=rule(row_b, row_b.rstrip("-")),
        b_start=rule(row_a, row_a.lstrip("-")),
        b_end=rule(row_a, row_a.rstrip("-")),
    )


def _reach_along(alignment: BareAlignment, alphabet: Alphabet) -> Integers:
    """Where the rows are nearly the same, and far from any gap, a narrow strip holds all likely alignments."""
    codes_a = np.frombuffer(encode(alignment.row_a, alphabet), np.uint8)
    codes_b = np.frombuffer(encode(alignment.row_b, alphabet), np.uint8)
    is_gap = (codes_a == ord("-")) | (codes_b == ord("-"))
    is_mismatch = codes_a != codes_b
    if alphabet == "nucleotide":
        is_mismatch &= (codes_a != CODE_OF_N) & (codes_b != CODE_OF_N)
    has_few_mismatches = _counts_nearby(is_mismatch) <= _MOST_MISMATCHES_WHERE_ALIKE * REACH
    is_alike = has_few_mismatches & (_counts_nearby(is_gap) == 0)
    return np.where(is_alike, REACH_WHERE_ALIKE, REACH)


def _counts_nearby(is_counted: NDArray[np.bool_]) -> Integers:
    """For each cell of the path, count among the REACH columns around it."""
    counts_before = np.append(0, np.cumsum(is_counted))
    cells = np.arange(len(counts_before))
    up_to_the_end: Integers = counts_before.take(cells + REACH // 2, mode="clip")
    up_to_the_start: Integers = counts_before.take(cells - REACH // 2, mode="clip")
    return up_to_the_end - up_to_the_start
