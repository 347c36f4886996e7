"""This module says whether a long deletion looks like an intron, for the note that leads to the preset spliced."""

import dataclasses
import functools

from nearalign.core.alignment import BareAlignment
from nearalign.core.letters import reverse_complement
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.engine.search.pair import PairSearch
from nearalign.results.genes import GeneReader
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.genes import SPLICED_PRESET
from nearalign.scoring.scheme import Scheme


def looks_like_an_intron(search: PairSearch, around: BareAlignment, is_alone: bool) -> bool:
    """`around` has the deletion and its flanks, from an alignment of the search's pair.

    Those letters must be spliced at GT..AG, and be aligned no worse for it. A deletion that is not alone may be worse
    by one mismatch. By chance that is so for one in twenty, but seldom for several at once.
    """
    letters_a = around.row_a.replace("-", "")
    letters_b = around.row_b.replace("-", "")
    if search.pair.is_reverse_strand:  # the signals are read on the strand of b
        letters_b = reverse_complement(letters_b)
    window = Pair(Record("a", letters_a), Record("b", letters_b), search.pair.strand)
    scheme = _spliced_scheme()
    costs = costs_of(scheme, "nucleotide", search.settings.iupac)
    settings = dataclasses.replace(
        search.settings, scheme=scheme, costs=costs, ends=GLOBAL, circular=False, bands=OPTIMAL_ONLY
    )
    spliced = PairSearch(settings, window, search.budget).best_alignment()

    signals = {(intron.donor, intron.acceptor) for intron in GeneReader(window, costs).read(spliced).introns}
    return signals == {("GT", "AG")} and _flaws_in(spliced) - _flaws_in(around) <= (0 if is_alone else 1)


def _flaws_in(alignment: BareAlignment) -> int:
    """Count its mismatches and its gaps, with introns among them."""
    columns = zip(alignment.row_a.upper(), alignment.row_b.upper(), strict=True)
    mismatches = sum(letter_a != letter_b and "-" not in (letter_a, letter_b) for letter_a, letter_b in columns)
    return mismatches + len(alignment.gaps())


@functools.cache
def _spliced_scheme() -> Scheme:
    return Scheme.load(SPLICED_PRESET)
