from libc.stdint cimport int64_t

from nearalign.engine.network._table cimport Table, TableMaker

cdef enum:
    KNOWN_SLACKS = 512
    KNOWN_POWERS = 256


cdef class RoundedMaker(TableMaker):
    cdef double tilt
    cdef double factors[KNOWN_SLACKS]  # 2^(-tilt * slack)
    cdef double powers_of_two[2 * KNOWN_POWERS]

    cdef object through(self, const Table *before, const Table *after, int64_t spare)
