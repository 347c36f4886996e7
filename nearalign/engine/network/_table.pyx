"""This is one step of the counting recurrence: a node's table is the sum of its targets' tables, each shifted by its
slack.

    paths(x, excess) = sum over the arcs from x to y of paths(y, excess - slack of the arc)

    excess                   0  1  2  3
    target y, slack 0        1  2  0  5
    target z, slack 2              1  3
    node x                   1  2  1  8

A dense table has a place for every excess, and is added with vector instructions. Counts grow with the excess, so each
limb is kept only from the place at which it is first needed. A sparse table has a place only for each excess that
occurs, which keeps a finely divided scale cheap.
"""

cimport cython
from libc.stdint cimport UINT64_MAX
from libc.string cimport memcpy, memset

from nearalign.engine.network._count_kernels cimport PLANE_PADDING, CountTerm, count_kernels
from nearalign.engine.network._limbs cimport to_int
from nearalign.engine.network._network cimport slack_of, spare_excess
from nearalign.engine.runtime._budget cimport CACHE_LINE, on_cache_line, round_down


cdef extern from * nogil:
    int count_leading_zeros "__builtin_clzll"(unsigned long long)


cdef enum:
    ALWAYS_DENSE_EXCESS = 128
    MOST_DENSE_SLACK = 1 << 16
    MOST_TERMS = 64
    FULL_BITS = 62  # four words with no more bits than this can be added


cpdef bint suits_dense_tables(Network network) except -1:
    """Dense tables pay when the slacks fill an eighth of their own range, because their sums then fill much of it."""
    if network.max_excess <= ALWAYS_DENSE_EXCESS:
        return True
    cdef Py_ssize_t arc
    cdef int64_t largest = 0
    for arc in range(network.arc_count):
        largest = max(largest, slack_of(network, arc))
    if largest > MOST_DENSE_SLACK:
        return False
    cdef bytearray seen = bytearray(largest + 1)
    cdef char *is_seen = seen
    for arc in range(network.arc_count):
        is_seen[slack_of(network, arc)] = True
    return 8 * seen.count(1) >= largest


# ---- Memory for tables


cdef inline size_t bytes_of_class(Py_ssize_t size_class) noexcept nogil:
    """There are four classes to each doubling: 64, 80, 96, 112, 128, 160 and so on."""
    cdef Py_ssize_t doublings = size_class // 4
    cdef size_t quarters = 4 + size_class % 4
    return quarters << (doublings + 4)


cdef inline Py_ssize_t class_for_bytes(size_t size) noexcept nogil:
    """Return the smallest class that holds so many bytes."""
    cdef Py_ssize_t doublings = count_leading_zeros(64) - count_leading_zeros((size - 1) | 64)
    cdef Py_ssize_t quarters = ((size - 1) >> (doublings + 4)) + 1
    return 4 * doublings + max(quarters - 4, 0)


