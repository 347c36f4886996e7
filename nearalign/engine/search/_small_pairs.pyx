"""Many small pairs in one call. For each it gives a summary, from which the everyday questions can be answered.

It takes the steps of a PairSearch with the same kernels, but makes none of that class's Python objects. A pair that is
large, slow or in any way unusual gets no summary, and is left to a PairSearch.
"""

cimport cython
from cpython.time cimport monotonic
from libc.stdint cimport int64_t

from nearalign.engine.lattice._labels cimport Labels
from nearalign.engine.lattice._pair_set cimport PairSet
from nearalign.engine.lattice._word_bound cimport WordBound
from nearalign.engine.network._network cimport Network
from nearalign.engine.runtime._budget cimport MemoryBudget

import functools

from nearalign.core.letters import code_table, complement_table, reverse_complement
from nearalign.engine.lattice._builder import AlignmentBuilder
from nearalign.engine.lattice._rank_1 import evidence_of_rank_1, pairs_of_rank_1
from nearalign.engine.lattice._sites import NetworkSites
from nearalign.engine.lattice._traceback import trace
from nearalign.engine.lattice.lattice import Problem, recurrence_for
from nearalign.engine.network._counts import count_by_excess
from nearalign.engine.network._paths import PathsBetween
from nearalign.engine.search.forecast import may_be_slow
from nearalign.errors import LimitError
from nearalign.scoring.bands import CostScale

cdef double SECONDS_OF_A_CALL = 0.05
cdef int64_t NO_RIVAL = <int64_t>1 << 62

cdef enum:
    MOST_BYTES_TO_REMEMBER = 32 << 20
    BYTES_OF_A_SUMMARY = 600
    BYTES_OF_A_COUNT_OR_A_SITE = 300


@cython.final
@cython.no_gc
cdef class Summary:
    """Costs are in the engine's units. What was not asked for is None."""

    cdef readonly bint is_reverse_strand
    cdef readonly int64_t best_cost
    cdef readonly object evidence  # of rank 1
    cdef readonly dict counts  # by excess
    cdef readonly bytes rank_1  # packed
    cdef readonly object sites
    # These two are exact only as far as they matter: within the band, or within the clear lead.
    cdef readonly int64_t cost_of_other_strand
    cdef readonly int64_t cost_elsewhere


@cython.final
@cython.no_gc
cdef class Strand:
    """One strand of b."""

    cdef bint is_reverse
    cdef bytes codes
    cdef int64_t least_cost  # a lower bound, and the optimum itself once there are labels
    cdef Labels labels


