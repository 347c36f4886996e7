"""Where else a read could lie, for the primary record and the mapping quality of SAM and PAF.

Another place is an alignment that shares no pair of letters with this one, as in Waterman and Eggert (1987). So a gap
that can slide is no rival, but another copy of a repeat is.
"""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from nearalign.analysis.opening import on_best_strand
from nearalign.analysis.screening import Finding, Question, passes
from nearalign.core.feedback import flag, note
from nearalign.core.letters import encode, reverse_complement
from nearalign.core.pair import Pair
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.lattice.lattice import Problem, least_cost_up_to
from nearalign.engine.search.circle import longest_reach
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.inputs.settings import Settings
from nearalign.results.alignments import Alignment, ListingPage, bare_alignment
from nearalign.results.places import Candidate
from nearalign.scoring.evalues import CHANCE_EVALUE
from nearalign.scoring.mapping_quality import UNKNOWN_QUALITY, QualityScale

Page = TypeVar("Page", bound=ListingPage)


@dataclass(frozen=True)
class WithMappingQuality(Generic[Page]):
    """Gives a listing's first page the quality of its first alignment, as far as this one reference decides it."""

    question: Question[Page]
    scale: QualityScale

    def __call__(self, search: PairSearch) -> Iterator[Page | Finding]:
        for page in self.question(search):
            if isinstance(page, ListingPage) and page.is_first and page.alignments.indexes:
                page.quality = self._quality_of(next(iter(page.alignments)), search)
            yield page

    def _quality_of(self, alignment: Alignment, search: PairSearch) -> int:
        if alignment.evalue > CHANCE_EVALUE:
            return 0
        cost = search.settings.costs.of_score(alignment.score)
        worst = cost + self.scale.clear_lead
        try:
            rival = min(_least_cost_elsewhere(search, alignment, worst), _least_cost_of_other_strand(search, worst))
        except LimitError:
            note(f"some mapping qualities are 255, unknown, for lack of memory; raise {flag('max_memory')}")
            return UNKNOWN_QUALITY
        return self.scale.quality(rival - cost)


@dataclass(frozen=True)
class FindCandidate:
    """What one of a read's several pairs has to offer. A `listing` that filters its rows says which is the first."""

    listing: Question[ListingPage] | None

    def __call__(self, settings: Settings, pair: Pair) -> Iterator[Candidate]:
        search = on_best_strand(settings, pair)
        optimum = search.scale.best_cost
        if self.listing is None:
            offered = optimum if passes(search) else None
        else:
            offered = _first_cost_among(self.listing(search), settings)
        least_cost = optimum
        with contextlib.suppress(LimitError):  # the pair must still compete
            least_cost = _least_cost_of_other_strand(search, worst=optimum)
        yield Candidate(search.pair.strand, offered, least_cost)


def _first_cost_among(pages: Iterable[ListingPage | Finding], settings: Settings) -> int | None:
    for page in pages:
        if isinstance(page, ListingPage):
            for alignment in page.alignments:
                return settings.costs.of_score(alignment.score)
    return None


def _least_cost_elsewhere(search: PairSearch, alignment: Alignment, worst: int) -> int:
    """On the same strand. Like the next function, it gives `worst` if nothing costs less."""
    columns = bare_alignment(alignment, search.pair)
    circle = len(search.letters_a) if search.settings.circular else 0
    rows = columns.row_a.encode(), columns.row_b.encode()
    its_pairs = PairSet.of_rows(*rows, columns.before_a, columns.before_b, circle)
    return least_cost_up_to(worst, _with_every_place(search), search.budget, its_pairs)


def _least_cost_of_other_strand(search: PairSearch, worst: int) -> int:
    settings = search.settings
    # A user who names a strand has ruled out the other, and with both, the other is a pair of its own.
    if settings.alphabet != "nucleotide" or settings.strand in ("plus", "minus", "both"):
        return worst
    if search.cost_of_other_strand is not None:
        return min(search.cost_of_other_strand, worst)
    other_strand = encode(reverse_complement(search.letters_b), "nucleotide")
    return least_cost_up_to(worst, _with_every_place(search)._replace(b=other_strand), search.budget)


def _with_every_place(search: PairSearch) -> Problem:
    """On a circle, a rival may lie across the cut, so there a goes on into a second copy."""
    problem = search.problem
    if not search.settings.circular:
        return problem
    second_copy = problem.a[: longest_reach(problem.costs, len(problem.a), len(problem.b))]
    return problem._replace(a=problem.a + second_copy, last_start=len(problem.a))
