"""This module gives the notes on long gaps.

One leads to the preset long-gaps, where that finds a long gap that rank 1 lacks. The other leads to spliced, where the
long deletions look like introns.
"""

import contextlib
import dataclasses
import heapq
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from nearalign.advice._seeds import Match, Seeds
from nearalign.advice.introns import FLANK_OF_AN_INTRON, looks_like_an_intron
from nearalign.advice.other_presets import for_a_window, scheme_of, under_preset
from nearalign.advice.suspects import CELLS_OF_A_CHECK, LEAST_JUMP, LONG_GAP
from nearalign.core.alignment import BareAlignment, Gap
from nearalign.core.feedback import flag, note
from nearalign.core.pair import Pair, Suspicion
from nearalign.core.records import Record
from nearalign.engine.search.aligning import align
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.genes import SPLICED_PRESET
from nearalign.scoring.presets import LONG_GAPS_PRESET

# Chance gives a flank a score of about log2 of the cells. About one pair in a hundred reaches this much more.
_SCORE_BEYOND_CHANCE = 8
_FLANK_OF_A_WINDOW = 100  # letters
_MOST_WINDOWS = 10


class _FoundGap(NamedTuple):
    shift: int  # negative for a deletion
    after: int  # the position of a, as given, that it follows
    around: BareAlignment  # its columns, with a little of each flank


def note_long_gaps(search: PairSearch, suspicion: Suspicion) -> None:
    # The user's own question may still fit the memory limit.
    with contextlib.suppress(LimitError):
        is_small = len(search.letters_a) * len(search.letters_b) <= CELLS_OF_A_CHECK
        found = list(_gaps_of_the_whole_pair(search) if is_small else _gaps_at_the_jumps(search))
        if introns := _introns_among(found, search, suspicion):
            _note_introns(search.pair, introns, names_long_gaps=Suspicion.LONG_GAP in suspicion)
        elif found and Suspicion.LONG_GAP in suspicion:
            _note_the_longest_missed_gap(search, found)


def _introns_among(found: list[_FoundGap], search: PairSearch, suspicion: Suspicion) -> list[_FoundGap]:
    """Return the deletions that look like introns, if they are enough to go by."""
    deletions = [gap for gap in found if gap.shift < 0]
    is_alone = len(deletions) == 1
    introns = [gap for gap in deletions if looks_like_an_intron(search, gap.around, is_alone)]
    fewest = 1 if is_alone and Suspicion.ONE_INTRON in suspicion else 2
    return introns if len(introns) >= max(fewest, len(deletions) / 2) else []


def _note_introns(pair: Pair, introns: list[_FoundGap], names_long_gaps: bool) -> None:
    finding = f"{len(introns):,} long deletions look like introns"
    if len(introns) == 1:
        finding = f"a deletion of {-introns[0].shift:,} letters looks like an intron"
    otherwise = f", or {flag('preset', LONG_GAPS_PRESET)} if b is no transcript" if names_long_gaps else ""
    note(f"{pair.names}: {finding}, with GT..AG; use {flag('preset', SPLICED_PRESET)}{otherwise}", "introns")


def _note_the_longest_missed_gap(search: PairSearch, found: list[_FoundGap]) -> None:
    shifts_in_rank_1 = {gap.shift for gap in _long_gaps_in(search.best_alignment())}
    missed = [gap for gap in found if gap.shift not in shifts_in_rank_1]
    if gap := max(missed, key=lambda gap: abs(gap.shift), default=None):
        kind = "a deletion" if gap.shift < 0 else "an insertion"
        note(
            f"{search.pair.names}: there seems to be {kind} of {abs(gap.shift):,} letters after position "
            f"{gap.after} of a, which this scoring misses because long gaps cost too much; "
            f"use {flag('preset', LONG_GAPS_PRESET)}",
            "long gap",
        )


