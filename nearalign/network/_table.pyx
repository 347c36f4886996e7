"""One node's table of counts, made by adding its targets' tables, each shifted by its arc's slack.

Dense tables have a place for every excess and add by vector. Sparse tables have a place only for each excess that
occurs, which keeps a finely divided scale cheap.
"""

from libc.string cimport memcpy, memset

from nearalign.runtime._meter cimport CACHE_LINE, on_cache_line, round_up
from nearalign.runtime._vector cimport MOST_TERMS, PLANE_PADDING, CountTerm

cdef enum:
    ALWAYS_DENSE_DEPTH = 128
    MOST_DENSE_SLACK = 1 << 16


cdef bint suits_dense_tables(Network network) except -1:
    """Dense tables pay when the slacks fill much of their own range, because their sums then do too."""
    cdef Py_ssize_t arc, distinct = 0
    cdef int64_t largest = 0
    if network.depth <= ALWAYS_DENSE_DEPTH:
        return True
    for arc in range(network.arc_count):
        largest = max(largest, network.slack[arc])
    if largest > MOST_DENSE_SLACK:
        return False
    cdef bytearray seen = bytearray(largest + 1)
    cdef char *flags = seen
    for arc in range(network.arc_count):
        distinct += not flags[network.slack[arc]]
        flags[network.slack[arc]] = True
    return distinct * 8 >= largest


cdef Table *new_dense(Meter meter, Py_ssize_t width, Py_ssize_t limbs) except NULL nogil:
    cdef Py_ssize_t stride = round_up(width, PLANE_PADDING) + PLANE_PADDING
    cdef Table *table = <Table *>meter.allocate(
        sizeof(Table) + CACHE_LINE + (limbs * stride + PLANE_PADDING) * sizeof(uint64_t)
    )
    table.users = 1
    table.width = width
    table.limbs = limbs
    table.stride = stride
    table.planes = <uint64_t *>on_cache_line(table + 1) + PLANE_PADDING
    table.excesses = NULL
    return table


cdef Table *new_sparse(Meter meter, const int64_t *excesses, Py_ssize_t width, Py_ssize_t limbs) except NULL nogil:
    cdef Table *table = <Table *>meter.allocate(sizeof(Table) + (limbs + 1) * width * sizeof(uint64_t))
    table.users = 1
    table.width = table.stride = width
    table.limbs = limbs
    table.excesses = <int64_t *>(table + 1)
    table.planes = <uint64_t *>(table.excesses + width)
    memcpy(table.excesses, excesses, width * sizeof(int64_t))
    memset(table.planes, 0, limbs * width * sizeof(uint64_t))
    return table


cdef Table *sink_table(Meter meter, const Kernels *kernels, bint dense) except NULL nogil:
    """One path, of excess 0."""
    cdef int64_t no_excess = 0
    cdef Table *table
    if dense:
        table = new_dense(meter, 1, 1)
        kernels.sum_counts(table.planes, table.stride, 1, 1, NULL, 0)
    else:
        table = new_sparse(meter, &no_excess, 1, 1)
    table.planes[0] = table.top_bits = 1
    return table


cdef inline Py_ssize_t limbs_for_sum(Network network, Table **tables, Py_ssize_t node) noexcept nogil:
    cdef Py_ssize_t arc, limbs = 0
    cdef uint64_t top = 0
    cdef const Table *term
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        term = tables[network.target[arc]]
        if term.limbs > limbs:
            limbs = term.limbs
            top = 0
        if term.limbs == limbs:
            top = min(top + term.top_bits, LIMB_MASK)
    # Each term can also carry up to 2 into the top limb.
    top += 2 * <uint64_t>(network.first_arc[node + 1] - network.first_arc[node])
    return limbs + (top >= LIMB_MASK)


cdef inline uint64_t bits_of_top_plane(const Table *table) noexcept nogil:
    cdef const uint64_t *plane = table.planes + (table.limbs - 1) * table.stride
    cdef uint64_t bits = 0
    cdef Py_ssize_t place
    for place in range(table.width):
        bits |= plane[place]
    return bits


