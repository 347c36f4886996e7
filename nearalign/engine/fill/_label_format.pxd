# Labels are stored in 16, 32 or 64 bits. The narrower they are, the more of them one vector instruction handles.

from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t

from nearalign.engine.lattice._labels cimport INFINITY_16, INFINITY_32, INFINITY_64

ctypedef fused StoredLabel:
    int16_t
    int32_t
    int64_t


cdef struct LabelFormat:
    Py_ssize_t size  # in bytes
    int64_t zero  # is added to a 16-bit label when it is stored, so that the whole range is used
    int64_t infinity  # the label that means "no path"
    int64_t ceiling  # labels are exact for the paths that cost less


cdef inline LabelFormat short_format(int64_t lowest, int64_t overrun, bint local) noexcept nogil:
    """Return the format of 16 bits, for paths that cost `lowest` at least.

    The vector kernel's sums may pass a label by `overrun`.
    """
    # Smith-Waterman compares labels with 0, so there they are stored as they are.
    cdef int64_t zero = 0 if local else -INFINITY_16 - lowest
    cdef int64_t infinity = INFINITY_16 - zero
    # Sums stop at infinity, but pairs of negative cost can lower that again, by as much as `lowest`.
    return LabelFormat(size=2, zero=zero, infinity=infinity, ceiling=infinity + lowest - overrun)


cdef inline LabelFormat long_format(int64_t cost_bound) noexcept nogil:
    """32 or 64 bits, to hold every path. No path's cost is as large as `cost_bound`."""
    if cost_bound < INFINITY_32 // 8:
        return LabelFormat(size=4, zero=0, infinity=INFINITY_32, ceiling=INT64_MAX)
    return LabelFormat(size=8, zero=0, infinity=INFINITY_64, ceiling=INT64_MAX)


cdef inline void store(char *line, Py_ssize_t size, Py_ssize_t index, int64_t value) noexcept nogil:
    if size == 2:
        (<int16_t *>line)[index] = <int16_t>value
    elif size == 4:
        (<int32_t *>line)[index] = <int32_t>value
    else:
        (<int64_t *>line)[index] = value


cdef inline void fill_line(char *line, Py_ssize_t size, Py_ssize_t count, int64_t value) noexcept nogil:
    """Each size has a loop of its own, so that the compiler makes vector code for it."""
    cdef Py_ssize_t index
    if size == 2:
        for index in range(count):
            (<int16_t *>line)[index] = <int16_t>value
    elif size == 4:
        for index in range(count):
            (<int32_t *>line)[index] = <int32_t>value
    else:
        for index in range(count):
            (<int64_t *>line)[index] = value


cdef inline int64_t load(const char *line, Py_ssize_t size, Py_ssize_t index) noexcept nogil:
    if size == 2:
        return (<const int16_t *>line)[index]
    if size == 4:
        return (<const int32_t *>line)[index]
    return (<const int64_t *>line)[index]


cdef inline void write_label(const LabelFormat *format, char *line, Py_ssize_t index, int64_t label) noexcept nogil:
    store(line, format.size, index, min(label, format.infinity) + format.zero)


cdef inline int64_t read_label(const LabelFormat *format, const char *line, Py_ssize_t index) noexcept nogil:
    return load(line, format.size, index) - format.zero


cdef inline int64_t least_in_line(const char *line, Py_ssize_t size, Py_ssize_t count) noexcept nogil:
    """It takes 16 bits apart, so that the compiler makes vector code for them."""
    cdef int16_t least_short = (<const int16_t *>line)[0]
    cdef int64_t least = INFINITY_64
    cdef Py_ssize_t index
    if size == 2:
        for index in range(count):
            least_short = min(least_short, (<const int16_t *>line)[index])
        return least_short
    for index in range(count):
        least = min(least, load(line, size, index))
    return least
