cimport cython
from libc.stdint cimport int64_t, uint64_t

from nearalign.engine.network._count_kernels cimport LIMB_BITS, LIMB_MASK, CountKernels, Plane
from nearalign.engine.network._network cimport Network
from nearalign.engine.runtime._budget cimport MemoryBudget
from nearalign.engine.runtime._sorted cimport count_below

cdef enum:
    SIZE_CLASSES = 256


# The number of paths from one node to the sink, by excess. Each count has a place, from 0 up to `width`.
cdef struct Table:
    Py_ssize_t users  # a node with a single arc shares its target's table
    Py_ssize_t width
    Py_ssize_t limbs
    Py_ssize_t size_class
    uint64_t bits  # the bitwise OR of its words, or in a sparse table of its top plane; no word is larger
    Plane *planes  # one for each limb; in a spare table, the next spare
    int64_t *excesses  # by place, ascending; NULL in a dense table, where place and excess are the same

    # Only the tables of `_rounded` have these.
    double weight
    int64_t exponent
    int64_t additions


cdef class TableMaker:
    cdef MemoryBudget budget
    cdef const CountKernels *kernels
    cdef bint dense
    cdef size_t live_bytes

    cdef void *spare[SIZE_CLASSES]  # linked lists of dropped tables
    cdef size_t spare_bytes, most_spare_bytes

    cdef Py_ssize_t *plane_starts  # of the next dense table
    cdef Py_ssize_t most_planes

    @cython.final
    cdef Table *take(self, size_t size) except NULL nogil

    @cython.final
    cdef void drop(self, Table *table) noexcept nogil

    cdef void release_spares(self) noexcept nogil
    cdef Table *of_sink(self) except NULL nogil
    cdef Table *sum_of_targets(self, Network network, Table **tables, Py_ssize_t node) except NULL nogil
    cdef dict counts_in(self, const Table *table)


cpdef bint suits_dense_tables(Network network) except -1


cdef inline int64_t excess_at(const Table *table, Py_ssize_t place) noexcept nogil:
    return place if table.excesses == NULL else table.excesses[place]


cdef inline uint64_t word_at(const Table *table, Py_ssize_t limb, Py_ssize_t place) noexcept nogil:
    if limb < table.limbs and place >= table.planes[limb].start:
        return table.planes[limb].words[place]
    return 0


cdef inline Py_ssize_t places_within(const Table *table, int64_t excess) noexcept nogil:
    """Return how many of the table's places hold this excess or less."""
    if table.excesses == NULL:
        return min(table.width, excess + 1)
    return count_below(table.excesses, table.width, <int64_t>(excess + 1))


cdef inline Py_ssize_t place_of_excess(const Table *table, int64_t excess) noexcept nogil:
    """Return the place of the paths with exactly this excess, or -1 if there are none."""
    cdef Py_ssize_t place = places_within(table, excess) - 1
    cdef Py_ssize_t limb
    if excess_at(table, place) == excess:
        for limb in range(table.limbs):
            if word_at(table, limb, place) != 0:
                return place
    return -1


cdef inline void read_count(uint64_t *number, Py_ssize_t limbs, const Table *table, Py_ssize_t place) noexcept nogil:
    """One of a table's counts, with every carry done. `limbs` must be more than the table's."""
    cdef uint64_t carry = 0
    cdef Py_ssize_t limb
    for limb in range(limbs):
        carry += word_at(table, limb, place)
        number[limb] = carry & LIMB_MASK
        carry >>= LIMB_BITS
