"""This module finds the near-optimal alignments of one pair."""

import contextlib
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, listener, note, progress
from nearalign.core.limits import memory_limit, size_text
from nearalign.core.pair import Pair, Side
from nearalign.engine.alignments._builder import AlignmentBuilder
from nearalign.engine.alignments._rank_1 import evidence_of_rank_1, pairs_of_rank_1
from nearalign.engine.alignments._sites import NetworkSites
from nearalign.engine.alignments.identities import identity_ranges
from nearalign.engine.fill._filled import FilledLattice
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network
from nearalign.engine.network._paths import PathIterator, PathsBetween
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.runtime.refusals import refusal
from nearalign.engine.search._placing import Placement, Placer, Reference
from nearalign.engine.search._rivals import lead_over_rivals, least_cost_of_other_strand
from nearalign.engine.search.forecast import may_be_slow
from nearalign.engine.search.networks import Networks
from nearalign.engine.search.ranking import Batch
from nearalign.engine.search.search import Search
from nearalign.engine.search.selection import Selection
from nearalign.errors import MemoryLimitError, NoAlignmentError
from nearalign.results._packed import unpack
from nearalign.results.alignments import Alignment, PackedAlignments, bare_alignment, evidence_of
from nearalign.results.evidence import Evidence
from nearalign.scoring.bands import CostScale
from nearalign.scoring.genes import CODON_PENALTIES, FORBID
from nearalign.scoring.identity import IdentityRange
from nearalign.settings import Settings

# Small enough to stay in the processor's cache on its way out.
_PACKED_BYTES = 128 << 10
_FIRST_PACKED_ROWS = 8
_SECONDS_OF_A_QUICK_BAND = 1
_GAIN_OF_TWO_CORES = 1.5
_BYTES_OF_A_ROW = 400
_ROWS_FOR_A_SITE = 2


class Traceback(NamedTuple):
    """It is a path, or a part of one, as an alignment."""

    excess: int
    cigar: str
    alignment: BareAlignment


