"""The posterior probability that each column is right, among all alignments weighted by their scores."""

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nearalign.analysis.consensus import alignment_through
from nearalign.core import limits
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag
from nearalign.engine.lattice._expected_accuracy import maximum_expected_accuracy_pairs
from nearalign.engine.lattice.forward_backward import find_posteriors
from nearalign.engine.lattice.positions import GAP, Integers, letter_positions
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import InputError, MemoryLimitError
from nearalign.inputs.known import known_alignment
from nearalign.results.confidence import LEAST_LISTED, ConfidenceResult, LikelyColumn
from nearalign.scoring.temperature import Temperature

# As _posteriors.pxd stores one.
_LIKELY_PAIR = np.dtype([("pos_a", np.int32), ("pos_b", np.int32), ("probability", np.float64)])
# Well inside the promised 10^-6, and coarse enough to hide rounding errors.
_DECIMALS = 8


@dataclass(frozen=True)
class MeasureConfidence:
    temperature: Temperature
    of_consensus: bool

    def __call__(self, search: PairSearch) -> Iterator[ConfidenceResult]:
        known = known_alignment(search.settings, search.pair)
        yield Probabilities(search, self.temperature).of(known, self.of_consensus)


class Probabilities:
    """Those of every pair and every gap letter of two sequences. With them, any alignment can be judged."""

    def __init__(self, search: PairSearch, temperature: Temperature) -> None:
        self._search = search
        self._temperature = temperature
        self._best = search.best_alignment()
        inverse_temperature = float(search.settings.costs.unit) / temperature.value
        with self._within_memory():
            self._posteriors = find_posteriors(search.problem, self._best, inverse_temperature, search.budget)
        self._pairs = np.frombuffer(self._posteriors.pair_bytes(), _LIKELY_PAIR)
        # By position, which counts from 1.
        self._deletions = np.array([0, *self._posteriors.deletion_probabilities()])
        self._insertions = np.array([0, *self._posteriors.insertion_probabilities()])

    def of(self, known: BareAlignment | None, of_consensus: bool = False) -> ConfidenceResult:
        """Judges the known alignment, or the consensus, or else rank 1."""
        if known and of_consensus:
            raise InputError(f"a known alignment and {flag('consensus', True)} both choose the columns; give only one")
        if known:
            return self._judge(known, "the known alignment")
        if of_consensus:
            return self._judge(self._consensus(), "the consensus")
        return self._judge(self._best, "rank 1")

    def _judge(self, alignment: BareAlignment, subject: str) -> ConfidenceResult:
        search = self._search
        excess = 0 if alignment is self._best else search.excess_of(alignment)
        likely_pairs = self._pairs[self._pairs["probability"] >= LEAST_LISTED]
        likely_pairs["probability"] = likely_pairs["probability"].round(_DECIMALS)
        return ConfidenceResult(
            pair=search.pair,
            settings=search.settings,
            optimum=search.optimum,
            rows=self._columns(alignment),
            temperature=self._temperature,
            best=self._best,
            alignment=alignment,
            subject=subject,
            score=search.scale.score(excess),
            likely_pairs=likely_pairs,
        )

    def _columns(self, alignment: BareAlignment) -> list[LikelyColumn]:
        positions_a = letter_positions(alignment.row_a, alignment.before_a)
        positions_b = letter_positions(alignment.row_b, alignment.before_b)
        is_deletion = positions_b == GAP
        is_insertion = positions_a == GAP

        probabilities = self._pair_probabilities(positions_a, positions_b)
        probabilities[is_deletion] = self._deletions[positions_a[is_deletion]]
        probabilities[is_insertion] = self._insertions[positions_b[is_insertion]]

        pair = self._search.pair
        fields = zip(
            itertools.count(1),
            [None if position == GAP else pair.position_in_a(position) for position in positions_a.tolist()],
            [None if position == GAP else pair.position_in_b(position) for position in positions_b.tolist()],
            alignment.row_a,
            alignment.row_b,
            probabilities.round(_DECIMALS).tolist(),
        )
        return list(map(LikelyColumn._make, fields))

    def _pair_probabilities(self, positions_a: Integers, positions_b: Integers) -> NDArray[np.float64]:
        """A pair that is too unlikely to be listed gets 0."""
        listed = _sort_keys(self._pairs["pos_a"], self._pairs["pos_b"])
        wanted = _sort_keys(positions_a, positions_b)
        # A search can end past the last pair, so one more is put there.
        places = np.searchsorted(listed, wanted)
        is_listed = np.append(listed, 0)[places] == wanted
        probabilities = np.append(self._pairs["probability"], 0)[places]
        return np.where(is_listed, probabilities, 0)

    def _consensus(self) -> BareAlignment:
        """The maximum expected accuracy alignment."""
        with self._within_memory():
            partners = maximum_expected_accuracy_pairs(self._posteriors)
        if not partners:
            return self._best
        search = self._search
        return alignment_through(partners, search.letters_a, search.letters_b, search.settings.ends)

    @contextlib.contextmanager
    def _within_memory(self) -> Iterator[None]:
        try:
            yield
        except MemoryLimitError as error:
            limit = f"{flag('max_memory')} is {limits.size_text(self._search.budget.limit)}"
            raise MemoryLimitError(f"{error} ({limit}) for the probabilities; raise it, or align less") from None


def _sort_keys(positions_a: Integers, positions_b: Integers) -> Integers:
    """One number for each pair, which ascends as the pairs do."""
    return positions_a.astype(np.int64) << 32 | positions_b