@cython.final
cdef class SmallPairs:
    """`needs` says what a summary must hold."""

    cdef object settings, costs, ends, end_flags
    cdef MemoryBudget budget
    cdef bytes code_table, complement_table
    cdef bint ties_left, picks_the_strand, weighs_other_strand, has_word_bound
    cdef object band_excess  # from the best cost to the largest excess in the user's band
    cdef object traced_excess  # and to the largest that must be traced
    cdef bint needs_counts, needs_rank_1, needs_sites
    cdef int64_t clear_lead

    # For as long as a stays the same
    cdef str letters_a
    cdef bytes codes_a
    cdef WordBound word_bound

    # Equal reads are aligned once. When the recent ones have taken half the room, they become the older ones.
    cdef dict recent, older
    cdef size_t recent_bytes, room
    cdef object claim

    def __init__(self, settings, needs, MemoryBudget budget not None):
        self.settings = settings
        self.costs = settings.costs
        self.ends = settings.ends
        self.end_flags = settings.ends.flags
        self.budget = budget
        self.code_table = code_table(settings.alphabet)
        self.complement_table = complement_table()
        self.ties_left = settings.ties_left
        self.band_excess = _largest_excess_in(settings.bands, self.costs)
        self.traced_excess = _largest_excess_in(needs.bands, self.costs)
        self.needs_counts = needs.counts
        self.needs_rank_1 = needs.rank_1
        self.needs_sites = needs.sites
        self.clear_lead = min(needs.clear_lead, NO_RIVAL // 2)

        is_nucleotide = settings.alphabet == "nucleotide"
        self.picks_the_strand = settings.strand == "best"
        self.weighs_other_strand = is_nucleotide and settings.strand is None and self.clear_lead > 0
        has_rivals = self.picks_the_strand or self.clear_lead > 0
        self.has_word_bound = has_rivals and is_nucleotide and bool(self.costs.pieces)
        self.room = min(<size_t>MOST_BYTES_TO_REMEMBER, budget.limit // 16)
        self.claim = budget.claim(self.room)

    def summaries(self, list pairs):
        """Of the first few pairs, or of all if they are quick."""
        cdef double deadline = monotonic() + SECONDS_OF_A_CALL
        cdef list summaries = []
        for pair in pairs:
            try:
                summaries.append(self.recall_or_align(pair.a.letters, pair.b.letters, pair.strand == "-"))
            except LimitError:
                summaries.append(None)
            if monotonic() > deadline:
                break
        return summaries

    cdef Summary recall_or_align(self, str letters_a, str letters_b, bint is_reverse):
        if letters_a != self.letters_a:
            self.start_on(letters_a)
        key = (letters_b, is_reverse)
        cdef Summary summary = self.recent.get(key)
        if summary is None:
            summary = self.older.get(key) or self.align(letters_b, is_reverse)
            if summary is not None:
                self.remember(key, summary, len(letters_b))
        return summary

    cdef int start_on(self, str letters_a) except -1:
        self.letters_a = None  # until all is ready
        self.recent = {}
        self.older = {}
        self.recent_bytes = 0
        self.codes_a = letters_a.encode().translate(self.code_table)
        if self.has_word_bound:
            self.word_bound = WordBound(self.budget, self.codes_a, self.costs, self.end_flags)
        self.letters_a = letters_a
        return 0

    cdef int remember(self, key, Summary summary, Py_ssize_t letters) except -1:
        if 2 * self.recent_bytes > self.room:
            self.older = self.recent
            self.recent = {}
            self.recent_bytes = 0
        self.recent[key] = summary
        self.recent_bytes += BYTES_OF_A_SUMMARY + letters + len(summary.rank_1 or b"")
        self.recent_bytes += BYTES_OF_A_COUNT_OR_A_SITE * len(summary.counts or ())
        if summary.sites is not None:
            self.recent_bytes += BYTES_OF_A_COUNT_OR_A_SITE * len(summary.sites.sites)
        return 0

    cdef Summary align(self, str letters_b, bint is_reverse):
        cdef Summary summary = Summary.__new__(Summary)
        cdef Strand strand = self.choose_strand(letters_b, is_reverse, summary)
        summary.is_reverse_strand = strand.is_reverse
        summary.best_cost = strand.least_cost

        max_excess = self.traced_excess(strand.least_cost)
        if max_excess and may_be_slow(max(len(self.codes_a), len(letters_b)), max_excess):
            return None
        if strand.least_cost + max_excess >= strand.labels.ceiling:
            return None
        if max_excess and max_excess > self.costs.bound(len(self.codes_a) + len(letters_b)):
            return None
        cdef Network network = trace(strand.labels, max_excess, self.ties_left)
        strand.labels = None

        problem = Problem(self.codes_a, strand.codes, self.costs, self.ends, self.ties_left)
        summary.evidence = evidence_of_rank_1(network, problem)
        if self.needs_counts:
            summary.counts = count_by_excess(network)
        if self.needs_rank_1 or self.needs_sites:
            if strand.is_reverse:
                letters_b = reverse_complement(letters_b)
            self.write_paths(summary, network, problem, letters_b)
        summary.cost_elsewhere = NO_RIVAL
        if self.clear_lead and not summary.evidence.is_at_chance:
            summary.cost_elsewhere = self.least_cost_elsewhere(network, strand)
        return summary

    cdef Strand choose_strand(self, str letters_b, bint is_reverse, Summary summary):
        """Returns it with its labels. The other strand is labelled only if its bound leaves a doubt."""
        cdef Strand first = self.new_strand(letters_b, is_reverse)
        summary.cost_of_other_strand = NO_RIVAL
        if not self.picks_the_strand and not self.weighs_other_strand:
            self.label(first, None)
            return first

        cdef Strand second = self.new_strand(letters_b, not is_reverse)
        self.find_bound(second)
        if self.picks_the_strand:
            self.find_bound(first)
            if second.least_cost < first.least_cost:
                first, second = second, first
        self.label(first, None)

        lead_that_matters = self.clear_lead
        if self.picks_the_strand:
            lead_that_matters = max(lead_that_matters, self.band_excess(first.least_cost))
        if second.least_cost <= first.least_cost + lead_that_matters:
            self.label(second, None)
        # The plus strand wins a tie.
        if self.picks_the_strand and (second.least_cost, second.is_reverse) < (first.least_cost, first.is_reverse):
            first, second = second, first
        summary.cost_of_other_strand = second.least_cost
        return first

    cdef Strand new_strand(self, str letters_b, bint is_reverse):
        cdef Strand strand = Strand.__new__(Strand)
        strand.is_reverse = is_reverse
        strand.codes = letters_b.encode().translate(self.code_table)
        if is_reverse:
            strand.codes = strand.codes.translate(self.complement_table)[::-1]
        strand.least_cost = -NO_RIVAL
        return strand

    cdef int find_bound(self, Strand strand) except -1:
        if self.has_word_bound:
            strand.least_cost = self.word_bound.least_cost(strand.codes)
        return 0

    cdef int label(self, Strand strand, PairSet forbidden) except -1:
        cdef Py_ssize_t longer = max(len(self.codes_a), len(strand.codes))
        recurrence = recurrence_for(self.costs, longer)
        strand.labels = recurrence(self.budget, self.codes_a, strand.codes, self.costs, self.end_flags, forbidden)
        strand.least_cost = strand.labels.label_corridor(min(len(self.codes_a), len(strand.codes)))
        return 0

    cdef int write_paths(self, Summary summary, Network network, problem, str letters_b) except -1:
        """`letters_b` are those of the strand."""
        bytes_of_a_column = self.settings.bytes_of_a_column
        if self.needs_rank_1:
            paths = PathsBetween(network, 0, network.node_count - 1)
            builder = AlignmentBuilder(
                paths, problem, self.letters_a, letters_b, summary.is_reverse_strand, 0, bytes_of_a_column
            )
            summary.rank_1 = builder.pack(1).packed
        if self.needs_sites:
            summary.sites = NetworkSites(network, self.ends.shows_overhangs)
            summary.sites.describe(
                network,
                lambda paths: AlignmentBuilder(paths, problem, self.letters_a, letters_b, False, 0, bytes_of_a_column),
                self.ties_left,
            )
        return 0

    cdef int64_t least_cost_elsewhere(self, Network network, Strand strand) except? -1:
        """Of an alignment that shares no pair with rank 1."""
        cdef PairSet its_pairs = pairs_of_rank_1(network)
        cdef int64_t worst = strand.least_cost + self.clear_lead
        if self.has_word_bound and self.word_bound.least_cost(strand.codes, its_pairs) >= worst:
            return NO_RIVAL
        self.label(strand, its_pairs)
        has_paths = strand.least_cost < self.costs.bound(len(self.codes_a) + len(strand.codes))
        return strand.least_cost if has_paths else NO_RIVAL


def _largest_excess_in(bands, costs):
    @functools.lru_cache(maxsize=4096)
    def for_best_cost(best_cost):
        return CostScale(costs.unit, costs.sign, best_cost).max_excess_of_widest(bands)

    return for_best_cost