@cython.no_gc_clear
cdef class TableMaker:
    """A dropped table is the next of its size to be used, while it is still in the processor's cache."""

    def __init__(self, MemoryBudget budget not None, bint dense, size_t most_spare_bytes):
        self.budget = budget
        self.kernels = count_kernels()
        self.dense = dense
        self.most_spare_bytes = most_spare_bytes

    def __dealloc__(self):
        if self.budget is not None:
            self.release_spares()
            self.budget.release(self.plane_starts)

    @cython.final
    cdef Table *take(self, size_t size) except NULL nogil:
        cdef Py_ssize_t size_class = class_for_bytes(size)
        cdef Table *table = <Table *>self.spare[size_class]
        size = bytes_of_class(size_class)
        if table != NULL:
            self.spare[size_class] = table.planes
            self.spare_bytes -= size
        else:
            if self.budget.used + 2 * size > self.budget.limit:
                self.release_spares()
            table = <Table *>self.budget.allocate(size)
        self.live_bytes += size
        table.users = 1
        table.size_class = size_class
        table.planes = <Plane *>(table + 1)
        return table

    @cython.final
    cdef void drop(self, Table *table) noexcept nogil:
        table.users -= 1
        if table.users > 0:
            return
        cdef size_t size = bytes_of_class(table.size_class)
        self.live_bytes -= size
        if self.spare_bytes + size > self.most_spare_bytes:
            self.release_spares()
        table.planes = <Plane *>self.spare[table.size_class]
        self.spare[table.size_class] = table
        self.spare_bytes += size

    cdef void release_spares(self) noexcept nogil:
        cdef Py_ssize_t size_class = 0
        cdef Table *table
        while self.spare_bytes:
            table = <Table *>self.spare[size_class]
            if table == NULL:
                size_class += 1
            else:
                self.spare[size_class] = table.planes
                self.spare_bytes -= bytes_of_class(size_class)
                self.budget.release(table)

    cdef Table *of_sink(self) except NULL nogil:
        """Return the table of one path, of excess 0."""
        cdef int64_t no_excess = 0
        cdef Table *table
        if self.dense:
            reserve_plane_starts(self, limbs=1)
            table = new_dense(self, width=1, limbs=1)
            self.kernels.sum_counts(table.planes, table.limbs, table.width, NULL, 0)  # a sum of nothing writes zeros
        else:
            table = new_sparse(self, &no_excess, width=1, limbs=1)
        table.planes[0].words[0] = 1
        table.bits = 1
        return table

    cdef Table *sum_of_targets(self, Network network, Table **tables, Py_ssize_t node) except NULL nogil:
        if self.dense:
            return dense_sum(self, network, tables, node)
        return sparse_sum(self, network, tables, node)

    cdef dict counts_in(self, const Table *table):
        cdef Py_ssize_t limbs = table.limbs + 1
        cdef uint64_t *number = <uint64_t *>self.budget.allocate(limbs * sizeof(uint64_t))
        cdef Py_ssize_t place
        cdef dict counts = {}
        try:
            for place in range(table.width):
                read_count(number, limbs, table, place)
                count = to_int(number, limbs)
                if count:
                    counts[excess_at(table, place)] = count
        finally:
            self.budget.release(number)
        return counts


# ---- Dense tables


cdef Table *dense_sum(TableMaker maker, Network network, Table **tables, Py_ssize_t node) except NULL nogil:
    """Add as many terms at once as cannot overflow a word, and carry only when the words are nearly full."""
    cdef CountTerm terms[MOST_TERMS]
    cdef int term_count
    cdef uint64_t room_in_a_word
    cdef Py_ssize_t arc = network.first_arc[node]
    cdef Py_ssize_t end = network.first_arc[node + 1]
    cdef const Table *target
    cdef Table *sum_so_far
    cdef Table *total = NULL
    while arc < end:
        term_count = 0
        room_in_a_word = UINT64_MAX
        sum_so_far = total
        if sum_so_far != NULL:
            terms[0] = term_of(sum_so_far, shift=0)
            term_count = 1
            room_in_a_word -= sum_so_far.bits
        while arc < end and term_count < MOST_TERMS:
            target = tables[network.target[arc]]
            if target.bits > room_in_a_word:
                break
            terms[term_count] = term_of(target, slack_of(network, arc))
            term_count += 1
            room_in_a_word -= target.bits
            arc += 1
        try:
            total = sum_of_terms(maker, terms, term_count, spare_excess(network, node) + 1)
        finally:
            if sum_so_far != NULL:
                maker.drop(sum_so_far)
        if total.bits >> FULL_BITS:
            total = carried(maker, total)
    return total


cdef inline CountTerm term_of(const Table *table, int64_t shift) noexcept nogil:
    return CountTerm(planes=table.planes, limbs=table.limbs, width=table.width, shift=shift)


cdef inline Table *sum_of_terms(
    TableMaker maker, const CountTerm *terms, int count, Py_ssize_t most_width
) except NULL nogil:
    cdef Py_ssize_t width = 0
    cdef Py_ssize_t limbs = 1
    cdef int index
    for index in range(count):
        width = max(width, terms[index].width + terms[index].shift)
        limbs = max(limbs, terms[index].limbs)
    width = min(width, most_width)

    cdef Py_ssize_t *starts = reserve_plane_starts(maker, limbs)
    cdef Py_ssize_t limb, start
    for limb in range(1, limbs):
        start = width
        for index in range(count):
            if limb < terms[index].limbs:
                start = min(start, terms[index].planes[limb].start + terms[index].shift)
        starts[limb] = start

    cdef Table *table = new_dense(maker, width, limbs)
    table.bits = maker.kernels.sum_counts(table.planes, table.limbs, width, terms, count)
    return table


