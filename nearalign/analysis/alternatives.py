"""Alternatives are alignments that really differ: each is the best with enough pairs that no earlier one has."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from nearalign.analysis.screening import Finding, is_allowed
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, listener, note
from nearalign.core.numbers import Number, read_whole_number
from nearalign.engine.alignments._new_pairs import PathWithNewPairs
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.runtime.refusals import needing_memory
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import MemoryLimitError
from nearalign.results.alignments import Alignment, PackedAlignments, bare_alignment, evidence_of
from nearalign.results.alternatives import AlternativePage, Ending
from nearalign.scoring.ends import Ends

DEFAULT_LIMIT = 10
DEFAULT_MIN_NEW = 10

_CUT_OFF = "alternatives cut off"


@dataclass(frozen=True)
class FindAlternatives:
    limit: int
    min_new: int | None  # None asks that every pair be new
    has_default_limit: bool = False  # then a note says if the limit cuts off one as good as the last

    @classmethod
    def read(cls, limit: Number | None, min_new: Number | None, ends: Ends) -> "FindAlternatives":
        if min_new is None:
            min_new = "all" if ends.mode in ("local", "fit") else DEFAULT_MIN_NEW
        wanted = None if str(min_new).lower() == "all" else read_whole_number(min_new, flag("min_new"), least=1)
        if limit is None:
            return cls(DEFAULT_LIMIT, wanted, has_default_limit=True)
        return cls(read_whole_number(limit, flag("limit"), least=0), wanted)

    def __call__(self, search: PairSearch) -> Iterator[AlternativePage | Finding]:
        for page in self.among(search, search.max_excess if search.bands.is_given else None):
            yield from [Finding.ROW_LEFT_OUT] * page.left_out
            has_none = page.is_first and page.ending is not None and self.limit > 0
            yield Finding.LEFT_OUT if has_none and search.settings.filters else page

    def among(self, search: PairSearch, max_excess: int | None) -> Iterator[AlternativePage]:
        """Yield a page for each alternative that passes the filters, and a last one that says why the list ends."""
        filters = search.settings.filters
        finder = _Finder(search, self.min_new, max_excess)
        best = None
        ending = Ending.LIMIT
        done = 0
        shown = 0
        last = None  # the latest alternative, unless it failed a filter
        while done < self.limit:
            alignments = finder.find_next(index=done)
            if alignments is None:
                ending = finder.edge.ending
                break
            (found,) = alignments
            alignment = bare_alignment(found, search.pair)
            best = best or alignment
            new_pairs = finder.use_pairs_of(alignment)
            done += 1
            is_shown = filters is None or is_allowed(search.settings, evidence_of(found))
            last = found if is_shown else None
            if is_shown:
                yield _page(search, alignments, is_first=shown == 0, best=best, new_pairs=new_pairs)
                shown += 1
        if last and ending is Ending.LIMIT and self.has_default_limit and listener().wants_note(_CUT_OFF):
            self._note_if_cut_off(search, finder, last)
        no_alignments = PackedAlignments(search.pair, search.settings)
        yield _page(search, no_alignments, is_first=shown == 0, ending=ending, left_out=done - shown)

    def _note_if_cut_off(self, search: PairSearch, finder: "_Finder", last: Alignment) -> None:
        excess = search.settings.costs.of_score(last.score) - search.scale.best_cost
        finder.edge = _Edge(excess, Ending.BAND)
        with contextlib.suppress(MemoryLimitError):
            if finder.find_next(index=self.limit):
                note(
                    f"{search.pair.names}: the default {flag('limit')} of {self.limit} cuts off alternatives that are "
                    f"as good as the last one shown; use {flag('limit', str(10 * self.limit))} for more",
                    _CUT_OFF,
                )


def _page(
    search: PairSearch,
    alignments: PackedAlignments,
    *,
    is_first: bool,
    best: BareAlignment | None = None,
    new_pairs: int = 0,
    ending: Ending | None = None,
    left_out: int = 0,
) -> AlternativePage:
    return AlternativePage(
        pair=search.pair,
        settings=search.settings,
        optimum=search.optimum,
        rows=(),
        alignments=alignments,
        is_first=is_first,
        best=best,
        new_pairs=new_pairs,
        ending=ending,
        left_out=left_out,
    )


class _Edge(NamedTuple):
    """It holds the largest excess at which to look, and why."""

    max_excess: int
    ending: Ending


class _Finder:
    """It looks for each alternative in ever larger networks.

    If every pair must be new, the matrix is filled again without the used ones, as by Waterman and Eggert (1987). The
    next hit is then that matrix's optimum, however weak it is.
    """

    def __init__(self, search: PairSearch, min_new: int | None, max_excess: int | None) -> None:
        self._search = search
        self._min_new = min_new
        self._used = PairSet(search.budget)

        edges = [_Edge(search.lattice.largest_excess, Ending.NONE_LEFT)]
        if search.settings.ends.local:
            edges.append(_Edge(-search.scale.best_cost - 1, Ending.NOT_POSITIVE))
        if max_excess is not None:
            edges.append(_Edge(max_excess, Ending.BAND))
        self.edge = min(edges, key=lambda edge: edge.max_excess)

        # No alternative is better than the one before, so its network is where the next search starts.
        self._network_excess = 0

    def use_pairs_of(self, alignment: BareAlignment) -> int:
        """Mark an alignment's pairs as used, and return how many of them were new."""
        used_before = self._used.count
        with needing_memory(self._search.budget, "to keep the pairs that are used"):
            self._used = self._used.union(PairSet.of_alignment(self._search.budget, alignment))
        return self._used.count - used_before

    def find_next(self, index: int) -> PackedAlignments | None:
        """The one with index 0 is rank 1, which need have no pairs at all."""
        search = self._search
        wanted = 0 if index == 0 else self._min_new or 1
        if wanted > min(len(search.letters_a), len(search.letters_b)):
            return None
        lattice = search.lattice
        if self._used.count and self._min_new is None:
            self._network_excess = 0
            lattice = FilledLattice(search.problem.without(self._used), search.budget)
        try:
            return self._find_in(lattice, wanted, index)
        except MemoryLimitError as error:
            raise MemoryLimitError(
                f"{error} to find the next alternative; lower {flag('min_new')} or {flag('limit')}, end the list "
                f"with {flag('within')}, or raise {flag('max_memory')}"
            ) from None

    def _find_in(self, lattice: FilledLattice, wanted: int, index: int) -> PackedAlignments | None:
        search = self._search
        # A lattice counts excesses from its own optimum, which is worse than the pair's if it forbids some pairs.
        excess_of_optimum = lattice.best_cost - search.scale.best_cost
        max_excess = self.edge.max_excess - excess_of_optimum
        if max_excess < 0 or not lattice.has_paths:
            return None
        # The pair's own networks are kept from one alternative to the next.
        trace = search.networks.traced if lattice is search.lattice else lattice.trace
        while True:
            package = search.builder(PathWithNewPairs(trace(self._network_excess), self._used, wanted)).pack(most=1)
            if package.count:
                (excess,) = package.excesses
                place = search.scale.place(search.bands, excess_of_optimum + excess)
                return PackedAlignments(search.pair, search.settings, package.packed, [index], {excess: place})
            if self._network_excess >= max_excess:
                return None
            step = max(self._network_excess // 2, search.settings.costs.gap(1) // 2, 1)
            self._network_excess = min(self._network_excess + step, max_excess)
