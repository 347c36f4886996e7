"""This module copies a network, so that each arc says what it adds to the matches, and to the divisor of the identity.

That can depend on the rest of the path. A gap is inner only if pairs come before and after it. A long deletion is an
intron only if it stops short of the end of a. So a node is copied once for each Context in which a path can reach it.
Where the future matters, there is a copy for each guess, and a wrong guess leads nowhere.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int8_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp

from nearalign.engine.lattice._nodes cimport (
    DELETION, END, LETTER_CODES, LONG_DELETION, PAIR, START, State, column_of, is_gap, row_of, state_of,
)
from nearalign.engine.network._network cimport slack_of
from nearalign.engine.runtime._budget cimport COUNTING, MemoryBudget, report_work
from nearalign.scoring._gene_scorer cimport CODON, GeneScorer, is_a_match, is_an_intron

from nearalign.core.letters import CODE_OF_N
from nearalign.errors import MemoryLimitError
from nearalign.scoring.identity import DIVISORS

cdef enum Divisor:  # in the order of DIVISORS
    COLUMNS
    INNER
    PAIRS
    SHORTER

cdef enum:  # how far a path has come
    NOTHING_COUNTED
    COUNTING_COLUMNS
    PAST_THE_LAST_PAIR  # a guess, for inner columns

cdef enum:  # what a long deletion is guessed to be, under a scheme with introns
    NO_GUESS
    AN_INTRON
    A_GAP

cdef enum:  # the codon of a protein that a path is inside, under a scheme with introns
    UNBROKEN
    BROKEN  # by a gap, or a second intron
    SPLICED_MISMATCH  # an intron has split it, and once spliced it codes for another residue
    SPLICED_MATCH

cdef enum:
    NO_COPY = 0  # ends a list
    LEAST_ROOM = 8

cdef unsigned char N = CODE_OF_N


cdef struct Context:
    int32_t start_of_the_intron  # its row, while a path is inside one that splits an unbroken codon
    int8_t stage
    int8_t guess
    int8_t codon
    int8_t pairs_of_the_codon  # so far
    int32_t correction  # to the matches, if a spliced codon is finished without a gap


cdef struct Step:
    Context context  # after the arc
    int64_t excess  # the least of any path that has come this way
    int32_t matches
    int32_t columns  # without those of introns, and of pairs that say nothing
    int32_t pairs


cdef struct Copy:
    Context context
    uint32_t next  # of the same node
    uint32_t number  # in topological order, once its node is visited
    int64_t least_excess


@cython.final
@cython.no_gc_clear
cdef class TalliedNetwork:
    def __init__(self, Network network not None, problem, over, int64_t max_excess):
        """It copies the arcs of the paths with this excess or less. `over` is one of DIVISORS."""
        self.network = network
        with network.budget.lock:
            Copier(self, problem, DIVISORS.index(over), max_excess).copy_all()

    def __dealloc__(self):
        if self.network is not None:
            self.network.budget.release(self.least_excess)
            self.network.budget.release(self.first_arc)
            self.network.budget.release(self.arcs)


@cython.final
@cython.no_gc_clear
cdef class Copier:
    cdef TalliedNetwork tallied
    cdef Network network
    cdef MemoryBudget budget
    cdef Divisor divisor
    cdef int64_t max_excess
    cdef object costs
    cdef bytes a, b, matching
    cdef GeneScorer genes  # or None
    cdef bint shows_overhangs, n_is_unknown, has_introns, has_spliced_residues

    cdef int64_t *excess_without_pairs  # by node of the network: the least of any way to the end that has no pair
    cdef uint32_t *first_copy  # likewise
    cdef Copy *copies
    cdef Py_ssize_t copy_count, copy_capacity, arc_count, arc_capacity

    def __init__(self, TalliedNetwork tallied, problem, Divisor divisor, int64_t max_excess):
        self.tallied = tallied
        self.network = tallied.network
        self.budget = self.network.budget
        self.divisor = divisor
        self.max_excess = max_excess
        self.costs = problem.costs
        self.a = problem.a
        self.b = problem.b
        self.matching = self.costs.matching
        self.genes = self.costs.genes
        self.shows_overhangs = problem.ends.shows_overhangs
        self.n_is_unknown = self.costs.n_is_unknown
        self.has_introns = self.genes is not None and self.genes.has_introns
        self.has_spliced_residues = self.has_introns and self.costs.has_spliced_residues

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.excess_without_pairs)
            self.budget.release(self.first_copy)
            self.budget.release(self.copies)

    cdef int copy_all(self) except -1:
        cdef Network network = self.network
        cdef TalliedNetwork tallied = self.tallied
        self.first_copy = <uint32_t *>self.budget.allocate_zeros(network.node_count * sizeof(uint32_t))
        self.copy_count = NO_COPY + 1
        cdef bint takes_all = self.max_excess == network.max_excess
        self.make_room_for_copies(network.node_count + network.node_count // 8 if takes_all else network.most_steps)
        self.make_room_for_arcs(network.arc_count + network.arc_count // 8 if takes_all else network.most_steps)
        if self.divisor == INNER:
            self.find_ends_without_a_pair()

        cdef Py_ssize_t node, arc
        cdef uint32_t copy
        self.copy_for(0, Context(0, NOTHING_COUNTED, NO_GUESS, UNBROKEN, 0, 0), excess=0)
        for node in range(network.node_count):
            copy = self.first_copy[node]
            while copy != NO_COPY:
                self.copies[copy].number = <uint32_t>tallied.node_count
                tallied.least_excess[tallied.node_count] = self.copies[copy].least_excess
                tallied.first_arc[tallied.node_count] = <uint32_t>self.arc_count
                tallied.node_count += 1
                for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                    self.follow(node, arc, self.copies[copy].context, self.copies[copy].least_excess)
                copy = self.copies[copy].next
            report_work(self.budget, 32, COUNTING, node, network.node_count)
        tallied.first_arc[tallied.node_count] = <uint32_t>self.arc_count

        for arc in range(self.arc_count):
            tallied.arcs[arc].target = self.copies[tallied.arcs[arc].target].number
        return 0

    cdef int find_ends_without_a_pair(self) except -1:
        """Few nodes have one within the band, so few need the guess that their pair is the last."""
        cdef Network network = self.network
        cdef Py_ssize_t node, arc, target
        cdef int64_t *excesses = <int64_t *>self.budget.allocate_zeros(network.node_count * sizeof(int64_t))
        self.excess_without_pairs = excesses
        for node in range(network.node_count - 2, -1, -1):
            excesses[node] = self.max_excess + 1
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                target = network.target[arc]
                if state_of(network.tag[target]) != PAIR:
                    excesses[node] = min(excesses[node], slack_of(network, arc) + excesses[target])
        return 0

    # ---- What an arc adds

    cdef int follow(self, Py_ssize_t node, Py_ssize_t arc, Context context, int64_t excess) except -1:
        excess += slack_of(self.network, arc)
        if excess > self.max_excess:
            return 0
        cdef uint64_t here = self.network.tag[node]
        cdef uint64_t there = self.network.tag[self.network.target[arc]]
        cdef State state = state_of(there)
        cdef Step step = Step(context, excess, matches=0, columns=0, pairs=0)
        cdef int32_t letters = <int32_t>(row_of(there) - row_of(here) + column_of(there) - column_of(here))
        if state == PAIR:
            self.add_pair(&step, row_of(here), column_of(here))
        elif self.has_introns and (state == DELETION or state == LONG_DELETION):
            return self.follow_deletion(arc, step, here, there)
        elif is_gap(state) or (state == START and self.shows_overhangs):
            self.add_gap(&step, letters, column_of(there))
        elif state == END:
            if self.shows_overhangs:
                letters = <int32_t>(len(self.a) - row_of(here) + len(self.b) - column_of(here))
                self.add_gap(&step, letters, column_of(here))
            finish_the_codon(&step)
        return self.count(arc, step)

    cdef inline void add_pair(self, Step *step, Py_ssize_t row, Py_ssize_t column) noexcept:
        cdef unsigned char code_a = (<const unsigned char *>self.a)[row]
        cdef unsigned char code_b = (<const unsigned char *>self.b)[column]
        if self.n_is_unknown and (code_a == N or code_b == N):
            return
        step.columns = step.pairs = 1
        if self.genes is None:
            step.matches = (<const unsigned char *>self.matching)[code_a * LETTER_CODES + code_b]
            return

        step.matches = is_a_match(self.genes, row, column)
        if self.has_spliced_residues:
            if step.context.codon == UNBROKEN:
                step.context.pairs_of_the_codon += 1
            elif step.context.codon != BROKEN:
                step.context.correction += (step.context.codon == SPLICED_MATCH) - step.matches
            if (column + 1) % CODON == 0:
                finish_the_codon(step)

    cdef inline void add_gap(self, Step *step, int32_t letters, Py_ssize_t end_column) noexcept:
        step.columns = letters
        if self.has_spliced_residues and letters > 0:
            break_the_codon(&step.context, end_column)

    cdef int follow_deletion(self, Py_ssize_t arc, Step step, uint64_t here, uint64_t there) except -1:
        """A short deletion is one arc. A long one has a first arc, an arc for each further letter, and a last."""
        cdef Py_ssize_t row = row_of(here)
        cdef Py_ssize_t column = column_of(here)
        cdef Py_ssize_t end_row = row_of(there)
        cdef int32_t letters = <int32_t>(end_row - row)
        cdef bint is_first_arc = state_of(here) != LONG_DELETION
        cdef bint is_last_arc = state_of(there) != LONG_DELETION
        cdef bint starts_inside = row > 0 and 0 < column < len(self.b)
        cdef Step as_an_intron = step

        if is_first_arc and is_last_arc:
            if is_an_intron(self.genes, row, column, letters):
                self.start_an_intron(&step.context, row, column)
                self.end_an_intron(&step.context, end_row, column)
            else:
                self.add_gap(&step, letters, column)
        elif is_first_arc:
            if starts_inside:
                as_an_intron.context.guess = AN_INTRON
                self.start_an_intron(&as_an_intron.context, row, column)
                self.count(arc, as_an_intron)
                step.context.guess = A_GAP
            self.add_gap(&step, letters, column)
        elif not is_last_arc:
            step.columns = 0 if step.context.guess == AN_INTRON else letters
        else:
            if step.context.guess == (AN_INTRON if end_row == len(self.a) else A_GAP):
                return 0
            if step.context.guess == AN_INTRON:
                self.end_an_intron(&step.context, end_row, column)
            step.context.guess = NO_GUESS
        return self.count(arc, step)

    cdef inline void start_an_intron(self, Context *context, Py_ssize_t row, Py_ssize_t column) noexcept:
        if not self.has_spliced_residues:
            return
        if context.codon == UNBROKEN and context.pairs_of_the_codon > 0:
            context.start_of_the_intron = <int32_t>row
        else:
            break_the_codon(context, column)

    cdef int end_an_intron(self, Context *context, Py_ssize_t end_row, Py_ssize_t column) except -1:
        """Each half of a split codon has its own triplet, but it matches if it does once spliced."""
        cdef Py_ssize_t row = context.start_of_the_intron
        if row == 0:
            return 0
        matches_once_spliced = self.costs.matches_once_spliced(row, end_row, column)
        cdef int32_t pairs_before = context.pairs_of_the_codon
        break_the_codon(context, column)
        if matches_once_spliced is not None:
            context.codon = SPLICED_MATCH if matches_once_spliced else SPLICED_MISMATCH
            context.correction = (context.codon == SPLICED_MATCH) - is_a_match(self.genes, row - 1, column - 1)
            context.correction *= pairs_before
        return 0

    # ---- What of that counts towards the divisor

    cdef int count(self, Py_ssize_t arc, Step step) except -1:
        cdef Py_ssize_t target = self.network.target[arc]
        cdef int8_t stage = step.context.stage
        cdef Step as_the_last_pair = step
        if target == self.network.node_count - 1:
            return self.count_the_end(arc, step)
        if self.divisor == SHORTER:
            return self.add_arc(arc, step, 0)

        cdef int32_t counted = step.pairs if self.divisor == PAIRS else step.columns
        if self.divisor == INNER and step.pairs:
            if stage == PAST_THE_LAST_PAIR:
                return 0
            if step.excess + self.excess_without_pairs[target] <= self.max_excess:
                as_the_last_pair.context.stage = PAST_THE_LAST_PAIR
                self.add_arc(arc, as_the_last_pair, counted)
        elif self.divisor == INNER and stage != COUNTING_COLUMNS:
            counted = 0
        if counted:
            step.context.stage = COUNTING_COLUMNS
        return self.add_arc(arc, step, counted)

    cdef int count_the_end(self, Py_ssize_t arc, Step step) except -1:
        """A path with nothing to divide by has no match, so a divisor of 1 gives it an identity of 0."""
        if self.divisor == INNER and step.context.stage == COUNTING_COLUMNS:
            return 0
        cdef int32_t counted = step.context.stage == NOTHING_COUNTED
        if self.divisor == SHORTER:
            counted = <int32_t>min(len(self.a), len(self.b))
        step.context = Context(0, NOTHING_COUNTED, NO_GUESS, UNBROKEN, 0, 0)  # so that there is one sink
        return self.add_arc(arc, step, counted)

    # ---- The copies

    cdef inline int add_arc(self, Py_ssize_t arc, Step step, int32_t counted) except -1:
        """Until all copies are numbered, its target is an index in `copies`."""
        cdef uint32_t target = self.copy_for(self.network.target[arc], step.context, step.excess)
        if self.arc_count == self.arc_capacity:
            self.make_room_for_arcs(self.arc_count + self.arc_count // 2)
        self.tallied.arcs[self.arc_count] = TalliedArc(target, <uint32_t>arc, step.matches, counted)
        self.arc_count += 1
        return 0

    cdef inline uint32_t copy_for(self, Py_ssize_t node, Context context, int64_t excess) except NO_COPY:
        cdef uint32_t copy = self.first_copy[node]
        while copy != NO_COPY:
            if memcmp(&self.copies[copy].context, &context, sizeof(Context)) == 0:
                self.copies[copy].least_excess = min(self.copies[copy].least_excess, excess)
                return copy
            copy = self.copies[copy].next

        if self.copy_count == self.copy_capacity:
            self.make_room_for_copies(self.copy_count + self.copy_count // 2)
        copy = <uint32_t>self.copy_count
        self.copies[copy] = Copy(context, next=self.first_copy[node], number=0, least_excess=excess)
        self.first_copy[node] = copy
        self.copy_count += 1
        return copy

    cdef int make_room_for_copies(self, Py_ssize_t count) except -1:
        count += LEAST_ROOM
        refuse_too_many(count)
        self.copies = <Copy *>self.budget.resize(self.copies, count * sizeof(Copy))
        self.tallied.least_excess = <int64_t *>self.budget.resize(self.tallied.least_excess, count * sizeof(int64_t))
        self.tallied.first_arc = <uint32_t *>self.budget.resize(self.tallied.first_arc, count * sizeof(uint32_t))
        self.copy_capacity = count
        return 0

    cdef int make_room_for_arcs(self, Py_ssize_t count) except -1:
        count += LEAST_ROOM
        refuse_too_many(count)
        self.tallied.arcs = <TalliedArc *>self.budget.resize(self.tallied.arcs, count * sizeof(TalliedArc))
        self.arc_capacity = count
        return 0


cdef inline void break_the_codon(Context *context, Py_ssize_t column) noexcept:
    """A gap that ends between two codons leaves the next one whole."""
    context.codon = BROKEN if column % CODON else UNBROKEN
    context.start_of_the_intron = context.pairs_of_the_codon = context.correction = 0


cdef inline void finish_the_codon(Step *step) noexcept:
    step.matches += step.context.correction
    break_the_codon(&step.context, column=0)


cdef int refuse_too_many(Py_ssize_t count) except -1:
    if count >= UINT32_MAX:
        raise MemoryLimitError("the band has too many arcs to find its identities")
    return 0