cdef Table *carried(TableMaker maker, Table *full) except NULL nogil:
    """The same counts in words with room to spare. Unless it can do that in place, it drops the full table."""
    cdef CountTerm term = term_of(full, shift=0)
    cdef Table *table
    try:
        maker.kernels.find_starts(reserve_plane_starts(maker, full.limbs + 1), &term)
        if move_starts_up(full, maker.plane_starts):
            full.bits = maker.kernels.carry_counts(full.planes, full.limbs, &term)
            full.users += 1  # since it is dropped below
            return full
        table = new_dense(maker, full.width, full.limbs + 1)
        table.bits = maker.kernels.carry_counts(table.planes, table.limbs, &term)
    finally:
        maker.drop(full)
    return table


cdef inline bint move_starts_up(Table *table, const Py_ssize_t *starts) noexcept nogil:
    """Move them only if the table's planes have room for every limb from its new start on.

    Returns whether they have.
    """
    if starts[table.limbs] < table.width:
        return False
    cdef Py_ssize_t limb
    for limb in range(1, table.limbs):
        if not table.planes[limb].start <= starts[limb] < table.width:
            return False
    for limb in range(1, table.limbs):
        table.planes[limb].start = round_down(starts[limb], PLANE_PADDING)
    return True


cdef inline Py_ssize_t *reserve_plane_starts(TableMaker maker, Py_ssize_t limbs) except NULL nogil:
    """Make room to say from which place each limb of the next table is needed. The first is needed from place 0."""
    if limbs > maker.most_planes:
        maker.plane_starts = <Py_ssize_t *>maker.budget.resize(maker.plane_starts, 2 * limbs * sizeof(Py_ssize_t))
        maker.most_planes = 2 * limbs
    maker.plane_starts[0] = 0
    return maker.plane_starts


cdef inline Table *new_dense(TableMaker maker, Py_ssize_t width, Py_ssize_t limbs) except NULL nogil:
    """One block holds the table, its planes and their words. A limb that starts past the width is left out."""
    cdef Py_ssize_t *starts = maker.plane_starts
    while starts[limbs - 1] >= width:
        limbs -= 1

    # The padding after one plane is also the padding before the next.
    cdef Py_ssize_t padded_end = round_down(width - 1, PLANE_PADDING) + 2 * PLANE_PADDING
    cdef Py_ssize_t words = PLANE_PADDING
    cdef Py_ssize_t limb
    for limb in range(limbs):
        starts[limb] = round_down(min(starts[limb], width - 1), PLANE_PADDING)
        words += padded_end - starts[limb]

    cdef Table *table = maker.take(sizeof(Table) + limbs * sizeof(Plane) + CACHE_LINE + words * sizeof(uint64_t))
    table.width = width
    table.limbs = limbs
    table.excesses = NULL
    cdef uint64_t *unused = <uint64_t *>on_cache_line(table.planes + limbs) + PLANE_PADDING
    for limb in range(limbs):
        table.planes[limb] = Plane(words=unused - starts[limb], start=starts[limb])
        unused += padded_end - starts[limb]
    return table


# ---- Sparse tables


cdef struct Excesses:
    int64_t *values  # ascending
    Py_ssize_t count


cdef Table *sparse_sum(TableMaker maker, Network network, Table **tables, Py_ssize_t node) except NULL nogil:
    cdef Table *table = empty_sparse_sum(maker, network, tables, node)
    cdef const Table *target
    cdef Py_ssize_t arc
    cdef int64_t slack
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        target = tables[network.target[arc]]
        slack = slack_of(network, arc)
        add_sparse(table, target, places_within(target, spare_excess(network, node) - slack), slack)
    table.bits = bits_of_top_plane(table)
    while table.bits == 0:
        table.limbs -= 1
        table.bits = bits_of_top_plane(table)
    return table