class PairSearch(Search):
    """It holds one pair's filled matrix, and answers questions about the alignments in it."""

    _evidence: Evidence | None = None
    _optimal_identities: IdentityRange | None = None

    def __init__(
        self, settings: Settings, pair: Pair, budget: MemoryBudget | None = None, placement: Placement | None = None
    ) -> None:
        """Without a `placement`, it takes the pair's strand and cut as they stand; `aligning.align` chooses them.

        Searches that are held together share a `budget`.
        """
        self.settings = settings
        self.pair = pair
        self.placement = placement or _placement_as_it_stands(settings, pair, budget)
        self.cost_of_other_strand = self.placement.cost_of_other_strand
        super().__init__(CostScale(settings.costs.unit, settings.costs.sign, self.lattice.best_cost), settings.bands)

    @functools.cached_property
    def placement(self) -> Placement:
        """A SummarisedSearch fills the matrix only if it is asked for more than its summary holds."""
        return _placement_as_it_stands(self.settings, self.pair, budget=None)

    @functools.cached_property
    def networks(self) -> Networks:  # type: ignore[override]
        return Networks(self.lattice.trace, self.scale, self.budget)

    @functools.cached_property
    def letters_a(self) -> str:
        return self.pair.letters_a

    @functools.cached_property
    def letters_b(self) -> str:
        return self.pair.letters_b

    @property
    def lattice(self) -> FilledLattice:
        return self.placement.lattice

    @property
    def problem(self) -> Problem:
        return self.placement.lattice.problem

    @property
    def budget(self) -> MemoryBudget:
        return self.placement.placer.budget

    @property
    def has_two_cores(self) -> bool:
        return self.settings.has_two_cores

    def __reduce__(self) -> tuple[type["PairSearch"], tuple[Settings, Pair]]:
        return PairSearch, (self.settings, self.pair)

    @functools.cached_property
    def _counts_in_floating_point(self) -> dict[int, int]:
        return {}

    def counts_up_to(self, max_excesses: list[int]) -> list[int]:
        if self.settings.digits is None:
            return super().counts_up_to(max_excesses)
        from nearalign.engine.search.rounded import rounded_counts  # it imports NumPy

        return rounded_counts(self, max_excesses, self._counts_in_floating_point)

    def builder(self, paths: PathIterator) -> AlignmentBuilder:
        """Its positions count along the sequences as they were given."""
        return self._builder(paths, self.pair.is_reverse_strand, self.pair.cut or 0, self.pair.protein_side)

    def builder_as_aligned(self, paths: PathIterator) -> AlignmentBuilder:
        """Its positions count along the letters as they are aligned."""
        return self._builder(paths, is_reverse_strand=False, cut=0, protein_side=None)

    def _builder(
        self, paths: PathIterator, is_reverse_strand: bool, cut: int, protein_side: Side | None
    ) -> AlignmentBuilder:
        letters = self.letters_a, self.letters_b
        bytes_of_a_column = self.settings.bytes_of_a_column
        return AlignmentBuilder(paths, self.problem, *letters, is_reverse_strand, cut, bytes_of_a_column, protein_side)

    def bytes_of_rows(self, count: int) -> int:
        """Return the memory for a named tuple for each column or pair of letters, and for writing them."""
        return count * (_BYTES_OF_A_ROW + self.settings.bytes_of_a_column)

    def check_room_for_rows(self, count: int) -> None:
        self.budget.check_room(self.bytes_of_rows(count))

    def listed(self, selection: Selection) -> Iterable[PackedAlignments]:
        """List the selected ranks. One that the band lacks is refused at once."""
        return self.packed(selection.batches(self.ranking))

    def packed(self, batches: Iterable[Batch]) -> Iterator[PackedAlignments]:
        """The packages start small and grow, so the first few alignments come soon for a reader who wants no more."""
        for paths, indexes in batches:
            builder = self.builder(paths)
            done = 0
            # A range of indexes can be too long for len(), but its slices here are not.
            while wanted := len(indexes[done : 2 * done + _FIRST_PACKED_ROWS]):
                try:
                    package = builder.pack(wanted, _PACKED_BYTES)
                except MemoryLimitError as error:
                    raise refusal(error, self.budget, "to write an alignment") from None
                places = {excess: self.scale.place(self.bands, excess) for excess in package.excesses}
                packed_indexes = indexes[done : done + package.count]
                yield PackedAlignments(self.pair, self.settings, package.packed, packed_indexes, places)
                done += package.count

    def tracebacks(self, paths: PathIterator, most: int) -> list[Traceback]:
        """Trace back the first so many paths."""
        builder = self.builder_as_aligned(paths)
        tracebacks = []
        for found in unpack(builder.pack(most).packed):
            alignment = BareAlignment(found.aligned_a, found.aligned_b, found.before_a, found.before_b)
            tracebacks.append(Traceback(found.excess, found.cigar, alignment))
        return tracebacks

    def best_alignment(self) -> BareAlignment:
        """Return rank 1, which is found without counting."""
        return self.networks.run_on_any(self.best_alignment_in)

    def best_alignment_in(self, network: Network) -> BareAlignment:
        return self.best_traceback_in(network).alignment

    def best_traceback_in(self, network: Network) -> Traceback:
        optimal_paths = PathsBetween(network, first=0, last=network.node_count - 1)
        (best,) = self.tracebacks(optimal_paths, most=1)
        return best

    def sites(self, max_excess: int) -> NetworkSites:
        return self.networks.run(max_excess, self.sites_in)

    def sites_in(self, network: Network, rows_for_a_site: int = _ROWS_FOR_A_SITE) -> NetworkSites:
        """Each site will take the memory of so many rows."""
        found = NetworkSites(network, self.settings.ends.shows_overhangs)
        self.check_room_for_rows(len(found.sites) * rows_for_a_site)
        found.describe(network, self.builder_as_aligned, self.settings.ties_left)
        return found

    def lead_of(self, alignment: Alignment, clear_lead: int) -> int:
        """Return its lead over any other place or strand, as `_rivals` defines it."""
        its_pairs = PairSet.of_alignment(self.budget, bare_alignment(alignment, self.pair))
        cost = self.settings.costs.of_score(alignment.score)
        return lead_over_rivals(self.placement, its_pairs, cost, alignment.evalue, clear_lead)

    def lead_of_rank_1(self, clear_lead: int) -> int:
        its_pairs = self.networks.run_on_any(pairs_of_rank_1)
        return lead_over_rivals(self.placement, its_pairs, self.scale.best_cost, self.evidence.evalue, clear_lead)

    def least_cost_with_other_strand(self) -> int:
        """Return the optimum, or that of the other strand if that strand is a rival, and costs less."""
        return least_cost_of_other_strand(self.placement, worst=self.scale.best_cost)

    @property
    def evidence(self) -> Evidence:
        """Return the evidence of rank 1. It costs least once some network has been traced."""
        if self._evidence is None and self.settings.scheme.is_for_genes:
            self._evidence = self.networks.run_on_any(self._evidence_from_the_rows)
        elif self._evidence is None:
            self._evidence = evidence_of_rank_1(self.networks.latest(), self.problem, self.settings.identity_over)
        return self._evidence

    def _evidence_from_the_rows(self, network: Network) -> Evidence:
        """Introns and translations are known only once the rows are written."""
        optimal_paths = PathsBetween(network, first=0, last=network.node_count - 1)
        package = self.builder(optimal_paths).pack(1)
        places = {0: self.scale.place(self.bands, 0)}
        (best,) = PackedAlignments(self.pair, self.settings, package.packed, [0], places)
        return evidence_of(best)

    def identity_ranges(self, max_excesses: Sequence[int]) -> list[IdentityRange]:
        """Return the extremes in each of some bands, by their largest excess."""

        def find(network: Network) -> list[IdentityRange]:
            return identity_ranges(network, self.problem, self.settings.identity_over, max_excesses)

        widest = max(max_excesses)
        return self.networks.run(widest, find) if widest else self.networks.run_on_any(find)

    def optimal_identities(self) -> IdentityRange:
        if self._optimal_identities is None:
            (self._optimal_identities,) = self.identity_ranges([0])
        return self._optimal_identities

    def excess_of(self, alignment: BareAlignment) -> int:
        return self.problem.costs.of_alignment(alignment, self.settings.ends) - self.scale.best_cost

    @property
    def may_be_slow(self) -> bool:
        return self.is_slow(self.max_excess)

    def is_slow(self, max_excess: int, passes: int = 1) -> bool:
        """Say whether so many exact counts of a band may take long."""
        longer_length = max(len(self.letters_a), len(self.letters_b))
        return may_be_slow(longer_length, passes * min(max_excess, self.lattice.largest_excess))

    def warn_if_slow(self, passes: int = 1, max_excess: int | None = None, can_round: bool = False) -> None:
        """Warn before work that takes as long as so many exact counts of a band, by default the widest.

        If the work `can_round` its counts, the warning says so, and there is none if it will.
        """
        if max_excess is None:
            max_excess = self.max_excess
        if max_excess == 0 or not listener().wants_forecast or (can_round and self.settings.digits is not None):
            return
        if self.is_slow(max_excess, passes):
            with contextlib.suppress(MemoryLimitError):
                self._forecast(min(max_excess, self.lattice.largest_excess), passes, can_round)

    def _forecast(self, max_excess: int, passes: int, can_round: bool) -> None:
        forecast = self.networks.forecast(max_excess)
        if 2 * forecast.nodes > len(self.letters_a) * len(self.letters_b):
            return  # with most cells in it already, the network grows far less than the forecast assumes
        seconds = passes * forecast.seconds_for(max_excess)
        if self.settings.has_two_cores and passes == 1:
            seconds /= _GAIN_OF_TWO_CORES
        quick_excess = forecast.max_excess_for(_SECONDS_OF_A_QUICK_BAND / passes)
        advice = f"{self._flag_for_band(quick_excess)} is quick"
        if can_round:
            advice = f"{_advice_to_round()}, or {advice}"
        if forecast.bytes_for(max_excess) > self.budget.limit:
            limit = f"{flag('max_memory')}, which is {size_text(self.budget.limit)}"
            note(f"counting will probably need more than {limit}; {advice}", "slow")
        listener().forecast(seconds, advice)

    def with_advice_to_round(self, error: MemoryLimitError) -> MemoryLimitError:
        """Return the error of a count that did not fit. If it was exact and slow, the error then names the remedy."""
        if self.settings.digits is not None or not self.may_be_slow:
            return error
        return MemoryLimitError(f"{error}; or {_advice_to_round()}")

    def _flag_for_band(self, max_excess: int) -> str:
        """Name the band in the user's own terms, unless that would be 0%."""
        pct = 100 * max_excess // abs(self.scale.best_cost) if self.bands.relative else 0
        if pct:
            return flag("pct", str(pct))
        return flag("within", str(int(self.scale.in_score_units(max_excess))))


