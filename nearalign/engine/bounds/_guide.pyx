"""A Guide is a good alignment that is found without a matrix. It is made from the best chain of seeds:

    seeds          =======     =====        ========
    guide     .....=======.....=====...--...========....

Between two seeds it has one gap, unless a shorter run of equal letters there makes more gaps pay. Beyond the outer
seeds it goes straight on. It need not be optimal, but it must be one of the problem's alignments, since `_detours`
compares all the others with it.
"""

cimport cython
from cpython cimport array
from libc.string cimport memmove

from nearalign.engine.bounds._chains cimport Chain, Seed, best_chain, gap_weight
from nearalign.engine.bounds._kmer_bound cimport KmerBound
from nearalign.engine.lattice._ends cimport read_ends

cdef enum:
    SHORTEST_RUN = 3
    DIAGONALS_TO_EACH_SIDE = 4
    MOST_CELLS_TO_SEARCH = 20_000  # for a run between two seeds


@cython.no_gc_clear
cdef class Guide:
    """It has no pairs if the sequences share no seed."""

    def __init__(self, MemoryBudget budget not None, problem):
        cdef bytes a = problem.a
        cdef bytes b = problem.b
        cdef array.array pair_costs = problem.costs.pairs
        self.budget = budget
        self.problem = problem
        self.a = a
        self.b = b
        self.pair_costs = pair_costs.data.as_longlongs
        self.a_length = len(a)
        self.b_length = len(b)
        self.ends = read_ends(problem.ends.flags)
        self.gaps.opens[0], self.gaps.extends[0] = problem.costs.pieces[0]
        self.gaps.opens[1], self.gaps.extends[1] = problem.costs.pieces[-1]

        cdef KmerBound kmers
        kmers, cut = problem.indexed
        cdef Chain chain = best_chain(budget, a, b, kmers.index, cut, &self.gaps, kmers.losses.of_a_kmer)
        if chain.count == 0:
            return
        move_into_the_first_turn(chain, kmers.index.length)
        cdef Py_ssize_t entries = min(self.a_length, self.b_length) + 2
        self.rows = <int32_t *>budget.allocate(entries * sizeof(int32_t))
        self.columns = <int32_t *>budget.allocate(entries * sizeof(int32_t))
        cdef Py_ssize_t last_start = problem.last_start or self.a_length
        follow(self, chain, last_start)
        if self.ends.local:
            keep_the_best_stretch(self, last_start)

        cdef Py_ssize_t pair
        for pair in range(1, self.count + 1):
            self.cost += cost_of_gaps_before(self, pair) + cost_of_pair(self, pair)

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.rows)
            self.budget.release(self.columns)


cdef int64_t cost_of_gaps_before(Guide guide, Py_ssize_t pair) noexcept:
    """Whatever lies before the first pair, or after the last, hangs over for nothing."""
    if pair == 1:
        return 0
    cdef Py_ssize_t deleted = guide.rows[pair] - guide.rows[pair - 1] - 1
    cdef Py_ssize_t inserted = guide.columns[pair] - guide.columns[pair - 1] - 1
    return gap_weight(&guide.gaps, deleted) + gap_weight(&guide.gaps, inserted)


cdef void move_into_the_first_turn(Chain chain, Py_ssize_t turn) noexcept:
    """Where a goes twice round a circle, an alignment must start in the first turn."""
    cdef Py_ssize_t number
    if chain.seeds[0].row > turn:
        for number in range(chain.count):
            chain.seeds[number].row -= <int32_t>turn


cdef void follow(Guide guide, Chain chain, Py_ssize_t last_start) noexcept:
    """An end that may not hang over is joined to its corner of the matrix, with a pair there."""
    cdef const Ends *ends = &guide.ends
    cdef const Seed *seed = chain.seeds
    cdef Py_ssize_t pairs = min(seed.row, seed.column)
    cdef bint a_hangs_over = seed.row > seed.column
    cdef bint may_hang_over = ends.local or (ends.free_a_start if a_hangs_over else ends.free_b_start)
    if may_hang_over and seed.row - pairs < last_start:
        add_pairs(guide, seed.row - pairs, seed.column - pairs, pairs)
    else:
        add_pairs(guide, 0, 0, 1)

    cdef Py_ssize_t number
    for number in range(chain.count):
        seed = chain.seeds + number
        bridge_to(guide, seed.row, seed.column)
        add_pairs(guide, seed.row, seed.column, seed.length)

    cdef Py_ssize_t left_of_a = guide.a_length - guide.rows[guide.count]
    cdef Py_ssize_t left_of_b = guide.b_length - guide.columns[guide.count]
    if ends.local or (ends.free_a_end if left_of_a > left_of_b else ends.free_b_end):
        add_pairs(guide, guide.rows[guide.count], guide.columns[guide.count], min(left_of_a, left_of_b))
    else:
        bridge_to(guide, guide.a_length - 1, guide.b_length - 1)
        add_pairs(guide, guide.a_length - 1, guide.b_length - 1, 1)


