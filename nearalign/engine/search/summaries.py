"""This is a quicker way to do the first step for many small pairs, such as reads.

For a short read, making the Python objects of a PairSearch would take longer than the alignment. So `_small_pairs`
aligns many in one call, and works out at once what the question is known to need. That is a pair's summary. The later
steps cannot tell the difference, since a SummarisedSearch is a PairSearch.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from nearalign.core.pair import Pair
from nearalign.engine.alignments._sites import NetworkSites
from nearalign.engine.search.pair import PairSearch, budget_for
from nearalign.engine.search.selection import Selection
from nearalign.results.alignments import PackedAlignments
from nearalign.results.counts import BandCount
from nearalign.scoring.bands import OPTIMAL_ONLY, Bands
from nearalign.settings import Settings

if TYPE_CHECKING:
    from nearalign.engine.search._small_pairs import SmallPairs, Summary

Rest = TypeVar("Rest")

_INDEX_OF_RANK_1 = range(1)


class Needs(NamedTuple):
    """It says what to put in a summary, beside the optimum and the evidence of rank 1."""

    bands: Bands = OPTIMAL_ONLY  # in which to count, or in the widest of which to find sites
    counts: bool = False
    rank_1: bool = False
    sites: bool = False
    identities: bool = False  # the range among the optimal alignments
    clear_lead: int = 0  # for a mapping quality: how far from the optimum to look for rivals
    other_strand: bool = False  # for a read that is in several pairs


class QuickQuestion:
    """A question may be one of these, and say what it will ask of a search. That changes only the time it takes."""

    def needs(self, settings: Settings) -> Needs | None:
        """Return None if it will ask for more than a summary can hold."""
        raise NotImplementedError


def needs_of(question: object, settings: Settings) -> Needs | None:
    return question.needs(settings) if isinstance(question, QuickQuestion) else None


class SummarisedSearch(PairSearch):
    """It answers from a summary where it can, and otherwise as any other search does."""

    def __init__(self, settings: Settings, pair: Pair, summary: "Summary") -> None:
        self.settings = settings
        self.pair = pair
        self.bands = settings.bands
        self.scale = summary.scale
        self.optimum = summary.optimum
        self.max_excess = summary.max_excess
        self.cost_of_other_strand = summary.cost_of_other_strand
        self._evidence = summary.evidence
        self._optimal_identities = summary.identities
        self._summary = summary

    def warn_if_slow(self, passes: int = 1, max_excess: int | None = None, can_round: bool = False) -> None:
        """A pair whose band is slow gets no summary."""

    def band_counts(self, bands: Bands | None = None) -> Sequence[BandCount]:
        summary = self._summary
        bands = bands or self.bands
        if bands is summary.counted_bands or bands == summary.counted_bands:
            return summary.band_counts
        return super().band_counts(bands)

    def listed(self, selection: Selection) -> Iterable[PackedAlignments]:
        summary = self._summary
        if summary.rank_1 is None or not selection.is_only_rank_1:
            return super().listed(selection)
        return (PackedAlignments(self.pair, self.settings, summary.rank_1, _INDEX_OF_RANK_1, summary.places),)

    def sites(self, max_excess: int) -> NetworkSites:
        summary = self._summary
        if summary.sites is None or max_excess != summary.traced_excess:
            return super().sites(max_excess)
        return summary.sites

    def lead_of_rank_1(self, clear_lead: int) -> int:
        if clear_lead != self._summary.clear_lead:
            return super().lead_of_rank_1(clear_lead)
        return self._summary.lead

    def least_cost_with_other_strand(self) -> int:
        least_cost = self._summary.least_cost_with_other_strand
        return super().least_cost_with_other_strand() if least_cost is None else least_cost


def with_summaries(
    settings: Settings, needs: Needs | None, tasks: Iterable[tuple[Pair, Rest]]
) -> Iterator[tuple[tuple[Pair, Rest], "Summary | None"]]:
    """Yield each task, which starts with its pair, together with that pair's summary or None."""
    small_pairs = _small_pairs_for(settings, needs)
    if small_pairs is None:
        return zip(tasks, repeat(None))
    return chain.from_iterable(_in_batches(small_pairs, iter(tasks)))


def summary_of(settings: Settings, needs: Needs | None, pair: Pair) -> "Summary | None":
    ((_, summary),) = with_summaries(settings, needs, [(pair, None)])
    return summary


def _in_batches(
    small_pairs: "SmallPairs", tasks: Iterator[tuple[Pair, Rest]]
) -> Iterator[Iterable[tuple[tuple[Pair, Rest], "Summary | None"]]]:
    """A batch ends at any pair that is not small, so only one such pair is in memory at a time."""
    while True:
        batch, other_task = small_pairs.next_batch(tasks)
        if not batch and other_task is None:
            return
        while batch:
            summaries = small_pairs.summaries([pair for pair, _ in batch])
            yield zip(batch, summaries, strict=False)
            batch = batch[len(summaries) :]
        if other_task is not None:
            yield [(other_task, None)]


def _small_pairs_for(settings: Settings, needs: Needs | None) -> "SmallPairs | None":
    """Circles, scores by position, genes, constraints, and listed or logarithmic gap weights are too slow for it."""
    if needs is None or settings.workspace is None:
        return None
    if settings.circular or settings.source_of_scores is not None or not settings.costs.pieces:
        return None
    if settings.scheme.is_for_genes or settings.asked_pairs:
        return None
    from nearalign.engine.search._small_pairs import SmallPairs  # one pair starts sooner without it

    budget = budget_for(settings)
    return settings.workspace.keep(
        "small pairs", (budget, needs), lambda: SmallPairs(settings.without_workspace(), needs, budget)
    )