def _advice_to_round() -> str:
    return f"{flag('digits', '6')} rounds the counts, in less time and memory"


def budget_for(settings: Settings) -> MemoryBudget:
    def new_budget() -> MemoryBudget:
        return MemoryBudget(settings.max_memory or memory_limit(None), progress, used=settings.held_bytes)

    if settings.workspace is None:
        return new_budget()
    return settings.workspace.keep("budget", settings.max_memory, new_budget)


def reference_for(settings: Settings, pair: Pair, budget: MemoryBudget) -> Reference:
    """Check that the pair can be aligned, and return its a. A command encodes that once for all its pairs."""
    if pair.problem is not None:
        raise pair.problem.with_traceback(None)
    if settings.ends.forbids_gaps:
        _refuse_a_single_letter(pair)
    letters = pair.letters_a if pair.protein_side == "a" else pair.a.letters
    alphabet = pair.alphabet_of("a", settings.alphabet)
    new_reference = functools.partial(Reference, letters, alphabet, budget)
    if settings.workspace is None:
        return new_reference()
    return settings.workspace.keep("reference", (letters, alphabet, budget), new_reference)


def _placement_as_it_stands(settings: Settings, pair: Pair, budget: MemoryBudget | None) -> Placement:
    budget = budget or budget_for(settings)
    reference = reference_for(settings, pair, budget)
    placer = Placer(settings, budget)
    placement = placer.placement_at(
        reference, pair.b.letters, pair.strand, pair.cut, pair.scores, pair.frame, pair.constraints
    )
    if not placement.lattice.has_paths:
        raise every_alignment_is_forbidden(settings, pair)
    return placement


