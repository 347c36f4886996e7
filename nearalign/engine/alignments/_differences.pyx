"""This module finds where two sequences differ, whichever path of a network is taken.

    a   A C G T C G G G C C G T G G
    b   A C A T C G - - - - - T G G
        | | x | [-----------] | | |       | and x: anchors        [---]: the site between two anchors

A difference is an anchor of two letters that do not match, or a site whose letters in a and b are not the same. What
lies beyond the outermost anchors is in doubt, and is no difference, unless the two sequences must end together there.
"""

cimport cython
from libc.stdint cimport int32_t

from nearalign.engine.alignments._anchors cimport SOURCE, next_anchor
from nearalign.engine.lattice._nodes cimport LETTER_CODES, column_of, row_of
from nearalign.engine.network._network cimport Network

from nearalign.core.blocks import Block
from nearalign.core.letters import CODE_OF_N

cdef unsigned char N = CODE_OF_N


@cython.final
cdef class Differences:
    """Its blocks are of the letters as they are aligned."""

    cdef readonly object span  # from the first anchor to the last, or None if there is no anchor
    cdef readonly list blocks  # the differences
    cdef readonly list unread  # the runs of pairs in which b has an N

    cdef const unsigned char *a
    cdef const unsigned char *b
    cdef const unsigned char *is_match

    def __init__(self, Network network not None, problem, partners=None):
        """With `partners`, an anchor counts only if its letter of b has the same partner there."""
        cdef bytes a = problem.a
        cdef bytes b = problem.b
        cdef bytes matching = problem.costs.matching
        cdef bytes agreed = partners
        cdef const int32_t *partner_of = NULL
        if agreed is not None:
            partner_of = <const int32_t *><const char *>agreed
        self.a = a
        self.b = b
        self.is_match = matching
        self.blocks = []
        self.unread = []

        cdef bint has_begun = problem.ends.pins_the_start
        cdef bint has_an_anchor = False
        cdef Py_ssize_t start_a = 0, start_b = 0
        cdef Py_ssize_t done_a = 0, done_b = 0
        cdef Py_ssize_t position_a, position_b
        cdef Py_ssize_t anchor = next_anchor(network, SOURCE)
        while anchor != network.node_count - 1:
            position_a = row_of(network.tag[anchor])
            position_b = column_of(network.tag[anchor])
            anchor = next_anchor(network, anchor)
            if partner_of != NULL and partner_of[position_b] != position_a:
                continue
            if has_begun:
                self.compare(done_a, position_a - 1, done_b, position_b - 1)  # the site, if any
            else:
                start_a = position_a - 1
                start_b = position_b - 1
            self.compare(position_a - 1, position_a, position_b - 1, position_b)
            has_begun = has_an_anchor = True
            done_a = position_a
            done_b = position_b

        if not has_an_anchor:
            return
        if problem.ends.pins_the_end:
            self.compare(done_a, len(a), done_b, len(b))
            done_a = len(a)
            done_b = len(b)
        self.span = new_block(start_a, done_a, start_b, done_b)

    cdef inline int compare(
        self, Py_ssize_t start_a, Py_ssize_t end_a, Py_ssize_t start_b, Py_ssize_t end_b
    ) except -1:
        """An N could be any base, so stretches of one length that differ only at an N are no difference."""
        if end_a - start_a != end_b - start_b:
            self.blocks.append(new_block(start_a, end_a, start_b, end_b))
            return 0

        cdef bint differs = False
        cdef unsigned char code_a, code_b
        cdef Py_ssize_t offset
        for offset in range(end_a - start_a):
            code_a = self.a[start_a + offset]
            code_b = self.b[start_b + offset]
            if code_b == N:
                self.add_unread(start_a + offset, start_b + offset)
            elif code_a != code_b and code_a != N and not self.is_match[code_a * LETTER_CODES + code_b]:
                differs = True
        if differs:
            self.blocks.append(new_block(start_a, end_a, start_b, end_b))
        return 0

    cdef int add_unread(self, Py_ssize_t index_a, Py_ssize_t index_b) except -1:
        cdef Py_ssize_t run = 0
        if self.unread and self.unread[len(self.unread) - 1].end_a == index_a:
            run = self.unread.pop().length_a
        self.unread.append(new_block(index_a - run, index_a + 1, index_b - run, index_b + 1))
        return 0


cdef inline object new_block(Py_ssize_t start_a, Py_ssize_t end_a, Py_ssize_t start_b, Py_ssize_t end_b):
    return tuple.__new__(Block, (start_a, end_a, start_b, end_b))  # with no call in Python
