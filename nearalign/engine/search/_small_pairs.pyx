"""This kernel aligns many small pairs in one call, and makes a summary of each. summaries.py says why.

It decides nothing by itself: it calls the functions that a PairSearch would call, one after another. A pair whose band
would be slow, or that passes some limit, gets no summary.
"""

cimport cython
from cpython.time cimport monotonic

from nearalign.engine.alignments._rank_1 cimport evidence_of_rank_1, pairs_of_rank_1
from nearalign.engine.network._network cimport Network
from nearalign.engine.runtime._budget cimport MemoryBudget
from nearalign.engine.search._placing cimport Placement, Placer, Reference
from nearalign.engine.search._rivals cimport lead_over_rivals, least_cost_of_other_strand

from itertools import groupby
from operator import attrgetter

from nearalign.core.equal_reads import EqualReads
from nearalign.core.letters import reverse_complement
from nearalign.core.numbers import rounded_count
from nearalign.engine.alignments._builder import AlignmentBuilder
from nearalign.engine.alignments._sites import NetworkSites
from nearalign.engine.network._counts import count_by_excess
from nearalign.engine.network._paths import PathsBetween
from nearalign.engine.alignments.identities import identity_ranges
from nearalign.engine.search.forecast import may_be_slow
from nearalign.errors import LimitError
from nearalign.results.counts import BandCount
from nearalign.scoring.bands import CostScale
from nearalign.scoring.identity import IdentityRange

cdef double SECONDS_OF_A_CALL = 0.05
cdef object LETTERS_OF_A = attrgetter("a.letters")

cdef enum:
    MOST_CELLS = 4_000_000
    MOST_LETTERS = 50_000
    PAIRS_AT_ONCE = 128
    MOST_BYTES_TO_REMEMBER = 20 << 20
    BYTES_OF_A_SUMMARY = 600
    BYTES_OF_A_COUNT_OR_A_SITE = 300
    MOST_KEPT_OPTIMA = 4096


@cython.final
@cython.no_gc
cdef class Optimum:
    """It holds what follows from a best cost. Many pairs have the same one, and Fractions are slow to make."""

    cdef object scale, score, max_excess, places
    cdef object traced_excess
    cdef list edges  # of the bands that are counted


@cython.final
@cython.no_gc
cdef class Summary:
    """It holds some answers of one PairSearch. Those that were not asked for are None."""

    cdef readonly str strand
    cdef readonly object scale, optimum, max_excess, cost_of_other_strand, evidence
    cdef readonly object identities  # of the optimal alignments
    cdef readonly object counted_bands, band_counts
    cdef readonly object rank_1, places  # as PackedAlignments has them
    cdef readonly object traced_excess, sites
    cdef readonly object clear_lead, lead, least_cost_with_other_strand
    cdef readonly size_t size  # an estimate of its memory, in bytes


