"""This module has the tables of `_table` in floating point, so that a count takes one word, however large it is.

Counts grow far too steeply with the excess for a double. So a table is tilted, and has an exponent of its own:

    stored(x, excess) = paths(x, excess) * 2^(-tilt * excess) / 2^exponent(x)

The exponent keeps the table's weight, which is the sum of all that it could store, between 1 and 2^64. Entries at
either end that are negligible beside that are dropped. Nothing is ever subtracted, so each rounding adds at most 2^-53
to the relative error, and a table knows through how many additions its entries have gone. A product is rounded only
for an arc with slack, since any other factor is a power of two.
"""

cimport cython
from libc.math cimport exp2, floor, frexp, ilogb, ldexp, llround
from libc.stdint cimport INT64_MIN, uint64_t

from nearalign.engine.network._count_kernels cimport PLANE_PADDING, CountTerm, Plane
from nearalign.engine.network._network cimport Network, slack_of, spare_excess
from nearalign.engine.runtime._budget cimport CACHE_LINE, MemoryBudget, on_cache_line, round_down

cdef enum:
    TERMS_AT_ONCE = 32
    BITS_OF_A_DOUBLE = 53
    BITS_OF_A_TILT = 24  # so that its product with an excess is exact
    LOWEST_POWER = -1100  # of two; anything less is 0

cdef double HEAVIEST = 2.0 ** 64
cdef double NEGLIGIBLE = 2.0 ** -700
# Together, the entries that are dropped or that underflow weigh less than the source does, divided by 2 to this power.
BITS_OF_THE_RANGE = 620


@cython.final
@cython.no_gc_clear
cdef class RoundedMaker(TableMaker):
    def __init__(self, MemoryBudget budget not None, double tilt, size_t most_spare_bytes):
        """The `tilt` is in bits for each unit of excess."""
        TableMaker.__init__(self, budget, True, most_spare_bytes)
        cdef int power
        cdef double fraction = frexp(tilt, &power)
        self.tilt = ldexp(floor(ldexp(fraction, BITS_OF_A_TILT)), power - BITS_OF_A_TILT)
        cdef Py_ssize_t slack
        for slack in range(KNOWN_SLACKS):
            self.factors[slack] = exp2(-self.tilt * slack)
        for power in range(-KNOWN_POWERS, KNOWN_POWERS):
            self.powers_of_two[KNOWN_POWERS + power] = ldexp(1, power)

    cdef Table *of_sink(self) except NULL nogil:
        cdef Table *table = new_table(self, start=0, width=1)
        self.kernels.sum_counts(table.planes, 1, 1, NULL, 0)  # a sum of nothing writes zeros
        values_of(table)[0] = 1
        table.weight = 1
        table.exponent = 0
        table.additions = 0
        return table

    cdef Table *sum_of_targets(self, Network network, Table **tables, Py_ssize_t node) except NULL nogil:
        cdef Py_ssize_t first_arc = network.first_arc[node]
        cdef Py_ssize_t end_arc = network.first_arc[node + 1]
        cdef Py_ssize_t most_width = spare_excess(network, node) + 1
        cdef Py_ssize_t start = most_width - 1
        cdef Py_ssize_t width = 1
        cdef int64_t exponent = INT64_MIN
        cdef int64_t additions = 0
        cdef Py_ssize_t arc
        cdef int64_t slack
        cdef const Table *target
        for arc in range(first_arc, end_arc):
            target = tables[network.target[arc]]
            slack = slack_of(network, arc)
            start = min(start, target.planes.start + slack)
            width = max(width, target.width + slack)
            exponent = max(exponent, target.exponent - <int64_t>(self.tilt * slack))
            additions = max(additions, target.additions)

        cdef double weight = 0
        for arc in range(first_arc, end_arc):
            target = tables[network.target[arc]]
            weight += target.weight * factor_of(self, slack_of(network, arc), target.exponent - exponent)
        cdef int carried_bits
        if not 1 <= weight < HEAVIEST:
            carried_bits = ilogb(weight) - ilogb(HEAVIEST) // 2
            weight = ldexp(weight, -carried_bits)
            exponent += carried_bits

        cdef Table *table = new_table(self, round_down(start, PLANE_PADDING), min(width, most_width))
        table.weight = weight
        table.exponent = exponent
        table.additions = additions + (end_arc - first_arc - 1)
        add_targets(self, table, network, tables, node)
        drop_negligible_ends(table)
        return table

    cdef dict counts_in(self, const Table *table):
        cdef const double *values = values_of(table)
        cdef Py_ssize_t excess
        return {
            excess: whole_number(values[excess], table.exponent, self.tilt * excess)
            for excess in range(table.planes.start, table.width)
            if values[excess] > 0
        }

    cdef object through(self, const Table *before, const Table *after, int64_t spare):
        """Add up the products of the two tables' counts, as far as their excesses are `spare` or less together."""
        cdef const double *values_before = values_of(before)
        cdef const double *values_after = values_of(after)
        cdef double running_total = 0  # of `after`, tilted as the latest excess is
        cdef double total = 0
        cdef Py_ssize_t excess
        for excess in range(after.planes.start, spare - before.planes.start + 1):
            running_total *= self.factors[1]
            if excess < after.width:
                running_total += values_after[excess]
            if spare - excess < before.width:
                total += running_total * values_before[spare - excess]
        return whole_number(total, before.exponent + after.exponent, self.tilt * spare)