cdef Table *empty_sparse_sum(TableMaker maker, Network network, Table **tables, Py_ssize_t node) except NULL nogil:
    """Return a table of zeros, with a place for each excess that the sum will have."""
    cdef int64_t spare = spare_excess(network, node)
    cdef Py_ssize_t arc
    cdef Py_ssize_t most_places = 0
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        most_places += places_within(tables[network.target[arc]], spare - slack_of(network, arc))
    most_places = min(most_places, spare + 1)

    # Each merge reads one half of the scratch, and writes the other.
    cdef int64_t *scratch = <int64_t *>maker.budget.allocate(2 * most_places * sizeof(int64_t))
    cdef Excesses so_far = Excesses(scratch, 0)
    cdef Excesses more
    cdef int64_t *other_half
    cdef const Table *target
    try:
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            target = tables[network.target[arc]]
            more = Excesses(target.excesses, places_within(target, spare - slack_of(network, arc)))
            other_half = scratch + most_places if so_far.values == scratch else scratch
            so_far = merged(other_half, so_far, more, slack_of(network, arc))
        return new_sparse(maker, so_far.values, so_far.count, limbs_for_sum(network, tables, node))
    finally:
        maker.budget.release(scratch)


cdef Table *new_sparse(TableMaker maker, const int64_t *excesses, Py_ssize_t width, Py_ssize_t limbs) except NULL nogil:
    """One block holds the table, its planes, its excesses and its words, which are all 0."""
    cdef Table *table = maker.take(sizeof(Table) + limbs * sizeof(Plane) + (limbs + 1) * width * sizeof(uint64_t))
    table.width = width
    table.limbs = limbs
    table.excesses = <int64_t *>(table.planes + limbs)
    memcpy(table.excesses, excesses, width * sizeof(int64_t))
    cdef uint64_t *words = <uint64_t *>(table.excesses + width)
    memset(words, 0, limbs * width * sizeof(uint64_t))
    cdef Py_ssize_t limb
    for limb in range(limbs):
        table.planes[limb] = Plane(words=words + limb * width, start=0)
    return table


cdef inline Excesses merged(int64_t *result, Excesses first, Excesses second, int64_t shift) noexcept nogil:
    """Return the union of two ascending lists, the second one shifted."""
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t in_first = 0
    cdef Py_ssize_t in_second = 0
    cdef int64_t left, right
    while in_first < first.count and in_second < second.count:
        left = first.values[in_first]
        right = second.values[in_second] + shift
        result[count] = min(left, right)
        count += 1
        # Whichever was taken moves on. A branch here could not be predicted.
        in_first += left <= right
        in_second += right <= left
    memcpy(result + count, first.values + in_first, (first.count - in_first) * sizeof(int64_t))
    count += first.count - in_first
    while in_second < second.count:
        result[count] = second.values[in_second] + shift
        count += 1
        in_second += 1
    return Excesses(result, count)


cdef inline Py_ssize_t limbs_for_sum(Network network, Table **tables, Py_ssize_t node) noexcept nogil:
    """Return the most limbs of any target, and one more if the top limb could overflow."""
    cdef Py_ssize_t limbs = 0
    cdef uint64_t most_in_top_limb = 0
    cdef const Table *target
    cdef Py_ssize_t arc
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        target = tables[network.target[arc]]
        if target.limbs > limbs:
            limbs = target.limbs
            most_in_top_limb = 0
        if target.limbs == limbs:
            most_in_top_limb = min(most_in_top_limb + target.bits, LIMB_MASK)
    # Each term can also carry up to 2 into the top limb.
    most_in_top_limb += 2 * <uint64_t>(network.first_arc[node + 1] - network.first_arc[node])
    return limbs + 1 if most_in_top_limb >= LIMB_MASK else limbs


cdef inline void add_sparse(Table *table, const Table *term, Py_ssize_t places, int64_t shift) noexcept nogil:
    """Add the first `places` counts of a term."""
    cdef Py_ssize_t place_in_term, limb
    cdef Py_ssize_t place = 0
    cdef uint64_t carry
    for place_in_term in range(places):
        while table.excesses[place] < term.excesses[place_in_term] + shift:
            place += 1
        carry = 0
        for limb in range(table.limbs):
            carry += table.planes[limb].words[place]
            if limb < term.limbs:
                carry += term.planes[limb].words[place_in_term]
            table.planes[limb].words[place] = carry & LIMB_MASK
            carry >>= LIMB_BITS


cdef inline uint64_t bits_of_top_plane(const Table *table) noexcept nogil:
    cdef const uint64_t *words = table.planes[table.limbs - 1].words
    cdef uint64_t bits = 0
    cdef Py_ssize_t place
    for place in range(table.width):
        bits |= words[place]
    return bits
