from libc.stdint cimport int64_t

from nearalign.engine.bounds._kmer_bound cimport KmerBound
from nearalign.engine.bounds._panel cimport Panel, PanelBounds
from nearalign.engine.fill._filled cimport FilledLattice
from nearalign.engine.lattice._pair_set cimport PairSet
from nearalign.engine.runtime._budget cimport MemoryBudget


cdef class Reference:
    cdef readonly bytes codes
    cdef object claim
    cdef KmerBound kmer_bound
    cdef tuple rules_of_the_bound


cdef class Placer:
    cdef readonly object settings
    cdef readonly MemoryBudget budget
    cdef list spare_labels
    cdef object costs, ends, ties_left
    cdef bytes code_table
    cdef bint picks_the_strand, is_circular, is_for_genes, has_kmers
    cdef tuple rules_of_the_bound
    cdef dict max_excesses  # by best cost
    cdef list references_of_the_panel
    cdef readonly Panel panel

    cpdef list best_placements(self, list references, str letters_b, str strand, scores=*, frame=*, constraints=*)
    cdef int try_each(self, Contest contest, list candidates, scores) except -1
    cdef bint has_a_panel_of(self, list references) except -1
    cdef int try_a_panel(self, Contest contest, list references, list strands) except -1
    cdef list candidates_between(self, above, up_to, list references, list strands, list bounds)
    cpdef object max_excess(self, best_cost)
    cdef bytes codes_of(self, str letters_b, frame)
    cdef int put_the_likeliest_first(self, list candidates, scores) except -1
    cdef int64_t lower_bound(self, Placement placement, bytes codes, PairSet forbidden) except? -1
    cdef KmerBound kmers_of(self, Reference reference, Py_ssize_t b_length)
    cdef bint can_index(self, letters) except -1
    cdef KmerBound new_kmer_bound(self, Reference reference)
    cdef bint fill(self, Placement candidate, scores, worst) except -1
    cdef bint find_cut(self, Placement candidate, scores, worst) except -1
    cdef int find_a_better_cut(self, Placement candidate, scores, first_cost) except -1
    cdef object claim_for_a_second_turn(self, Placement candidate, scores)
    cdef object problem_of(self, Placement placement, scores)


cdef class Placement:
    cdef readonly Placer placer
    cdef Reference reference
    cdef readonly Py_ssize_t reference_index
    cdef readonly bint is_reverse_strand
    cdef bytes codes  # of b, on that strand
    cdef object frame  # the pair's ReadingFrame, or None
    cdef object constraints  # the pair's Constraints, or None
    cdef int64_t lower_bound  # on the cost of its alignments, wherever a circle is cut
    cdef int64_t cost  # of the best of them, once it has been filled
    cdef readonly object cut  # the position of the first letter after it, or None if a is straight
    cdef readonly FilledLattice lattice  # it is kept only while no other candidate costs less
    # For a read on a circle: its optimal alignments at all cuts, on a twice over. It is None if those go round twice.
    cdef readonly object network_of_all_cuts
    cdef object claim_of_the_letters, claim_of_the_costs

    # What the choice has shown of the other strand, if this placement is the best
    cdef int64_t lower_bound_of_other_strand
    cdef readonly object cost_of_other_strand  # None unless that strand may be in the band


cdef class Contest:
    cdef bint has_several  # candidates
    cdef list candidates
    cdef Placement best
    cdef list tied  # with the best, and with a plus strand first
    cdef object worst  # a candidate that costs more than this does not matter; it is None until there is a best


cdef bytes other_strand_of(bytes codes, frame)