cdef inline double *values_of(const Table *table) noexcept nogil:
    """They are by excess."""
    return <double *>table.planes.words


cdef inline Table *new_table(RoundedMaker maker, Py_ssize_t start, Py_ssize_t width) except NULL nogil:
    """One block holds the table, its one plane, and its values with their padding."""
    cdef Py_ssize_t words = round_down(width - 1, PLANE_PADDING) + 3 * PLANE_PADDING - start
    cdef Table *table = maker.take(sizeof(Table) + sizeof(Plane) + CACHE_LINE + words * sizeof(double))
    table.width = width
    table.limbs = 1
    table.excesses = NULL
    table.planes[0] = Plane(words=<uint64_t *>on_cache_line(table.planes + 1) + PLANE_PADDING - start, start=start)
    return table


cdef inline double factor_of(RoundedMaker maker, int64_t slack, int64_t power) noexcept nogil:
    """Return 2^(power - tilt * slack). The whole powers of two are split off, since those need no rounding."""
    if slack < KNOWN_SLACKS and maker.factors[slack] > NEGLIGIBLE and -KNOWN_POWERS <= power < KNOWN_POWERS:
        return maker.factors[slack] * maker.powers_of_two[KNOWN_POWERS + power]
    cdef double whole_bits = floor(maker.tilt * slack)
    return ldexp(exp2(whole_bits - maker.tilt * slack), <int>max(<double>LOWEST_POWER, power - whole_bits))


cdef inline void add_targets(
    RoundedMaker maker, Table *table, Network network, Table **tables, Py_ssize_t node
) noexcept nogil:
    cdef CountTerm terms[TERMS_AT_ONCE]
    cdef double factors[TERMS_AT_ONCE]
    cdef int count = 0
    cdef Py_ssize_t arc
    cdef const Table *target
    for arc in range(network.first_arc[node], network.first_arc[node + 1]):
        if count == TERMS_AT_ONCE:
            maker.kernels.sum_rounded(table.planes, table.width, terms, factors, count)
            # The sum so far is the first term of the next.
            terms[0] = CountTerm(planes=table.planes, limbs=1, width=table.width, shift=0)
            factors[0] = 1
            count = 1
        target = tables[network.target[arc]]
        terms[count] = CountTerm(planes=target.planes, limbs=1, width=target.width, shift=slack_of(network, arc))
        factors[count] = factor_of(maker, slack_of(network, arc), target.exponent - table.exponent)
        count += 1
    maker.kernels.sum_rounded(table.planes, table.width, terms, factors, count)


cdef inline void drop_negligible_ends(Table *table) noexcept nogil:
    """They would soon be so small that the processor slows down. A table keeps at least one entry."""
    cdef const double *values = values_of(table)
    cdef Py_ssize_t start = table.planes.start
    while table.width > start + 1 and values[table.width - 1] < NEGLIGIBLE:
        table.width -= 1
    while start + 1 < table.width and values[start] < NEGLIGIBLE:
        start += 1
    table.planes.start = start


cdef object whole_number(double value, int64_t exponent, double bits):
    """Return the whole number that is nearest to value * 2^(exponent + bits)."""
    cdef int power
    cdef double fraction = frexp(value * exp2(bits - floor(bits)), &power)
    exponent += power + <int64_t>floor(bits)
    if exponent <= BITS_OF_A_DOUBLE:
        return llround(ldexp(fraction, <int>max(exponent, LOWEST_POWER)))
    digits = <object><int64_t>ldexp(fraction, BITS_OF_A_DOUBLE)
    return digits << (exponent - BITS_OF_A_DOUBLE)
