"""This is the first step for every pair: it is aligned on the right strand, and with a circle opened."""

from typing import TYPE_CHECKING

from nearalign.core.feedback import flag, note
from nearalign.core.numbers import number_text
from nearalign.core.pair import Pair
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search._placing import Placer
from nearalign.engine.search.pair import PairSearch, budget_for, every_alignment_is_forbidden, reference_for
from nearalign.engine.search.summaries import SummarisedSearch
from nearalign.settings import Settings

if TYPE_CHECKING:
    from nearalign.engine.search._small_pairs import Summary


def align(
    settings: Settings, pair: Pair, summary: "Summary | None" = None, budget: MemoryBudget | None = None
) -> PairSearch:
    """Return the search on the pair's own strand, or on the best if the settings ask for that.

    A small pair may have been aligned already, together with others. It then comes with its `summary`.
    """
    search: PairSearch
    if summary is None:
        budget = budget or budget_for(settings)
        references = [reference_for(settings, pair, budget)]
        placer = Placer(settings, budget)
        placements = placer.best_placements(
            references, pair.b.letters, pair.strand, pair.scores, pair.frame, pair.constraints
        )
        if not placements:
            raise every_alignment_is_forbidden(settings, pair)
        placement = placements[0]
        search = PairSearch(settings, pair.placed(placement.strand, placement.cut), placement=placement)
    else:
        search = SummarisedSearch(settings, pair.placed(summary.strand, cut=None), summary)
    if search.cost_of_other_strand is not None:
        _note_the_other_strand(search, search.cost_of_other_strand - search.scale.best_cost)
    return search


def _note_the_other_strand(search: PairSearch, excess: int) -> None:
    if excess > search.max_excess:
        return
    names = search.pair.names_without_strand
    other_strand = "plus" if search.pair.is_reverse_strand else "minus"
    how_well = "nearly as well" if excess else "as well"
    scores = f"{number_text(search.scale.score(excess))} against {number_text(search.optimum)}"
    note(
        f"{names}: the {other_strand} strand scores {how_well}, {scores}; {flag('strand', 'both')} shows it",
        "other strand",
    )
