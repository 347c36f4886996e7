"""This kernel counts the reads that would have shown a variant if they had it. depth.py says why it counts as it does.

A read is tried from each side. From the left, it keeps its start and its length, and must then reach over the variant's
own letters and both flanks. From the right, it keeps its end.

    reference      ==========[ the stretch ]==========
    with variant   ==========[ alt ]==========
    from the left      |flank[ alt ]flank|             a read must hold all this, and have no N in [ ] or beside it
"""

cimport cython
from cpython cimport array
from libc.stdint cimport INT64_MAX, int64_t

from array import array as new_array

from nearalign.engine.runtime._sorted cimport count_below

# Errors near a primer clip a few letters, so the ends of its reads are ragged.
RAGGED_LETTERS = 5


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


# It says what a read needs, to tell whether it has a variant.
cdef struct Question:
    int64_t start
    int64_t end
    int64_t shift
    # The reads with the variant have about so many letters before its stretch, and after it.
    int64_t least_before
    int64_t most_before
    int64_t least_after
    int64_t most_after
    # Any read needs so many.
    int64_t flank_before
    int64_t flank_after
    # Its part must hold so many letters from an edge of the stretch, and so many more on each side of those.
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
cdef class Carriers:
    """It holds what the depth needs to know of the reads that have one variant."""

    cdef readonly int64_t reads
    # Without the variant, these reads might not pass for ones that can tell. All the others would.
    cdef readonly dict unusual  # the reads by their part
    cdef readonly int64_t unusual_reads
    cdef int64_t start, end, shift
    cdef int64_t flank, ample_flank
    cdef int64_t least_before, most_before, least_after, most_after

    def __init__(self, variant, flanks):
        self.start, self.end, ref, alt = variant
        self.shift = len(alt) - len(ref)
        self.flank = flanks.letters_to_show(variant)
        self.ample_flank = max(0, self.shift) + max(self.flank, flanks.letters_at_a_loose_end)
        self.least_before = self.least_after = INT64_MAX
        self.unusual = {}

    def add(self, stretch, span, list parts not None, int64_t reads):
        """`stretch` is the variant's, counted along the span of these reads. Return how many unusual parts are new."""
        cdef Py_ssize_t unusual_before = len(self.unusual)
        cdef int64_t start = stretch.start
        cdef int64_t end = stretch.end
        cdef int64_t before = start - <int64_t>span.start
        cdef int64_t after = <int64_t>span.end - end
        self.reads += reads
        self.least_before = min(self.least_before, before)
        self.most_before = max(self.most_before, before)
        self.least_after = min(self.least_after, after)
        self.most_after = max(self.most_after, after)

        if min(before, after) < self.ample_flank or is_near_an_n(start, end, parts):
            self.unusual_reads += reads
            for each in parts:
                if each.part.start <= end + 1 and each.part.end >= start - 1:
                    self.unusual[each] = self.unusual.get(each, 0) + reads
        return len(self.unusual) - unusual_before

    cdef Question question(self, int64_t clear_letters, int64_t margin) except *:
        """If some read shows the variant with a shorter flank than was reckoned, then others would have too."""
        cdef int64_t ragged = RAGGED_LETTERS
        cdef int64_t flank_before = min(self.flank, self.least_before)
        cdef int64_t flank_after = min(self.flank, self.least_after)
        return Question(
            start=self.start,
            end=self.end,
            shift=self.shift,
            least_before=self.least_before - ragged,
            most_before=self.most_before + ragged,
            least_after=self.least_after - ragged,
            most_after=self.most_after + ragged,
            flank_before=flank_before,
            flank_after=flank_after,
            clear_letters=clear_letters,
            clear_before=min(margin, flank_before),
            clear_after=min(margin, flank_after),
        )


cdef bint is_near_an_n(int64_t start, int64_t end, list parts) except -1:
    for each in parts:
        if each.part.start < start and end < each.part.end:
            return False
    return True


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

    def count(self, Carriers carriers not None, int64_t clear_letters, int64_t margin):
        """Return the reads that can tell from the left, and from the right. Each is a list, by their shared ends."""
        cdef Question question = carriers.question(clear_letters, margin)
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
