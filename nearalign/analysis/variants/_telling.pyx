"""This kernel counts the reads that would have shown a variant if they had it. depth.py says why it counts as it does.

A read is tried from each side. From the left, it keeps its start and its length, and must then reach over the variant's
own letters and both flanks. From the right, it keeps its end.

    reference      ==========[ the stretch ]==========
    with variant   ==========[ alt ]==========
    from the left      |flank[ alt ]flank|             a read must hold all this, and have no N in [ ] or beside it
"""

cimport cython
from cpython cimport array
from libc.stdint cimport int64_t

from array import array as new_array

from nearalign.engine.runtime._sorted cimport count_below


# It is a part of the span of some reads, in which they have no N.
cdef struct Part:
    int64_t start
    int64_t end
    int64_t span_start
    int64_t span_end
    int64_t least_flank_before  # at a clipped end, no variant is believed with less
    int64_t least_flank_after
    int64_t has_a_shared_start  # many reads start there, as at a primer
    int64_t has_a_shared_end
    int64_t reads


# The fields of depth.Question.
cdef struct Question:
    int64_t start
    int64_t end
    int64_t shift
    int64_t least_before
    int64_t most_before
    int64_t least_after
    int64_t most_after
    int64_t flank_before
    int64_t flank_after
    int64_t clear_letters
    int64_t clear_before
    int64_t clear_after


cdef enum:
    # The reads are counted by which of their ends they share with those that have the variant.
    NEITHER = 0
    THE_START = 1
    THE_END = 2
    BOTH = 3


@cython.final
cdef class Telling:
    cdef array.array fields
    cdef const Part *parts  # in the order of their starts
    cdef Py_ssize_t part_count
    cdef array.array furthest_ends  # of the parts up to each
    cdef int64_t circle

    def __init__(self, list parts not None, circle):
        """Each part is a tuple with the fields of a Part. `circle` is the length of a circular reference, or None."""
        self.fields = new_array("q")
        self.furthest_ends = new_array("q")
        furthest = 0
        for part in sorted(parts):
            self.fields.extend(part)
            furthest = max(furthest, part[1])
            self.furthest_ends.append(furthest)
        self.parts = <const Part *>self.fields.data.as_longlongs
        self.part_count = len(parts)
        self.circle = circle or 0

    def count(self, asked):
        """Return the reads that can tell from the left, and from the right. Each is a list, by their shared ends."""
        cdef Question question = asked._asdict()
        cdef int64_t from_the_left[4]
        cdef int64_t from_the_right[4]
        from_the_left[:] = [0, 0, 0, 0]
        from_the_right[:] = [0, 0, 0, 0]
        # A read that has crossed the join of a circle meets the same letters one turn later.
        turns = [-self.circle, 0, self.circle] if self.circle else [0]
        for turn in turns:
            self.count_from_the_left(moved(question, turn), from_the_left)
            self.count_from_the_right(moved(question, turn), from_the_right)
        return from_the_left, from_the_right

    cdef void count_from_the_left(self, Question question, int64_t *counts) noexcept:
        cdef const Part *part
        cdef int64_t last_clear, reach
        cdef bint is_whole
        cdef int shared
        cdef Py_ssize_t index
        for index in range(self.first_that_reaches(question.start - 1), self.part_count):
            part = self.parts + index
            if part.start > question.start - question.clear_before:
                break
            last_clear = min(part.span_end, question.start + question.clear_letters - 1 + question.clear_after)
            if part.end < last_clear or not has_the_flank_before(part, &question, 0):
                continue
            shared = shared_ends(part, &question)
            # A read of a whole amplicon grows with an insertion, and so loses nothing to it.
            is_whole = shared & THE_START and part.has_a_shared_end
            reach = 0 if is_whole and part.span_end - question.end >= question.least_after else question.shift
            if has_the_flank_after(part, &question, reach):
                counts[shared] += part.reads

    cdef void count_from_the_right(self, Question question, int64_t *counts) noexcept:
        cdef const Part *part
        cdef int64_t first_clear, reach
        cdef bint is_clear, is_whole
        cdef int shared
        cdef Py_ssize_t index
        for index in range(self.first_that_reaches(question.end + question.clear_after), self.part_count):
            part = self.parts + index
            if part.start > question.end + 1:
                break
            first_clear = max(part.span_start, question.end - question.clear_letters + 1 - question.clear_before)
            is_clear = part.start <= first_clear and part.end >= question.end + question.clear_after
            if not is_clear or not has_the_flank_after(part, &question, 0):
                continue
            shared = shared_ends(part, &question)
            is_whole = shared & THE_END and part.has_a_shared_start
            reach = 0 if is_whole and question.start - part.span_start >= question.least_before else question.shift
            if has_the_flank_before(part, &question, reach):
                counts[shared] += part.reads

    cdef inline Py_ssize_t first_that_reaches(self, int64_t position) noexcept:
        return count_below[int64_t](<const int64_t *>self.furthest_ends.data.as_longlongs, self.part_count, position)


cdef inline Question moved(Question question, int64_t letters) noexcept:
    question.start += letters
    question.end += letters
    return question


cdef inline bint has_the_flank_before(const Part *part, const Question *question, int64_t used_up) noexcept:
    """An insertion uses up some of the read's letters, and a deletion gives it some."""
    return question.start - part.span_start - used_up >= max(question.flank_before, part.least_flank_before)


cdef inline bint has_the_flank_after(const Part *part, const Question *question, int64_t used_up) noexcept:
    return part.span_end - question.end - used_up >= max(question.flank_after, part.least_flank_after)


cdef inline int shared_ends(const Part *part, const Question *question) noexcept:
    cdef int shared = NEITHER
    if part.has_a_shared_start and question.least_before <= question.start - part.span_start <= question.most_before:
        shared |= THE_START
    if part.has_a_shared_end and question.least_after <= part.span_end - question.end <= question.most_after:
        shared |= THE_END
    return shared
