"""This module says whether a long deletion looks like an intron, for the note that leads to the preset spliced."""

from nearalign.advice.other_presets import for_a_window
from nearalign.core.alignment import BareAlignment
from nearalign.core.letters import reverse_complement
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.engine.search.pair import PairSearch
from nearalign.results.genes import GeneReader
from nearalign.scoring.genes import SPLICED_PRESET


def looks_like_an_intron(search: PairSearch, around: BareAlignment, is_alone: bool) -> bool:
    """`around` has the deletion and its flanks, from an alignment of the search's pair.

    Those letters must be spliced at GT..AG, and be aligned no worse for it. A deletion that is not alone may be worse
    by one mismatch. Chance allows that more often, but seldom for several deletions at once.
    """
    letters_a = around.row_a.replace("-", "")
    letters_b = around.row_b.replace("-", "")
    if search.pair.is_reverse_strand:  # the signals are read on the strand of b
        letters_b = reverse_complement(letters_b)
    window = Pair(Record("a", letters_a), Record("b", letters_b), search.pair.strand)
    settings = for_a_window(SPLICED_PRESET, search.settings)
    spliced = PairSearch(settings, window, search.budget).best_alignment()

    introns = GeneReader(window, settings.costs).read(spliced).introns
    signals = {(intron.donor, intron.acceptor) for intron in introns}
    extra_differences = _differences_in(spliced) - _differences_in(around)
    return signals == {("GT", "AG")} and extra_differences <= (0 if is_alone else 1)


def _differences_in(alignment: BareAlignment) -> int:
    """Count its mismatches and its gaps, with introns among them."""
    columns = zip(alignment.row_a.upper(), alignment.row_b.upper(), strict=True)
    mismatches = sum(letter_a != letter_b and "-" not in (letter_a, letter_b) for letter_a, letter_b in columns)
    return mismatches + len(alignment.gaps())