cdef inline void add_pairs(Guide guide, Py_ssize_t row, Py_ssize_t column, Py_ssize_t count) noexcept:
    """Add some down the diagonal from a cell."""
    cdef int32_t *rows = guide.rows + guide.count
    cdef int32_t *columns = guide.columns + guide.count
    cdef Py_ssize_t step
    for step in range(1, count + 1):
        rows[step] = <int32_t>(row + step)
        columns[step] = <int32_t>(column + step)
    guide.count += count


cdef int64_t bridge_to(Guide guide, Py_ssize_t end_row, Py_ssize_t end_column) noexcept:
    """Go on to a cell, by way of the longest run of equal letters if that is cheaper. Return the cost."""
    cdef Py_ssize_t count_before = guide.count
    cdef int64_t plain_cost = bridge_plainly(guide, end_row, end_column)
    guide.count = count_before
    cdef Seed run = longest_run_before(guide, end_row, end_column)
    cdef int64_t cost
    cdef Py_ssize_t step
    if run.length >= SHORTEST_RUN:
        cost = bridge_to(guide, run.row, run.column)
        add_pairs(guide, run.row, run.column, run.length)
        for step in range(run.length):
            cost += cost_of_pair(guide, guide.count - step)
        cost += bridge_to(guide, end_row, end_column)
        if cost < plain_cost:
            return cost
        guide.count = count_before
    return bridge_plainly(guide, end_row, end_column)


cdef Seed longest_run_before(Guide guide, Py_ssize_t end_row, Py_ssize_t end_column) noexcept:
    """Search between the guide's last pair and a cell, on the diagonals near those two."""
    cdef Py_ssize_t top = guide.rows[guide.count]
    cdef Py_ssize_t left = guide.columns[guide.count]
    cdef Py_ssize_t lowest = min(left - top, end_column - end_row) - DIAGONALS_TO_EACH_SIDE
    cdef Py_ssize_t highest = max(left - top, end_column - end_row) + DIAGONALS_TO_EACH_SIDE
    cdef Py_ssize_t pairs = min(end_row - top, end_column - left)
    cdef Seed longest = Seed(row=0, column=0, length=0, previous=0, score=0)
    if pairs < SHORTEST_RUN or pairs * (highest - lowest) > MOST_CELLS_TO_SEARCH:
        return longest

    cdef Py_ssize_t diagonal, row
    cdef int32_t length
    for diagonal in range(lowest, highest + 1):
        length = 0
        for row in range(max(top, left - diagonal), min(end_row, end_column - diagonal)):
            length = length + 1 if guide.a[row] == guide.b[row + diagonal] else 0
            if length > longest.length:
                longest.row = <int32_t>(row + 1 - length)
                longest.column = <int32_t>(longest.row + diagonal)
                longest.length = length
    return longest


cdef int64_t bridge_plainly(Guide guide, Py_ssize_t end_row, Py_ssize_t end_column) noexcept:
    """Go on to a cell with one gap at the best place, or else with no pair at all. Return the cost."""
    cdef Py_ssize_t row = guide.rows[guide.count]
    cdef Py_ssize_t column = guide.columns[guide.count]
    cdef Py_ssize_t deleted = end_row - row
    cdef Py_ssize_t inserted = end_column - column
    cdef Py_ssize_t pairs = min(deleted, inserted)

    # At first the gap comes before all pairs. Then one pair after another moves in front of it.
    cdef int64_t cost = gap_weight(&guide.gaps, abs(deleted - inserted))
    cdef Py_ssize_t step
    for step in range(pairs):
        cost += cost_of_letters(guide, end_row - step, end_column - step)
    cdef int64_t least_cost = cost
    cdef Py_ssize_t before_the_gap = 0
    for step in range(1, pairs + 1):
        cost += cost_of_letters(guide, row + step, column + step)
        cost -= cost_of_letters(guide, end_row - pairs + step, end_column - pairs + step)
        if cost < least_cost:
            least_cost = cost
            before_the_gap = step

    cdef int64_t without_pairs = gap_weight(&guide.gaps, deleted) + gap_weight(&guide.gaps, inserted)
    if without_pairs < least_cost:
        return without_pairs
    cdef Py_ssize_t after_the_gap = pairs - before_the_gap
    add_pairs(guide, row, column, before_the_gap)
    add_pairs(guide, end_row - after_the_gap, end_column - after_the_gap, after_the_gap)
    return least_cost


cdef void keep_the_best_stretch(Guide guide, Py_ssize_t last_start) noexcept:
    """A local alignment leaves out the ends that do not pay."""
    cdef Py_ssize_t first = 1
    cdef int64_t cost = cost_of_pair(guide, 1)  # of the best stretch that ends with the latest pair
    cdef Py_ssize_t best_first = 1
    cdef Py_ssize_t best_last = 1
    cdef int64_t least_cost = cost
    cdef Py_ssize_t pair
    for pair in range(2, guide.count + 1):
        cost += cost_of_gaps_before(guide, pair)
        if cost > 0 and guide.rows[pair] <= last_start:
            first = pair
            cost = 0
        cost += cost_of_pair(guide, pair)
        if cost < least_cost:
            least_cost = cost
            best_first = first
            best_last = pair
    guide.count = best_last + 1 - best_first
    memmove(guide.rows + 1, guide.rows + best_first, guide.count * sizeof(int32_t))
    memmove(guide.columns + 1, guide.columns + best_first, guide.count * sizeof(int32_t))
