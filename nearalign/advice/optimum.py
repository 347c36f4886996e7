"""These notes say that a pair's optimum may mislead, and name the option that helps."""

import contextlib
import dataclasses

from nearalign.advice.missed_gaps import note_a_missed_gap
from nearalign.core.feedback import flag, note
from nearalign.core.numbers import number_text
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.scoring.bands import OPTIMAL_ONLY, zero_optimum_text
from nearalign.scoring.ends import GLOBAL


def note_what_may_mislead(search: PairSearch) -> None:
    settings = search.settings
    if settings.ends.local and search.scale.best_cost >= 0:  # a similarity is negated
        note(f"{_names(search)} have no local similarity: no alignment scores above 0", "no local similarity")
    elif search.scale.collapses(settings.bands):
        note(f"{_names(search)}: {zero_optimum_text()}", "zero optimum")
    if settings.doubts_end_rule:
        _note_if_end_gaps_help(search)
    if search.pair.may_have_long_gap:
        note_a_missed_gap(search)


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
