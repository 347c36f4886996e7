"""This module lists the alignments or paths that a selection of ranks asks for."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from nearalign.analysis.counts import counts_with_advice, identities_by_band
from nearalign.analysis.screening import passes
from nearalign.core import limits
from nearalign.core.numbers import integer_text, rounded_count
from nearalign.core.pair import Pair
from nearalign.engine.search.aligning import align
from nearalign.engine.search.edges import EdgeSearch
from nearalign.engine.search.pair import PairSearch
from nearalign.engine.search.ranking import CountSoFar
from nearalign.engine.search.search import Search
from nearalign.engine.search.selection import Selection
from nearalign.engine.search.summaries import Needs, QuickQuestion
from nearalign.errors import LimitError
from nearalign.results.alignments import ListingPage, PackedAlignments
from nearalign.results.paths import PathsOverview, PathsPage
from nearalign.scoring.bands import Bands
from nearalign.settings import Settings

_PATHS_ON_A_PAGE = 512
_MOST_NODES_FOR_UNASKED_IDENTITIES = 200_000


@dataclass(frozen=True, kw_only=True)
class ListAlignments(QuickQuestion):
    selection: Selection
    refuses_floods: bool
    for_report: bool  # a report also needs rank 1 and the counts

    def __call__(self, search: PairSearch) -> Iterator[ListingPage]:
        if self.refuses_floods:
            refuse_flood(rows_or_bound(self.selection, search), "alignments")
        if self.for_report or not self.selection.is_the_first_few:
            search.warn_if_slow(can_round=self.selection.is_the_first_few)  # any other ranks need exact counts
        if self.for_report:
            yield from self._pages_of_a_report(search)
            return
        is_first = True
        for alignments in search.listed(self.selection):
            yield ListingPage(search.pair, search.settings, search.optimum, (), alignments, is_first)
            is_first = False

    def needs(self, settings: Settings) -> Needs | None:
        return Needs(rank_1=True) if self.selection.is_only_rank_1 and not self.for_report else None

    def _pages_of_a_report(self, search: PairSearch) -> Iterator[ListingPage]:
        page = functools.partial(ListingPage, search.pair, search.settings, search.optimum)
        listed = search.listed(self.selection)
        no_alignments = PackedAlignments(search.pair, search.settings)
        best = search.best_alignment()
        # The best alignments need no count, so they come before a slow one.
        counts_come_last = search.may_be_slow

        first_page = page(rows=(), alignments=no_alignments, is_first=True)
        yield first_page if counts_come_last else _with_counts(search, first_page)
        for alignments in listed:
            yield page(rows=(), alignments=alignments, best=best)
        last_page = page(rows=(), alignments=no_alignments)
        if counts_come_last:
            last_page = _with_counts(search, last_page)
        last_page.unshown = rounded_count(search.count - self.selection.size(search.count), search.settings.digits)
        yield last_page


def _with_counts(search: PairSearch, page: ListingPage) -> ListingPage:
    """The identities take several times as long again, so in a large band they come only if --identity is given."""
    page.rows = counts_with_advice(search)
    is_rounded = search.settings.digits is not None and search.may_be_slow  # so the band has not been traced
    is_small = not is_rounded and search.networks.latest().node_count <= _MOST_NODES_FOR_UNASKED_IDENTITIES
    if search.settings.chose_identity or is_small:
        with contextlib.suppress(LimitError):
            page.identities_by_band = identities_by_band(search)
    return page


@dataclass(frozen=True)
class ListBriefly(QuickQuestion):
    """It is for a table of many pairs, and counts only one band, since a wider one can take long."""

    selection: Selection
    counted: Bands

    def __call__(self, search: PairSearch) -> Iterator[ListingPage]:
        counts = counts_with_advice(search, self.counted)
        for alignments in search.listed(self.selection):
            yield ListingPage(search.pair, search.settings, search.optimum, counts, alignments)

    def needs(self, settings: Settings) -> Needs | None:
        return Needs(self.counted, counts=True, rank_1=True) if self.selection.is_only_rank_1 else None


def list_paths(search: EdgeSearch, selection: Selection) -> Iterator[PathsPage]:
    """A rank that the band lacks is refused here, before the first page is asked for."""
    paths = search.paths(selection.batches(search.ranking))

    def pages() -> Iterator[PathsPage]:
        while rows := list(islice(paths, _PATHS_ON_A_PAGE)):
            yield PathsPage(rows)

    return pages()


def overview_of_paths(search: EdgeSearch, selection: Selection) -> PathsOverview:
    shown = selection.size(search.count)
    return PathsOverview(
        source=search.graph.source,
        target=search.graph.target,
        maximize=search.problem.maximize,
        bands=search.bands,
        counts=search.band_counts(),
        shown=shown,
        last_rank=shown if selection.is_the_first_few else search.count,
    )


def count_rows(selection: Selection, settings: Settings, pair: Pair) -> Iterator[CountSoFar]:
    search = align(settings, pair)
    if passes(search):
        yield rows_or_bound(selection, search)


def rows_or_bound(selection: Selection, search: Search) -> CountSoFar:
    """Return the number of rows. Only for a flood can it be a lower bound."""
    if selection.most_rows is not None:
        return CountSoFar(selection.size(search.count), is_exact=True)
    paths = search.ranking.count_or_bound(enough=limits.UNASKED_ROWS * selection.every)
    return CountSoFar(selection.size(paths.number), paths.is_exact)


def refuse_flood(rows: CountSoFar, nouns: str) -> None:
    if rows.number > limits.UNASKED_ROWS:
        at_least = "" if rows.is_exact else "at least "
        raise LimitError(
            f"this would list {at_least}{integer_text(rows.number)} {nouns}, more than ten million; "
            "use --limit K, --sample N, --every M or a smaller --pct or --within, or --all if you do want them all"
        )
