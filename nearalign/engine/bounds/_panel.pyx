"""A Panel bounds the cost of a read against many references at once, from one index of all their k-mers.

The read is cut into k-mers that do not overlap. As in `_kmer_bound`, each one that a reference lacks adds a loss. Most
references lack them all, so those share one bound, and the time hardly grows with their number.
"""

cimport cython

from nearalign.engine.bounds._kmer_bound cimport least_cost_with
from nearalign.engine.bounds._kmer_index cimport NOWHERE
from nearalign.engine.bounds._kmers cimport Kmer, add_letter, new_kmer
from nearalign.engine.runtime._sorted cimport count_below

cdef enum:
    LETTERS_ACROSS_THE_JOIN = 16  # more than any k-mer has


@cython.no_gc_clear
cdef class Panel:
    def __init__(self, MemoryBudget budget not None, list references not None, costs, ends, bint is_circular):
        """The k-mers across two references are indexed too, which can only lower a bound."""
        if is_circular:
            references = [codes + codes[:LETTERS_ACROSS_THE_JOIN] for codes in references]
        self.budget = budget
        self.kmers = KmerBound(budget, b"".join(references), costs, ends)
        self.count = len(references)
        self.ends = <int32_t *>budget.allocate(self.count * sizeof(int32_t))
        cdef Py_ssize_t letters = 0
        cdef Py_ssize_t number
        for number in range(self.count):
            letters += len(references[number])
            self.ends[number] = <int32_t>letters

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.ends)

    cpdef PanelBounds bounds_of(self, bytes b):
        cdef const unsigned char *codes = b
        cdef Kmer kmer = new_kmer(self.kmers.index.k)
        cdef int64_t least_of_the_letters = 0
        cdef Py_ssize_t kmers = 0
        cdef dict present = {}  # how many of them each reference has
        cdef Py_ssize_t letter, end, reference, previous
        for letter in range(len(b)):
            least_of_the_letters += self.kmers.losses.least_of_a_letter[codes[letter]]
            if not add_letter(&kmer, codes[letter]):
                continue
            kmer.missing = kmer.k
            kmers += 1
            previous = -1
            end = self.kmers.index.last_end[kmer.bases]
            while end != NOWHERE:
                reference = count_below(self.ends, self.count, <int32_t>end)
                if reference != previous:
                    present[reference] = present.get(reference, 0) + 1
                previous = reference
                end = self.kmers.index.earlier_end[end]

        cdef PanelBounds bounds = PanelBounds.__new__(PanelBounds)
        bounds.count = self.count
        bounds.of_the_others = least_cost_with(&self.kmers.losses, least_of_the_letters, kmers)
        bounds.by_reference = {}
        for number, found in present.items():
            bounds.by_reference[number] = least_cost_with(&self.kmers.losses, least_of_the_letters, kmers - found)
        return bounds


cdef class PanelBounds:
    """It has a lower bound on the cost of one b against each reference."""

    cpdef object lowest(self):
        return min(self.by_reference.values(), default=self.of_the_others)

    cpdef list references_between(self, above, up_to):
        """Return the numbers of those whose bound is above one cost, and at most another. Either may be None."""
        cdef bint has_the_others = is_between(self.of_the_others, above, up_to)
        cdef list numbers = []
        for number in range(self.count) if has_the_others else sorted(self.by_reference):
            if is_between(self.by_reference.get(number, self.of_the_others), above, up_to):
                numbers.append(number)
        return numbers


cdef inline bint is_between(cost, above, up_to) except -1:
    return (above is None or cost > above) and (up_to is None or cost <= up_to)
