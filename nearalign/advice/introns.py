"""This module looks at the signals of long deletions: whether they are introns, and on which strand."""

import contextlib
import dataclasses
from collections.abc import Iterator
from itertools import islice

from nearalign.advice.other_presets import for_a_window
from nearalign.advice.suspects import LONG_GAP
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import listener, note
from nearalign.core.letters import reverse_complement
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.results.genes import GeneReader
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.genes import SPLICED_PRESET

FLANK_OF_AN_INTRON = 30  # columns
_MOST_INTRONS_TO_TRY = 10
_ANTISENSE = "antisense"


def looks_like_an_intron(search: PairSearch, around: BareAlignment, is_alone: bool) -> bool:
    """`around` has the deletion and its flanks, from an alignment of the search's pair.

    Those letters must be spliced at GT..AG, and be aligned no worse for it. A deletion that is not alone may be worse
    by one mismatch. Chance allows that more often, but seldom for several deletions at once.
    """
    window = _window_of(around, search.pair.strand)
    settings = for_a_window(SPLICED_PRESET, search.settings)
    spliced = PairSearch(settings, window, search.budget).best_alignment()

    introns = GeneReader(window, settings.costs).read(spliced).introns
    signals = {(intron.donor, intron.acceptor) for intron in introns}
    extra_differences = _differences_in(spliced) - _differences_in(around)
    return signals == {("GT", "AG")} and extra_differences <= (0 if is_alone else 1)


def note_an_antisense_transcript(search: PairSearch) -> None:
    """The signals are read on the strand of b. So an antisense b has them as CT..AC, and its introns are misplaced."""
    if not listener().wants_note(_ANTISENSE):
        return
    with contextlib.suppress(LimitError):  # the user's own question may still fit the memory limit
        best = search.best_alignment()
        # A window around each intron is quick to try. The whole is aligned again only if a window scores better.
        windows = islice(_long_deletions_with_flanks(best), _MOST_INTRONS_TO_TRY)
        is_likely = any(_is_better_as_antisense(search, around) for around in windows)
        if is_likely and not search.evidence.is_at_chance and _is_better_as_antisense(search, best):
            note(
                f"{search.pair.names_without_strand}: the introns have their signals on the other strand of b, so b "
                "seems to be antisense, and they are misplaced; give its reverse complement, as from seqkit seq -rp",
                _ANTISENSE,
            )


def _is_better_as_antisense(search: PairSearch, part: BareAlignment) -> bool:
    settings = dataclasses.replace(search.settings, ends=GLOBAL, circular=False, bands=OPTIMAL_ONLY)
    other_strand = "+" if search.pair.is_reverse_strand else "-"
    cost_as_given = PairSearch(settings, _window_of(part, search.pair.strand), search.budget).scale.best_cost
    cost_as_antisense = PairSearch(settings, _window_of(part, other_strand), search.budget).scale.best_cost
    return cost_as_antisense < cost_as_given


def _long_deletions_with_flanks(alignment: BareAlignment) -> Iterator[BareAlignment]:
    """A flank stops at the next such deletion."""
    deletions = [gap for gap in alignment.gaps(leaves_out_end_gaps=True) if gap.shift <= -LONG_GAP]
    earliest_starts = [0, *(gap.end for gap in deletions)]
    latest_ends = [*(gap.start for gap in deletions), len(alignment.row_a)]
    for number, gap in enumerate(deletions):
        start = max(earliest_starts[number], gap.start - FLANK_OF_AN_INTRON)
        end = min(latest_ends[number + 1], gap.end + FLANK_OF_AN_INTRON)
        yield alignment.part(start, end)


def _window_of(part: BareAlignment, strand: str) -> Pair:
    """Return the pair that has these letters, and whose signals are read on this strand of a."""
    letters_a = part.row_a.replace("-", "")
    letters_b = part.row_b.replace("-", "")
    if strand == "-":
        letters_b = reverse_complement(letters_b)
    return Pair(Record("a", letters_a), Record("b", letters_b), strand)


def _differences_in(alignment: BareAlignment) -> int:
    """Count its mismatches and its gaps, with introns among them."""
    columns = zip(alignment.row_a.upper(), alignment.row_b.upper(), strict=True)
    mismatches = sum(letter_a != letter_b and "-" not in (letter_a, letter_b) for letter_a, letter_b in columns)
    return mismatches + len(alignment.gaps())
