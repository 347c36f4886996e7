"""A Placer chooses the strand of b, and the reference if there are several. Every pair and every read comes this way.

A candidate is one strand of b against one reference. The likeliest is aligned first. Another is aligned only if its
lower bound leaves it a chance to come within the band of the best so far:

    candidate          lower bound   optimum
    reference 1, +        -290         -280     the best; with a band of 14, the worst cost that matters is -266
    reference 2, +        -275         -240     aligned, and dropped
    reference 1, -        -150                  never aligned

The plus strand wins a tie. If b is its own reverse complement, its two strands have the same alignments, so it is
aligned once, as plus, and the minus strand is known to score as well.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MIN

import contextlib
import functools

from nearalign.core.letters import code_table, complement_table, encode
from nearalign.core.pair import Stretch, each_three_times
from nearalign.engine.bounds import strips
from nearalign.engine.bounds.corridors import CELLS_WORTH_A_CORRIDOR
from nearalign.engine.lattice.problem import Indexed, Problem
from nearalign.engine.runtime.refusals import needing_memory, refusal
from nearalign.engine.search.best_cut import better_cut
from nearalign.engine.search.circle import cut_for, twice_round
from nearalign.engine.search.constraining import constrained
from nearalign.errors import MemoryLimitError
from nearalign.scoring.bands import CostScale

cdef enum:
    BYTES_OF_A_LETTER = 3  # the letter, its code, and a copy while the code is made
    MOST_INDEXED_FOR_A_PRIMER = 1 << 16  # a short b has too few k-mers to prove anything in a longer one
    LEAST_PARTS_OF_THE_MEMORY = 64  # for each indexed letter; the index then takes about half of it at most
    MOST_KEPT_EXCESSES = 4096
    SAMPLED_KMERS = 32
    SAMPLED_K = 20

MOST_INDEXED_LETTERS = 1 << 24  # a longer reference has nearly every k-mer
REFERENCES_WORTH_A_PANEL = 4
# Where there is no lower bound, a few long k-mers choose what to try first for a long b.
LETTERS_WORTH_LONG_KMERS = 1000

cdef int64_t NO_BOUND = INT64_MIN
cdef tuple NO_CONSTRAINTS = tuple(Problem._field_defaults.values())
cdef bytes COMPLEMENTS = complement_table()


cdef class Reference:
    """It holds a sequence a, encoded once for all its pairs."""

    def __init__(self, str letters not None, alphabet, MemoryBudget budget not None):
        self.claim = claim_for_letters(budget, len(letters))
        self.codes = encode(letters, alphabet)


@cython.no_gc
cdef class Placement:
    """It is one strand of b against one reference. A Placer returns it with its `lattice` filled."""

    @property
    def strand(self):
        return "-" if self.is_reverse_strand else "+"


@cython.no_gc
cdef class Contest:
    """It holds the candidates of one b so far, and the best of them."""


cdef class Placer:
    def __init__(self, settings, MemoryBudget budget not None, list spare_labels=None):
        """Many small pairs are quicker with a list for `spare_labels`, as FilledLattice says."""
        self.settings = settings
        self.budget = budget
        self.spare_labels = spare_labels
        self.costs = settings.costs
        self.ends = settings.ends
        self.ties_left = settings.ties_left
        self.code_table = code_table(settings.alphabet)
        self.picks_the_strand = settings.strand == "best"
        self.is_circular = settings.circular
        self.is_for_genes = settings.scheme.is_for_genes
        self.has_kmers = self.costs.alphabet == "nucleotide" and bool(self.costs.pieces) and not self.is_for_genes
        self.rules_of_the_bound = (self.costs, self.ends, self.is_circular)
        self.max_excesses = {}

    cpdef list best_placements(
        self, list references, str letters_b, str strand, scores=None, frame=None, constraints=None
    ):
        """Return those that tie for the best cost, with a plus strand first. There is none if b has no alignment.

        b is taken on this `strand`, unless the settings ask for the best. `scores` are by position, as they were given,
        `frame` is the pair's ReadingFrame, and `constraints` are its forced and forbidden pairs.
        """
        cdef bytes plus = self.codes_of(letters_b, frame)
        cdef bytes minus = None
        if self.picks_the_strand or strand == "-":
            minus = other_strand_of(plus, frame)
        cdef bint only_letters_matter = scores is None and constraints is None and not self.is_for_genes
        cdef bint is_palindrome = self.picks_the_strand and only_letters_matter and plus == minus
        cdef list strands = []  # the codes of each that is tried, and whether it is the reverse
        if self.picks_the_strand or strand == "+":
            strands.append((plus, False))
        if minus is not None and not is_palindrome:
            strands.append((minus, True))

        cdef Contest contest = Contest.__new__(Contest)
        contest.candidates = []
        contest.tied = []
        contest.has_several = len(references) * len(strands) > 1
        cdef list candidates = []
        cdef Py_ssize_t index
        if only_letters_matter and self.has_a_panel_of(references):
            self.try_a_panel(contest, references, strands)
        else:
            for codes, is_reverse in strands:
                for index in range(len(references)):
                    candidates.append(new_placement(self, references[index], index, codes, frame, is_reverse))
            if constraints is not None:
                candidates = that_can_meet(constraints, candidates)
            self.try_each(contest, candidates, scores)

        if contest.tied and is_palindrome:
            contest.best.cost_of_other_strand = contest.best.cost
        elif contest.tied:
            keep_the_other_strand(contest.best, contest.candidates, contest.worst)
        return contest.tied

    cdef int try_each(self, Contest contest, list candidates, scores) except -1:
        if contest.has_several and candidates:
            self.put_the_likeliest_first(candidates, scores)
        contest.candidates += candidates
        cdef Placement candidate
        for candidate in candidates:
            if contest.best is not None and candidate.lower_bound > contest.worst:
                continue
            if not self.fill(candidate, scores, contest.worst):
                continue
            if contest.best is None or candidate.cost < contest.best.cost:
                drop_lattices(contest.tied)
                contest.best = candidate
                contest.tied = [candidate]
                if contest.has_several:
                    contest.worst = candidate.cost + self.max_excess(candidate.cost)
            elif candidate.cost > contest.best.cost:
                drop_lattices([candidate])
            elif contest.best.is_reverse_strand and not candidate.is_reverse_strand:
                contest.best = candidate
                contest.tied.insert(0, candidate)
            else:
                contest.tied.append(candidate)
        return 0

    cdef bint has_a_panel_of(self, list references) except -1:
        """Index them together, unless that is done already, would not pay, or does not fit."""
        if len(references) < REFERENCES_WORTH_A_PANEL:
            return False
        cdef Reference reference
        if references is not self.references_of_the_panel:
            self.panel = None
            self.references_of_the_panel = references
            all_codes = [reference.codes for reference in references]
            if self.can_index(sum(map(len, all_codes))):
                with contextlib.suppress(MemoryLimitError):
                    self.panel = Panel(self.budget, all_codes, self.costs, self.ends.flags, self.is_circular)
        return self.panel is not None

    cdef int try_a_panel(self, Contest contest, list references, list strands) except -1:
        """The references with the lowest bound are tried first. Mostly, that leaves no chance to any other."""
        cdef list bounds = [self.panel.bounds_of(codes) for codes, _ in strands]
        cdef PanelBounds of_a_strand
        lowest = min([of_a_strand.lowest() for of_a_strand in bounds])
        self.try_each(contest, self.candidates_between(None, lowest, references, strands, bounds), None)
        return self.try_each(contest, self.candidates_between(lowest, contest.worst, references, strands, bounds), None)

    cdef list candidates_between(self, above, up_to, list references, list strands, list bounds):
        """Return those whose bound is above one cost, and at most another. Either may be None."""
        cdef list candidates = []
        cdef PanelBounds of_a_strand
        for (codes, is_reverse), of_a_strand in zip(strands, bounds):
            for index in of_a_strand.references_between(above, up_to):
                candidates.append(new_placement(self, references[index], index, codes, None, is_reverse))
        return candidates

    def placement_at(
        self, Reference reference not None, str letters_b not None, str strand, cut, scores, frame=None,
        constraints=None, worst=None,
    ):
        """Return the placement on a strand, and at a cut, that are settled already. `worst` is as in FilledLattice."""
        cdef bytes codes = self.codes_of(letters_b, frame)
        if strand == "-":
            codes = other_strand_of(codes, frame)
        cdef Placement placement = new_placement(self, reference, 0, codes, frame, strand == "-")
        placement.cut = cut
        placement.constraints = constraints
        placement.lattice = FilledLattice(self.problem_of(placement, scores), self.budget, self.max_excess, worst)
        placement.cost = placement.lattice.best_cost
        return placement

    def set_up(self, Reference reference not None, str letters_b not None, scores, frame):
        """Return the Problem of the plus strand without aligning it, and what holds the claims on its memory."""
        cdef Placement placement = new_placement(self, reference, 0, self.codes_of(letters_b, frame), frame, False)
        return self.problem_of(placement, scores), placement

    cdef bytes codes_of(self, str letters_b, frame):
        if b_is_a_protein(frame):
            return encode(each_three_times(letters_b), "protein")
        return translated(letters_b.encode(), self.code_table, backwards=False)

    cpdef object max_excess(self, best_cost):
        """Return the largest excess in the settings' widest band. Many pairs have the same best cost."""
        max_excess = self.max_excesses.get(best_cost)
        if max_excess is None:
            if len(self.max_excesses) == MOST_KEPT_EXCESSES:
                self.max_excesses.clear()
            scale = CostScale(self.costs.unit, self.costs.sign, best_cost)
            max_excess = self.max_excesses[best_cost] = scale.max_excess_of_widest(self.settings.bands)
        return max_excess

    cdef int put_the_likeliest_first(self, list candidates, scores) except -1:
        cdef Placement candidate
        if scores is None:
            for candidate in candidates:
                candidate.lower_bound = self.lower_bound(candidate, candidate.codes, None)
            candidates.sort(key=lower_bound_of)
        if needs_long_kmers(candidates):
            candidates.sort(key=long_kmers_in_common, reverse=True)
        return 0

    cdef int64_t lower_bound(self, Placement placement, bytes codes, PairSet forbidden) except? -1:
        """Bound the cost of these letters by the k-mers that a lacks. The pair must have no scores by position."""
        cdef KmerBound kmers = self.kmers_of(placement.reference, len(codes))
        return NO_BOUND if kmers is None else kmers.least_cost(codes, forbidden, placement.cut or 1)

    cdef KmerBound kmers_of(self, Reference reference, Py_ssize_t b_length):
        """Return None where the bound does not hold, would rule out nothing, or does not fit."""
        cdef Py_ssize_t a_length = len(reference.codes)
        if a_length > MOST_INDEXED_FOR_A_PRIMER and not strips.suits_a_strip(a_length, b_length):
            return None
        rules = self.rules_of_the_bound
        if reference.rules_of_the_bound is not rules and reference.rules_of_the_bound != rules:
            reference.kmer_bound = None  # first, so that the two are never in memory together
            reference.kmer_bound = self.new_kmer_bound(reference)
            reference.rules_of_the_bound = rules
        return reference.kmer_bound

    cdef bint can_index(self, letters) except -1:
        return self.has_kmers and letters <= min(MOST_INDEXED_LETTERS, self.budget.limit // LEAST_PARTS_OF_THE_MEMORY)

    cdef KmerBound new_kmer_bound(self, Reference reference):
        if not self.can_index(len(reference.codes)):
            return None
        try:
            return KmerBound(self.budget, reference.codes, self.costs, self.ends.flags, self.is_circular)
        except MemoryLimitError:
            return None

    cdef bint fill(self, Placement candidate, scores, worst) except -1:
        """Find its cost, exactly if that is `worst` or less. Return False if it has no alignment that could matter."""
        if self.is_circular:
            if not self.find_cut(candidate, scores, worst):
                return False
        if self.is_circular or scores is not None:
            worst = None  # `_rivals` takes the costs of these as they are found here, so they must be exact
        problem = self.problem_of(candidate, scores)
        cdef FilledLattice lattice = FilledLattice(problem, self.budget, self.max_excess, worst, self.spare_labels)
        if self.is_circular and lattice.best_cost > candidate.lower_bound:
            first_cost = lattice.best_cost
            lattice = None  # the search needs its memory
            self.find_a_better_cut(candidate, scores, first_cost)
            lattice = FilledLattice(self.problem_of(candidate, scores), self.budget, self.max_excess)
            if lattice.best_cost > candidate.lower_bound:
                candidate.network_of_all_cuts = None
        candidate.cost = lattice.best_cost
        if not self.is_circular:
            candidate.lower_bound = max(candidate.lower_bound, min(lattice.best_cost, lattice.exact_up_to + 1))
        if lattice.has_paths:
            candidate.lattice = lattice
        return lattice.has_paths

    cdef bint find_cut(self, Placement candidate, scores, worst) except -1:
        """Each strand has its own. Return False if no cut could bring the cost down to `worst`."""
        candidate.cut = cut_after_forced_pairs(candidate)
        problem = self.problem_of(candidate, scores)
        with needing_memory(self.budget, "to open the circle"):
            claim = self.claim_for_a_second_turn(candidate, scores)
        with claim:
            problem = twice_round(problem)
            lattice = FilledLattice(problem, self.budget)
            candidate.lower_bound = lattice.best_cost
            if not lattice.has_paths or (worst is not None and candidate.lower_bound > worst):
                drop_lattices([candidate])
                return False
            with needing_memory(self.budget, "to open the circle"):
                optimal = lattice.trace(0)
        cdef Py_ssize_t length = len(candidate.reference.codes)
        cut = cut_for(optimal, length)
        candidate.cut = Stretch(cut, cut).on_the_circle(candidate.cut, length).start
        if self.settings.b_is_a_read:
            candidate.network_of_all_cuts = optimal
        return True

    cdef int find_a_better_cut(self, Placement candidate, scores, first_cost) except -1:
        """The best alignment on the circle twice over goes round more than once, so its cut need not be the best."""
        opened_at = functools.partial(self.opened_at, candidate, scores)
        cut = candidate.cut
        first_cut = cut_after_forced_pairs(candidate) or cut
        with needing_memory(self.budget, "to open the circle"), self.claim_for_a_second_turn(candidate, scores):
            candidate.cut = better_cut(opened_at, first_cut, first_cost, self.budget) or cut
        return 0

    def opened_at(self, Placement candidate, scores, cut):
        candidate.cut = cut
        return self.problem_of(candidate, scores)

    cdef object claim_for_a_second_turn(self, Placement candidate, scores):
        return self.budget.claim(BYTES_OF_A_LETTER * len(candidate.reference.codes) + bytes_of_position_costs(scores))

    cdef object problem_of(self, Placement placement, scores):
        """Set it up for the engine, with a opened at any cut. The placement keeps the claims on its memory."""
        cdef bytes codes_a = placement.reference.codes
        cdef Py_ssize_t new_letters = len(placement.codes)
        if placement.cut is not None:
            new_letters += len(codes_a)
            codes_a = codes_a[placement.cut - 1:] + codes_a[:placement.cut - 1]
        placement.claim_of_the_letters = claim_for_letters(self.budget, new_letters)

        costs = self.costs
        if scores is not None:
            from nearalign.scoring.position_costs import PositionCosts  # it imports NumPy

            if placement.claim_of_the_costs is None:
                with needing_memory(self.budget, "for the scores by position"):
                    placement.claim_of_the_costs = self.budget.claim(bytes_of_position_costs(scores))
            aligned_scores = scores.as_aligned(placement.cut, placement.is_reverse_strand)
            costs = PositionCosts(costs, aligned_scores, codes_a, placement.codes)
        elif self.is_for_genes:
            from nearalign.scoring import gene_costs  # the other schemes start sooner without it

            with needing_memory(self.budget, "to hold the sequences"):
                letters = len(codes_a) + len(placement.codes)
                placement.claim_of_the_costs = self.budget.claim(gene_costs.BYTES_OF_A_LETTER * letters)
            circle = len(codes_a) if self.is_circular else None
            layout = gene_costs.Layout(placement.frame, placement.is_reverse_strand, circle)
            costs = gene_costs.GeneCosts(costs, codes_a, placement.codes, layout)
        fields = (codes_a, placement.codes, costs, self.ends, self.ties_left)
        problem = tuple.__new__(Problem, fields + NO_CONSTRAINTS)  # with no call in Python
        if placement.constraints is not None:
            return constrained(problem, placement.constraints, placement.strand, placement.cut, self.budget)
        if scores is None and self.has_kmers and strips.suits_a_strip(len(codes_a), len(placement.codes)):
            if kmers := self.kmers_of(placement.reference, len(placement.codes)):
                return problem._replace(indexed=Indexed(kmers, placement.cut or 1))
        return problem


cdef list that_can_meet(constraints, list candidates):
    """Forced pairs that are in order on one strand cross on the other."""
    cdef Placement candidate
    for candidate in candidates:
        candidate.constraints = constraints
    return [candidate for candidate in candidates if constraints.conflict_on(candidate.strand) is None]


cdef object cut_after_forced_pairs(Placement candidate):
    """Return a cut that leaves them in order, or None if there are none."""
    return None if candidate.constraints is None else candidate.constraints.first_cut(candidate.strand)


cdef Placement new_placement(
    Placer placer, Reference reference, Py_ssize_t index, bytes codes, frame, bint is_reverse
):
    cdef Placement placement = Placement.__new__(Placement)
    placement.placer = placer
    placement.reference = reference
    placement.reference_index = index
    placement.codes = codes
    placement.frame = frame
    placement.is_reverse_strand = is_reverse
    placement.lower_bound = placement.lower_bound_of_other_strand = NO_BOUND
    return placement


cdef int drop_lattices(list losers) except -1:
    """The next candidate may need their memory."""
    cdef Placement loser
    for loser in losers:
        loser.lattice = loser.network_of_all_cuts = None
        loser.claim_of_the_letters = loser.claim_of_the_costs = None
    return 0


cdef int keep_the_other_strand(Placement best, list candidates, worst) except -1:
    cdef Placement other
    for other in candidates:
        if other is not best and other.reference is best.reference:
            best.lower_bound_of_other_strand = other.lower_bound
            if other.lower_bound <= worst:
                best.cost_of_other_strand = other.cost
    return 0


def lower_bound_of(Placement candidate):
    return candidate.lower_bound


cdef bint needs_long_kmers(list candidates) except -1:
    """A likely candidate that comes first gives the others narrow corridors."""
    cdef Placement candidate = candidates[0]
    cdef Py_ssize_t b_length = len(candidate.codes)
    if b_length < LETTERS_WORTH_LONG_KMERS or candidate.lower_bound != NO_BOUND:
        return False
    for candidate in candidates:
        if len(candidate.reference.codes) * b_length >= CELLS_WORTH_A_CORRIDOR:
            return True
    return False


def long_kmers_in_common(Placement candidate):
    cdef bytes codes = candidate.codes
    starts = range(0, len(codes) - SAMPLED_K + 1, len(codes) // SAMPLED_KMERS + 1)
    return sum([codes[start:start + SAMPLED_K] in candidate.reference.codes for start in starts])


cdef inline bint b_is_a_protein(frame) except -1:
    return frame is not None and frame.is_protein and frame.side == "b"


cdef bytes other_strand_of(bytes codes, frame):
    """Return the codes of b's reverse complement. A protein is only reversed."""
    if b_is_a_protein(frame):
        return codes[::-1]
    return translated(codes, COMPLEMENTS, backwards=True)


cdef bytes translated(bytes letters, const unsigned char *table, bint backwards):
    """For a short read, this is several times as fast as the method of bytes."""
    cdef Py_ssize_t length = len(letters)
    cdef bytes result = PyBytes_FromStringAndSize(NULL, length)
    cdef const unsigned char *given = letters
    cdef unsigned char *written = result
    cdef Py_ssize_t index
    for index in range(length):
        written[index] = table[given[length - 1 - index if backwards else index]]
    return result


cdef object claim_for_letters(MemoryBudget budget, size_t letters):
    try:
        return budget.claim(BYTES_OF_A_LETTER * letters)
    except MemoryLimitError as error:
        raise refusal(error, budget, "to hold the sequences") from None


cdef size_t bytes_of_position_costs(scores) except? 0:
    if scores is None:
        return 0
    from nearalign.scoring.position_costs import BYTES_OF_A_CELL  # it imports NumPy

    return BYTES_OF_A_CELL * scores.steps.size