@cython.final
cdef class SmallPairs:
    cdef object settings, bytes_of_a_column, identity_over, digits
    cdef object bands, clear_lead  # as the needs say
    cdef bint needs_counts, needs_rank_1, needs_sites, needs_other_strand, needs_identities
    cdef MemoryBudget budget
    cdef list spare_labels
    cdef Placer placer
    cdef dict optima  # by best cost

    # These last for as long as a stays the same.
    cdef str letters_a
    cdef list references
    cdef object equal_reads
    cdef size_t room_for_reads
    cdef object claim_for_reads

    def __init__(self, settings, needs, MemoryBudget budget not None):
        self.settings = settings
        self.bytes_of_a_column = settings.bytes_of_a_column
        self.identity_over = settings.identity_over
        self.digits = settings.digits
        self.bands = needs.bands
        self.clear_lead = needs.clear_lead
        self.needs_counts = needs.counts
        self.needs_rank_1 = needs.rank_1
        self.needs_sites = needs.sites
        self.needs_other_strand = needs.other_strand
        self.needs_identities = needs.identities
        self.budget = budget
        self.spare_labels = []
        self.placer = Placer(settings, budget, self.spare_labels)
        self.optima = {}
        self.room_for_reads = min(<size_t>MOST_BYTES_TO_REMEMBER, budget.limit // 16)

    def next_batch(self, tasks):
        """Take some tasks with small pairs from an iterator. Return them, and any other task that ended them."""
        cdef list batch = []
        for task in tasks:
            if not is_small(task[0]):
                return batch, task
            batch.append(task)
            if len(batch) == PAIRS_AT_ONCE:
                break
        return batch, None

    def summaries(self, list pairs):
        """Return those of the first few small pairs, or of all if they are quick."""
        cdef double deadline = monotonic() + SECONDS_OF_A_CALL
        cdef list summaries = []
        for letters_a, with_this_a in groupby(pairs, key=LETTERS_OF_A):
            if letters_a != self.letters_a:
                self.letters_a = letters_a
                self.references = None
                self.equal_reads = EqualReads(self.room_for_reads)
            summaries += self.summaries_with_one_a(list(with_this_a), deadline)
            if monotonic() > deadline:
                break
        return summaries

    cdef list summaries_with_one_a(self, list pairs, double deadline):
        """Each matrix pushes the interpreter out of the processor's cache, so no Python runs between two of them."""
        # A read on the minus strand is known by its letters after a sign.
        cdef list reads = [pair.b.letters if pair.strand == "+" else "-" + pair.b.letters for pair in pairs]
        cdef dict known = self.equal_reads.recall(reads)
        cdef dict new = {}
        cdef list summaries = []
        cdef Summary summary
        cdef str read
        for read in reads:
            summary = known.get(read)
            if summary is None:
                summary = self.summary_or_none(read[1:], "-") if read[0] == "-" else self.summary_or_none(read, "+")
                if summary is not None:
                    known[read] = new[read] = summary
            summaries.append(summary)
            if monotonic() > deadline:
                break
        self.equal_reads.remember(new)
        return summaries

    cdef Summary summary_or_none(self, str letters_b, str strand):
        cdef Summary summary = None
        try:
            summary = self.summarise(letters_b, strand)
        except LimitError:
            pass  # the pair's own search will report it, or may have more room
        if summary is None:
            self.spare_labels.clear()  # that search may need their memory
        return summary

    cdef Summary summarise(self, str letters_b, str strand):
        if self.claim_for_reads is None:
            self.claim_for_reads = self.budget.claim(self.room_for_reads)
        if self.references is None:
            self.references = [Reference(self.letters_a, self.settings.alphabet, self.budget)]
        cdef Placement placement = self.placer.best_placements(self.references, letters_b, strand)[0]
        cdef Optimum optimum = self.optimum_at(placement.cost)
        if optimum.traced_excess and may_be_slow(max(len(self.letters_a), len(letters_b)), optimum.traced_excess):
            return None
        cdef Network network = placement.lattice.trace(optimum.traced_excess)

        cdef Summary summary = Summary.__new__(Summary)
        summary.size = BYTES_OF_A_SUMMARY
        summary.strand = "-" if placement.is_reverse_strand else "+"
        summary.scale = optimum.scale
        summary.optimum = optimum.score
        summary.max_excess = optimum.max_excess
        summary.cost_of_other_strand = placement.cost_of_other_strand
        summary.evidence = evidence_of_rank_1(network, placement.lattice.problem, self.identity_over)
        if self.needs_identities:
            self.add_identities(summary, network, placement)
        if self.needs_counts:
            self.add_counts(summary, network, optimum)
        if self.needs_rank_1:
            self.add_rank_1(summary, network, optimum, placement, letters_b)
        if self.needs_sites:
            self.add_sites(summary, network, optimum, placement, letters_b)
        if self.clear_lead:
            its_pairs = pairs_of_rank_1(network)
            evalue = summary.evidence.evalue
            summary.clear_lead = self.clear_lead
            summary.lead = lead_over_rivals(placement, its_pairs, placement.cost, evalue, self.clear_lead)
        if self.needs_other_strand:
            summary.least_cost_with_other_strand = least_cost_of_other_strand(placement, placement.cost)
        return summary

    cdef int add_identities(self, Summary summary, Network network, Placement placement) except -1:
        if network.arc_count < network.node_count:  # it has one path
            identity = summary.evidence.identity
            summary.identities = IdentityRange(identity, identity)
        else:
            (summary.identities,) = identity_ranges(network, placement.lattice.problem, self.identity_over, [0])
        return 0

    cdef Optimum optimum_at(self, best_cost):
        cdef Optimum optimum = self.optima.get(best_cost)
        if optimum is not None:
            return optimum
        if len(self.optima) == MOST_KEPT_OPTIMA:
            self.optima.clear()
        scale = CostScale(self.settings.costs.unit, self.settings.costs.sign, best_cost)
        optimum = Optimum.__new__(Optimum)
        optimum.scale = scale
        optimum.score = scale.score(0)
        optimum.max_excess = scale.max_excess_of_widest(self.settings.bands)
        optimum.places = {0: scale.place(self.settings.bands, 0)} if self.needs_rank_1 else None
        optimum.traced_excess = scale.max_excess_of_widest(self.bands)
        optimum.edges = scale.edges(self.bands) if self.needs_counts else None
        self.optima[best_cost] = optimum
        return optimum

    cdef int add_counts(self, Summary summary, Network network, Optimum optimum) except -1:
        cdef dict by_excess = count_by_excess(network)
        cdef list rows = []
        for width, limit, max_excess in optimum.edges:
            count = 0
            for excess, alignments in by_excess.items():
                if excess <= max_excess:
                    count += alignments
            if self.digits is not None:
                count = rounded_count(count, self.digits)
            rows.append(tuple.__new__(BandCount, (optimum.score, width, limit, count)))  # with no call in Python
        summary.counted_bands = self.bands
        summary.band_counts = tuple(rows)
        summary.size += BYTES_OF_A_COUNT_OR_A_SITE * len(rows)
        return 0

    cdef int add_rank_1(
        self, Summary summary, Network network, Optimum optimum, Placement placement, str letters_b
    ) except -1:
        paths = PathsBetween(network, 0, network.node_count - 1)
        summary.rank_1 = self.builder(paths, placement, letters_b, placement.is_reverse_strand).pack(1).packed
        summary.places = optimum.places
        summary.size += len(summary.rank_1)
        return 0

    cdef int add_sites(
        self, Summary summary, Network network, Optimum optimum, Placement placement, str letters_b
    ) except -1:
        sites = NetworkSites(network, self.settings.ends.shows_overhangs)
        sites.describe(network, lambda paths: self.builder(paths, placement, letters_b, False), self.placer.ties_left)
        summary.traced_excess = optimum.traced_excess
        summary.sites = sites
        summary.size += BYTES_OF_A_COUNT_OR_A_SITE * len(sites.sites)
        return 0

    cdef object builder(self, paths, Placement placement, str letters_b, bint counts_from_the_end_of_b):
        if placement.is_reverse_strand:
            letters_b = reverse_complement(letters_b)
        problem = placement.lattice.problem
        return AlignmentBuilder(
            paths, problem, self.letters_a, letters_b, counts_from_the_end_of_b, 0, self.bytes_of_a_column
        )


cdef bint is_small(pair) except -1:
    """A larger pair may gain from a corridor, and its Python objects no longer matter."""
    cdef Py_ssize_t a_length = len(pair.a.letters)
    cdef Py_ssize_t b_length = len(pair.b.letters)
    if pair.problem is not None or pair.scores is not None or a_length * b_length >= MOST_CELLS:
        return False
    # A single letter may have no alignment at all.
    return 1 < a_length <= MOST_LETTERS and 1 < b_length <= MOST_LETTERS
