"""These notes say that a pair's optimum may mislead, and name the option that helps."""

import contextlib
import dataclasses

from nearalign.advice.ambiguity import RUN_OF_N
from nearalign.advice.introns import note_an_antisense_transcript
from nearalign.advice.missed_gaps import note_long_gaps
from nearalign.core.feedback import flag, listener, note
from nearalign.core.genetic_code import CODON
from nearalign.core.numbers import number_text
from nearalign.core.pair import Suspicion
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.scoring.bands import OPTIMAL_ONLY, zero_optimum_text
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.genes import CODON_PRESET

_BROKEN_FRAME = "broken frame"
_HIDDEN = "run of N"


def note_what_may_mislead(search: PairSearch) -> None:
    settings = search.settings
    scores_nothing = search.scale.best_cost >= 0  # a similarity is negated
    if settings.ends.local and scores_nothing and search.pair.constraints is None:
        note(f"{_names(search)} have no local similarity: no alignment scores above 0", "no local similarity")
    elif search.scale.collapses(settings.bands):
        note(f"{_names(search)}: {zero_optimum_text()}", "zero optimum")
    if settings.doubts_end_rule:
        _note_if_end_gaps_help(search)
    if suspicion := search.pair.suspicion:
        if Suspicion.BROKEN_FRAME in suspicion:
            _note_a_broken_frame(search)
        if suspicion & (Suspicion.LONG_GAP | Suspicion.ONE_INTRON | Suspicion.INTRONS):
            note_long_gaps(search, suspicion)
        if Suspicion.ANTISENSE in suspicion:
            note_an_antisense_transcript(search)
        if Suspicion.RUN_OF_N in suspicion:
            _note_a_run_of_n(search)


def _names(search: PairSearch) -> str:
    """They name a strand only if the user did."""
    pair = search.pair
    return pair.names_without_strand if search.settings.strand == "best" else pair.names


def _note_if_end_gaps_help(search: PairSearch) -> None:
    settings = dataclasses.replace(search.settings, ends=GLOBAL, bands=OPTIMAL_ONLY)
    with contextlib.suppress(LimitError):
        charged = PairSearch(settings, search.pair).optimum
        if charged != search.optimum:
            note(
                f"{settings.scheme.name} forbids end gaps; {flag('end_gaps', 'charge')} gives {search.pair.names} "
                f"a better optimum, {number_text(charged)} instead of {number_text(search.optimum)}",
                "end gaps",
            )


def _note_a_broken_frame(search: PairSearch) -> None:
    """The pair is of two open reading frames."""
    if search.pair.is_reverse_strand or not listener().wants_note(_BROKEN_FRAME):
        return
    with contextlib.suppress(LimitError):  # the user's own question may still fit the memory limit
        gaps = [gap for gap in search.best_alignment().gaps(leaves_out_end_gaps=True) if gap.length % CODON]
        if gaps and not search.evidence.is_at_chance:
            note(
                f"{search.pair.names} look like coding sequences, but the best alignment breaks their reading frame, "
                f"with a gap of {gaps[0].length:,} after position {search.pair.position_in_a(gaps[0].before_a)} of a; "
                f"use {flag('preset', CODON_PRESET)}",
                _BROKEN_FRAME,
            )


def _note_a_run_of_n(search: PairSearch) -> None:
    """The note on chance tells of a run that hides the whole of b."""
    if not listener().wants_note(_HIDDEN):
        return
    with contextlib.suppress(LimitError):
        evidence = search.evidence
        if evidence.matches == evidence.length_b or evidence.is_at_chance:
            return
        # A first or last exon can lie some way beyond what is aligned.
        best = search.best_alignment()
        start = max(0, best.before_a - evidence.length_b)
        if run := RUN_OF_N.search(search.letters_a, start, best.end_a + evidence.length_b):
            note(
                f"{_names(search)}: a has a run of N at position {search.pair.position_in_a(run.start() + 1)}; "
                "any letters of b that belong there are misplaced, so distrust the alignment near it",
                _HIDDEN,
            )