cdef inline void drop_empty_limbs(Table *table) noexcept nogil:
    while table.top_bits == 0:
        table.limbs -= 1
        table.top_bits = bits_of_top_plane(table)


cdef inline CountTerm term_of(const Table *table, int64_t shift) noexcept nogil:
    return CountTerm(planes=table.planes, stride=table.stride, limbs=table.limbs, width=table.width, shift=shift)


cdef Table *dense_sum(Network network, const Kernels *kernels, Table **tables, Py_ssize_t node) except NULL nogil:
    cdef CountTerm terms[MOST_TERMS]
    cdef Py_ssize_t arc, width = 0
    cdef Py_ssize_t first = network.first_arc[node], end = network.first_arc[node + 1]
    cdef int held = 0
    for arc in range(first, end):
        width = max(width, tables[network.target[arc]].width + network.slack[arc])
    width = min(width, network.depth - network.detour[node] + 1)

    cdef Table *table = new_dense(network.meter, width, limbs_for_sum(network, tables, node))
    for arc in range(first, end):
        terms[held] = term_of(tables[network.target[arc]], network.slack[arc])
        held += 1
        if held == MOST_TERMS or arc == end - 1:
            table.top_bits = kernels.sum_counts(table.planes, table.stride, table.limbs, width, terms, held)
            terms[0] = term_of(table, 0)
            held = 1
    drop_empty_limbs(table)
    return table


cdef inline Py_ssize_t merge(
    int64_t *merged, const int64_t *known, Py_ssize_t known_count, const int64_t *more, Py_ssize_t more_count, int64_t shift
) noexcept nogil:
    """The union of two ascending lists, the second one shifted."""
    cdef Py_ssize_t count = 0, in_known = 0, in_more = 0
    cdef int64_t left, right
    while in_known < known_count and in_more < more_count:
        left = known[in_known]
        right = more[in_more] + shift
        merged[count] = min(left, right)
        count += 1
        in_known += left <= right
        in_more += right <= left
    memcpy(merged + count, known + in_known, (known_count - in_known) * sizeof(int64_t))
    count += known_count - in_known
    while in_more < more_count:
        merged[count] = more[in_more] + shift
        count += 1
        in_more += 1
    return count


cdef inline void add_sparse(Table *table, const Table *term, Py_ssize_t places, int64_t shift) noexcept nogil:
    cdef Py_ssize_t source, limb, place = 0
    cdef uint64_t carry
    for source in range(places):
        while table.excesses[place] < term.excesses[source] + shift:
            place += 1
        carry = 0
        for limb in range(table.limbs):
            carry += table.planes[limb * table.stride + place]
            if limb < term.limbs:
                carry += term.planes[limb * term.stride + source]
            table.planes[limb * table.stride + place] = carry & LIMB_MASK
            carry >>= LIMB_BITS


cdef Table *sparse_sum(Network network, Table **tables, Py_ssize_t node) except NULL nogil:
    cdef Py_ssize_t first = network.first_arc[node], end = network.first_arc[node + 1]
    cdef int64_t room = network.depth - network.detour[node]
    cdef Py_ssize_t arc, most = 0, width = 0
    cdef const Table *term
    cdef Table *table
    for arc in range(first, end):
        most += places_within(tables[network.target[arc]], room - network.slack[arc])
    most = min(most, room + 1)

    cdef int64_t *scratch = <int64_t *>network.meter.allocate(2 * most * sizeof(int64_t))
    cdef int64_t *known = scratch
    cdef int64_t *merged = scratch + most
    try:
        for arc in range(first, end):
            term = tables[network.target[arc]]
            width = merge(
                merged, known, width, term.excesses, places_within(term, room - network.slack[arc]), network.slack[arc]
            )
            known, merged = merged, known
        table = new_sparse(network.meter, known, width, limbs_for_sum(network, tables, node))
    finally:
        network.meter.release(scratch)

    for arc in range(first, end):
        term = tables[network.target[arc]]
        add_sparse(table, term, places_within(term, room - network.slack[arc]), network.slack[arc])
    table.top_bits = bits_of_top_plane(table)
    drop_empty_limbs(table)
    return table