def _gaps_of_the_whole_pair(search: PairSearch) -> Iterator[_FoundGap]:
    again = search
    if search.settings.scheme != scheme_of(LONG_GAPS_PRESET):
        on_the_same_strand = dataclasses.replace(under_preset(LONG_GAPS_PRESET, search.settings), strand=None)
        again = align(on_the_same_strand, search.pair, budget=search.budget)
    for gap in _credible_gaps(again):
        yield gap._replace(after=again.pair.position_in_a(gap.after))


def _gaps_at_the_jumps(search: PairSearch) -> Iterator[_FoundGap]:
    """Align a window around each of the longest jumps between the pair's ungapped matches."""
    settings = for_a_window(LONG_GAPS_PRESET, search.settings)
    seeds = Seeds(search.problem.a, nucleotides=True, most_bytes=settings.bytes_for_seeds)
    matches = _in_order(seeds.matches(search.problem.b))
    del seeds
    cells_left = CELLS_OF_A_CHECK
    for left, right in heapq.nlargest(_MOST_WINDOWS, pairwise(matches), key=_jump_between):
        if _jump_between((left, right)) < LEAST_JUMP:
            return
        # The two matches can overlap, where the gap lies in a repeat.
        overlap = max(0, left.end_a - right.start_a, left.end_b - right.start_b)
        of_left = min(_FLANK_OF_A_WINDOW + overlap, left.end_a - left.start_a)
        of_right = min(_FLANK_OF_A_WINDOW + overlap, right.end_a - right.start_a)
        before_a = left.end_a - of_left
        letters_a = search.letters_a[before_a : right.start_a + of_right]
        letters_b = search.letters_b[left.end_b - of_left : right.start_b + of_right]

        cells = len(letters_a) * len(letters_b)
        if 0 < cells <= cells_left:
            cells_left -= cells
            window = Pair(Record("a", letters_a), Record("b", letters_b))
            for gap in _credible_gaps(PairSearch(settings, window, search.budget)):
                yield gap._replace(after=search.pair.position_in_a(before_a + gap.after))


def _in_order(matches: list[Match]) -> list[Match]:
    """Drop the matches beside a step back in a, since one of the two is with another copy of a repeat."""
    misplaced = set()
    for earlier, later in pairwise(matches):
        if later.start_a <= earlier.start_a:
            misplaced |= {earlier, later}
    return [match for match in matches if match not in misplaced]


def _jump_between(neighbors: tuple[Match, Match]) -> int:
    left, right = neighbors
    return abs((right.start_b - left.start_b) - (right.start_a - left.start_a))


def _credible_gaps(search: PairSearch) -> Iterator[_FoundGap]:
    """Return the long gaps of rank 1 that lie between two flanks which beat chance, and that move it to another
    diagonal.

    A flat cost also makes long gaps of overhangs, of adapters, and of stretches that have only diverged. Those are no
    reason to change the preset.
    """
    alignment = search.best_alignment()
    gaps = _long_gaps_in(alignment)
    least_score = math.log2(len(search.letters_a) * len(search.letters_b)) + _SCORE_BEYOND_CHANCE

    # Flank i lies just before gap i.
    starts = [0] + [gap.end for gap in gaps]
    ends = [gap.start for gap in gaps] + [len(alignment.row_a)]
    flanks = map(alignment.part, starts, ends) if gaps else []
    strong = [index for index, flank in enumerate(flanks) if _score_of(flank, search) >= least_score]

    for left, right in pairwise(strong):
        between = gaps[left:right]
        longest = max(between, key=lambda gap: gap.length)
        net_shift = abs(sum(gap.shift for gap in between))
        if net_shift >= max(LONG_GAP, longest.length // 2):
            start = max(starts[left], ends[left] - FLANK_OF_AN_INTRON)
            end = min(ends[right], starts[right] + FLANK_OF_AN_INTRON)
            yield _FoundGap(longest.shift, after=longest.before_a, around=alignment.part(start, end))


def _score_of(flank: BareAlignment, search: PairSearch) -> float:
    costs = search.settings.costs
    return float(-search.scale.in_score_units(costs.of_alignment(flank, GLOBAL)))


def _long_gaps_in(alignment: BareAlignment) -> list[Gap]:
    return [gap for gap in alignment.gaps() if gap.length >= LONG_GAP]
