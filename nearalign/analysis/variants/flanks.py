"""This module says how much a read must match beyond a difference, for that difference to be believed.

Those letters are its flank. The scores here are those of the yardstick for E-values, whatever the user's scheme.
"""

import functools
import math
from collections.abc import Callable
from typing import AnyStr

from nearalign.core.letters import LETTERS
from nearalign.results.variants import Variant, changed_lengths
from nearalign.scoring import evalues
from nearalign.scoring.filters import MAX_EVALUE_OF_A_READ
from nearalign.settings import Settings

# A sample has many reads, and one false variant is too many. So a flank must be this much rarer than a read's match.
_TIMES_RARER = 500
_MOST_REMEMBERED = 4096  # most variants have the same few letters, wherever they lie


class Flanks:
    """It holds the rules for one reference. A looser limit on E-values loosens them too."""

    def __init__(self, settings: Settings, reference_length: int) -> None:
        self._costs = settings.costs
        self._gap_costs = {0: 0}
        self._is_local = settings.ends.local
        users_limit = settings.filters.max_evalue if settings.filters else None
        evalue = max(users_limit or 0, MAX_EVALUE_OF_A_READ) / _TIMES_RARER
        yardstick = evalues.yardstick_for("nucleotide")
        # After a small change, a flank has one place to match. After a long gap, it has the whole reference.
        self.score_at_a_loose_end = yardstick.score_to_beat(evalue, places=1)
        self.score_to_be_placed = yardstick.score_to_beat(evalue, places=reference_length)
        self.letters_at_a_loose_end = _letters_for(self.score_at_a_loose_end)
        self._remembered_letters = functools.lru_cache(_MOST_REMEMBERED)(self._letters_to_show)

    def is_long(self, ref: AnyStr, alt: AnyStr) -> bool:
        """Say whether turning the one into the other takes a gap at the long price."""
        long_from = self._costs.long_from
        if long_from is None or max(len(ref), len(alt)) < long_from:
            return False
        return max(changed_lengths(ref, alt)) >= long_from

    def is_a_replacement(self, changes: list[tuple[str, str]]) -> bool:
        """Say whether some neighbouring changes take both a deletion and an insertion at the long price."""
        long_from = self._costs.long_from
        deleted, inserted = zip(*(changed_lengths(ref, alt) for ref, alt in changes), strict=True)
        return long_from is not None and min(max(deleted), max(inserted)) >= long_from

    def letters_to_show(self, variant: Variant) -> int:
        """Return how many letters a read needs on each side of a variant. With fewer, it is aligned without it."""
        return self._remembered_letters(variant.ref, variant.alt)

    def _letters_to_show(self, ref: str, alt: str) -> int:
        shift = len(alt) - len(ref)
        if not self._is_local and not shift:
            return 0
        costs = self._costs
        match = costs.pairs[LETTERS.index("A") * len(LETTERS) + LETTERS.index("A")]
        mismatch = costs.pairs[LETTERS.index("A") * len(LETTERS) + LETTERS.index("C")]
        # The flank would otherwise be clipped, or in the other modes be mismatched.
        gain_of_a_letter = -match if self._is_local else mismatch - match
        if gain_of_a_letter <= 0:
            return 0

        deleted, inserted = changed_lengths(ref, alt)
        as_mismatches = min(deleted, inserted) * mismatch + self._gap(abs(shift))
        as_gaps = self._gap(deleted) + self._gap(inserted)
        letters = min(as_mismatches, as_gaps) // gain_of_a_letter + 1
        if self.is_long(ref, alt):
            return max(letters, _letters_for(self.score_to_be_placed))
        return letters

    def _gap(self, length: int) -> int:
        if length not in self._gap_costs:
            self._gap_costs[length] = self._costs.gap(length)
        return self._gap_costs[length]


def flanks_by_length(settings: Settings) -> Callable[[int], Flanks]:
    """Return a function of a reference's length, which makes the rules once for each."""
    return functools.cache(functools.partial(Flanks, settings))


def _letters_for(score: float) -> int:
    return max(0, math.ceil(score / evalues.MATCH_OF_BASES))