def every_alignment_is_forbidden(settings: Settings, pair: Pair) -> NoAlignmentError:
    """Only a scheme with codons can forbid gaps inside an alignment."""
    forbidden = [name for name in CODON_PENALTIES if getattr(settings.scheme, name) == FORBID]
    if pair.constraints is not None:
        return _none_meets_the_constraints(settings, pair, forbidden)
    fault = "shifts the frame" if forbidden == ["frameshift"] else "splits a codon"
    if len(forbidden) == 2:
        fault = "shifts the frame or splits a codon"
    return NoAlignmentError(
        f"every alignment of {pair.names} has a gap that {fault}, which the scheme forbids; give "
        f"{' or '.join(map(flag, forbidden))} a number, or let the ends hang over with {flag('mode', 'overlap')}"
    )


def _none_meets_the_constraints(settings: Settings, pair: Pair, forbidden_gaps: list[str]) -> NoAlignmentError:
    fixes = ["leave some out"]
    if settings.ends.forbids_gaps:
        fixes.append(f"allow end gaps with {flag('end_gaps', 'charge')}")
    fixes += [f"give {flag(name)} a number" for name in forbidden_gaps]
    return NoAlignmentError(
        f"no alignment of {pair.names} that {settings.scheme.name} allows meets {pair.constraints}; "
        + ", or ".join(fixes)
    )


def _refuse_a_single_letter(pair: Pair) -> None:
    """Against several, it cannot be in both the first and the last column."""
    if (pair.length_a == 1) != (pair.length_b == 1):
        single = pair.a if pair.length_a == 1 else pair.b
        raise NoAlignmentError(
            f"{single.name} has one letter, so every alignment has an end gap, "
            f"which the scheme forbids; use {flag('end_gaps', 'charge')}"
        )
