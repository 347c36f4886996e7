"""This module finds the posterior probability of each column, among all alignments weighted by their scores."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from nearalign.analysis.consensus import alignment_through, without_pairs
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, listener, note
from nearalign.engine.alignments.positions import GAP, Integers, letter_positions
from nearalign.engine.posterior._expected_accuracy import maximum_expected_accuracy_pairs
from nearalign.engine.posterior.forward_backward import LIKELY_PAIR, find_posteriors
from nearalign.engine.runtime.refusals import needing_memory
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import InputError
from nearalign.inputs.known.placing import known_alignment_and_columns
from nearalign.inputs.letters_asked import LettersAsked
from nearalign.results.confidence import (
    BEST_ALIGNMENT,
    DECIMALS,
    LEAST_LISTED,
    ConfidenceResult,
    LikelyColumn,
    PairedLetters,
)
from nearalign.scoring.presets import MODEL_PRESET
from nearalign.scoring.temperature import Temperature

_BYTES_OF_A_LIKELY_PAIR = 32  # with the copies that are made to round it
_PURPOSE = "for the probabilities"
_DISTANT = "distant proteins"
_IDENTITY_OF_DISTANT_PROTEINS = 25  # in percent
_LONGEST_PEPTIDE = 30  # residues; so short a chain is at chance even if it is alike


@dataclass(frozen=True)
class MeasureConfidence:
    temperature: Temperature
    of_consensus: bool
    shows_pairs: bool  # whether the likely pairs will become rows or be drawn
    at: LettersAsked | None = None

    def __call__(self, search: PairSearch) -> Iterator[ConfidenceResult]:
        positions = self.at.positions_in(search.pair) if self.at else []
        note_distant_proteins(search)
        known, known_columns = known_alignment_and_columns(search.settings, search.pair)
        result = Probabilities(search, self.temperature).of(known, self.of_consensus)
        result.known_columns = known_columns
        if self.shows_pairs or positions:
            with needing_memory(search.budget, _PURPOSE):
                search.check_room_for_rows(len(result.rows) + len(result.likely_pairs) + len(positions))
        if positions:
            result.partners = result.partners_of(positions)
        yield result


def note_distant_proteins(search: PairSearch) -> None:
    settings = search.settings
    if settings.alphabet != "protein" or settings.source_of_scores or not listener().wants_note(_DISTANT):
        return
    # Over all the columns, even an exact fragment would seem distant.
    evidence = search.evidence._replace(identity_over="shorter")
    if min(evidence.length_a, evidence.length_b) <= _LONGEST_PEPTIDE:
        return
    if evidence.deserves_a_warning(settings.ends) or evidence.identity < _IDENTITY_OF_DISTANT_PROTEINS:
        note(
            f"{search.pair.names} have only {float(evidence.identity):.0f}% identity over the shorter sequence; "
            f"{flag('preset', MODEL_PRESET)} aligns distant proteins better, with a protein language model",
            _DISTANT,
        )


class Probabilities:
    """It holds the probabilities of every pair and every gap letter of two sequences.

    With them, any alignment can be judged.
    """

    def __init__(self, search: PairSearch, temperature: Temperature) -> None:
        self._search = search
        self._temperature = temperature
        self._best = search.best_alignment()
        inverse_temperature = float(search.settings.costs.unit) / temperature.value
        with needing_memory(search.budget, _PURPOSE):
            best_cost = search.scale.best_cost
            self._posteriors = find_posteriors(
                search.problem, self._best, best_cost, inverse_temperature, search.budget
            )
            self._claim = search.budget.claim(self._posteriors.count_pairs(LEAST_LISTED) * _BYTES_OF_A_LIKELY_PAIR)
        self._likely_pairs = np.frombuffer(self._posteriors.pair_bytes(LEAST_LISTED), LIKELY_PAIR)
        self._likely_pairs["probability"] = self._likely_pairs["probability"].round(DECIMALS)

    def of(self, known: BareAlignment | None, of_consensus: bool = False) -> ConfidenceResult:
        """Judge the known alignment, or the consensus, or else the best alignment."""
        if known and of_consensus:
            raise InputError(f"a known alignment and {flag('consensus', True)} both choose the columns; give only one")
        if known:
            return self._judge(known, "the known alignment")
        if of_consensus:
            return self._judge(self._consensus(), "the consensus")
        return self._judge(self._best, BEST_ALIGNMENT)

    def _judge(self, alignment: BareAlignment, subject: str) -> ConfidenceResult:
        search = self._search
        with needing_memory(search.budget, _PURPOSE):
            search.check_room_for_rows(len(alignment.row_a))
        excess = 0 if alignment is self._best else search.excess_of(alignment)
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
            likely_pairs=self._likely_pairs,
            paired=PairedLetters(self._posteriors.before_the_paired, np.frombuffer(self._posteriors.paired_bytes)),
        )

    def _columns(self, alignment: BareAlignment) -> list[LikelyColumn]:
        positions_a = letter_positions(alignment.row_a, alignment.before_a)
        positions_b = letter_positions(alignment.row_b, alignment.before_b)
        probabilities = np.array(self._posteriors.column_probabilities(alignment))
        pair = self._search.pair
        fields = zip(
            itertools.count(1),
            _as_given(positions_a, pair.position_in_a),
            _as_given(positions_b, pair.position_in_b),
            alignment.row_a,
            alignment.row_b,
            probabilities.round(DECIMALS).tolist(),
        )
        return list(map(tuple.__new__, itertools.repeat(LikelyColumn), fields))  # _make, without a call in Python

    def _consensus(self) -> BareAlignment:
        """Return the maximum expected accuracy alignment."""
        with needing_memory(self._search.budget, _PURPOSE):
            self._search.check_room_for_rows(len(self._best.row_a))
            partners = maximum_expected_accuracy_pairs(self._posteriors)
        if not partners:
            return self._best
        search = self._search
        consensus = alignment_through(partners, search.letters_a, search.letters_b, search.settings.ends)
        if constraints := search.pair.constraints:
            forbidden = constraints.forbidden_pairs(search.pair.strand, search.pair.cut)
            consensus = without_pairs(consensus, set(forbidden))
        genes = search.problem.costs.genes
        if genes is not None and None in map(genes.cost_of_gap, consensus.gaps(search.settings.ends.shows_overhangs)):
            note(
                f"{search.pair.names}: the consensus would have a gap that the scheme forbids, so the best alignment "
                "takes its place",
                "forbidden consensus",
            )
            return self._best
        return consensus


def _as_given(positions: Integers, position_as_given: Callable[[Any], Any]) -> list[int | None]:
    """Return the user's positions, with None for a gap. The arithmetic of a Pair works on a whole array too."""
    given = position_as_given(positions).astype(object)
    given[positions == GAP] = None
    listed: list[int | None] = given.tolist()
    return listed
