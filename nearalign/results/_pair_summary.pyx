"""All that the everyday questions need to know of a small pair. Costs are in the engine's units."""

cimport cython

from nearalign.results.evidence import Evidence


@cython.final
@cython.no_gc
cdef class Summary:
    @property
    def evidence(self):
        """That of rank 1."""
        cdef Measures measures = self.measures
        return Evidence(self.evalue, measures.matches, measures.pairs, measures.columns, self.length_a, self.length_b)

    def count_within(self, max_excess):
        """The number of alignments with this excess or less."""
        count = 0
        for excess, alignments in self.counts.items():
            if excess <= max_excess:
                count += alignments
        return count
