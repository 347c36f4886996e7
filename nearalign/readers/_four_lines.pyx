"""This module makes records of dnaio's reads. A large file is read several times, so this step is compiled."""

from cpython.object cimport PyObject_GenericSetAttr

from nearalign.core.records import Record

cdef frozenset NO_POSITIONS = frozenset()


def records_of(reads, str source not None, str default_name not None):
    cdef list records = []
    for read in reads:
        words = (<str>read.name).split(None, 1)
        # This is what a frozen dataclass does, at several times the cost.
        record = Record.__new__(Record)
        PyObject_GenericSetAttr(record, "name", words[0] if words else default_name)
        PyObject_GenericSetAttr(record, "letters", read.sequence)
        PyObject_GenericSetAttr(record, "source", source)
        PyObject_GenericSetAttr(record, "qualities", read.qualities)
        PyObject_GenericSetAttr(record, "problem", None)
        PyObject_GenericSetAttr(record, "is_circular", False)
        PyObject_GenericSetAttr(record, "numbers", ())
        PyObject_GenericSetAttr(record, "unobserved", NO_POSITIONS)
        PyObject_GenericSetAttr(record, "is_a_trace", False)
        PyObject_GenericSetAttr(record, "features", ())
        records.append(record)
    return records
