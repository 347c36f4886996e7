r"""This module proves how far a wanted path can go from the guide, in linear time.

    guide    ====x============y======      A detour leaves the guide after its pair x, and returns at its pair y.
                  \__________/             Its loss is what it costs beyond that part of the guide.

If a detour loses more than the largest excess, then no wanted path takes it: the same path along the guide would beat
the optimum. A detour shares no pair with the guide, so it cannot use the k-mers that match only there. It must break
nearly every k-mer of b, as in `_kmer_bound`, while the guide breaks only those with a true difference. This is the idea
of match pruning in A*PA (Groot Koerkamp and Ivanov, 2024). The guide's lead grows along b:

    lead(j) = the loss in the absent k-mers up to letter j - the guide's own loss up to there
    the loss of a detour from x to y  >=  lead(y) - lead(x)

So only short detours can be wanted, and each keeps to the rectangle from x to y. This holds however cheap a long gap
is. The start counts as pair 0, and the end as the pair after the last, for the paths that start or end elsewhere.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from nearalign.engine.bounds._guide cimport Guide, cost_of_gaps_before, cost_of_pair
from nearalign.engine.bounds._kmer_bound cimport KmerBound, Losses, ends_only_at
from nearalign.engine.bounds._kmer_index cimport NOWHERE
from nearalign.engine.bounds._kmers cimport Kmer, add_letter, new_kmer
from nearalign.engine.lattice._strip cimport TIER_ROWS, Strip
from nearalign.engine.runtime._budget cimport MemoryBudget, round_down
from nearalign.engine.runtime._sorted cimport count_below


@cython.final
@cython.no_gc_clear
cdef class Detours:
    cdef MemoryBudget budget
    cdef Guide guide
    cdef readonly Py_ssize_t end  # the number of the pair that stands for the end

    # By pair. Both ascend, so they can be searched.
    cdef int64_t *most_lead  # on leaving the guide at this pair, or an earlier one
    cdef int64_t *least_lead  # on returning to it at this pair, or a later one

    def __init__(self, Guide guide not None, KmerBound kmers not None, Py_ssize_t cut):
        self.budget = guide.budget
        self.guide = guide
        self.end = guide.count + 1
        self.most_lead = <int64_t *>self.budget.allocate(2 * (self.end + 1) * sizeof(int64_t))
        self.least_lead = self.most_lead + self.end + 1
        guide.rows[0] = guide.columns[0] = 0
        guide.rows[self.end] = <int32_t>guide.a_length
        guide.columns[self.end] = <int32_t>guide.b_length
        self.find_leads(kmers, cut)

        cdef Py_ssize_t pair
        for pair in range(1, self.end + 1):
            self.most_lead[pair] = max(self.most_lead[pair], self.most_lead[pair - 1])
        for pair in range(self.end - 1, -1, -1):
            self.least_lead[pair] = min(self.least_lead[pair], self.least_lead[pair + 1])

    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.most_lead)

    cdef void find_leads(self, KmerBound kmers, Py_ssize_t cut) noexcept:
        """A k-mer counts against a detour only if all its letters lie between the two pairs."""
        cdef Guide guide = self.guide
        cdef const Losses *losses = &kmers.losses
        cdef Kmer kmer = new_kmer(kmers.index.k)
        cdef int64_t lead = 0
        cdef Py_ssize_t pairs = 0  # so far
        cdef Py_ssize_t column, partner, end_in_a, pair
        for column in range(1, guide.b_length + 1):
            partner = NOWHERE
            if pairs < guide.count and guide.columns[pairs + 1] == column:
                pairs += 1
                partner = guide.rows[pairs]
                lead -= cost_of_gaps_before(guide, pairs)
                self.least_lead[pairs] = lead
                lead -= cost_of_pair(guide, pairs)
            lead += losses.least_of_a_letter[guide.b[column - 1]]
            if partner != NOWHERE:
                self.most_lead[pairs] = lead

            if not add_letter(&kmer, guide.b[column - 1]):
                continue
            end_in_a = kmers.index.last_end[kmer.bases]
            if end_in_a == NOWHERE or ends_only_at(kmers.index, end_in_a, partner, cut):
                kmer.missing = kmer.k  # the next must not overlap it
                lead += losses.of_a_kmer
                # A detour that leaves from inside this k-mer does not have all of it.
                pair = pairs
                while pair > 0 and guide.columns[pair] > column - kmer.k:
                    self.most_lead[pair] += losses.of_a_kmer
                    pair -= 1

        self.most_lead[0] = losses.spared_at_the_start
        self.least_lead[self.end] = lead - losses.spared_at_the_end
        # No detour returns to the start, or leaves from the end.
        self.least_lead[0] = INT64_MAX
        self.most_lead[self.end] = self.most_lead[0]

    def cell_of(self, Py_ssize_t pair):
        return self.guide.rows[pair], self.guide.columns[pair]

    def cost_between(self, Py_ssize_t first, Py_ssize_t last):
        """Return the cost of the guide's columns between two of its pairs."""
        cdef int64_t cost = cost_of_gaps_before(self.guide, last)
        cdef Py_ssize_t pair
        for pair in range(first + 1, last):
            cost += cost_of_gaps_before(self.guide, pair) + cost_of_pair(self.guide, pair)
        return cost

    cpdef int64_t least_loss(self, Py_ssize_t latest_leaving, Py_ssize_t earliest_return) noexcept:
        """Bound the loss of the detours that leave at or before one pair, and return at or after another."""
        return self.least_lead[earliest_return] - self.most_lead[latest_leaving]

    def least_loss_of_any(self):
        cdef int64_t least = INT64_MAX
        cdef Py_ssize_t pair
        for pair in range(self.end):
            least = min(least, self.least_loss(pair, pair + 1))
        return least

    cpdef Py_ssize_t last_return(self, Py_ssize_t leaving, int64_t most_loss) noexcept:
        """Return the last pair to which a wanted path can go straight from this one, or from an earlier one."""
        cdef int64_t too_much = self.most_lead[leaving] + most_loss + 1
        return max(leaving + 1, count_below(self.least_lead, self.end + 1, too_much) - 1)

    cpdef Py_ssize_t first_leaving(self, Py_ssize_t returning, int64_t most_loss) noexcept:
        """Return the first pair from which a wanted path can go straight to this one, or to a later one."""
        cdef int64_t enough = self.least_lead[returning] - most_loss
        return min(returning - 1, count_below(self.most_lead, self.end + 1, enough))

    def longest(self, int64_t most_loss):
        """Return the most letters of a or of b that a wanted path can pass between two of the guide's pairs."""
        cdef Py_ssize_t letters = 0
        cdef Py_ssize_t returning = 1
        cdef Py_ssize_t leaving
        for leaving in range(1, self.end - 1):
            returning = max(returning, leaving + 1)
            while returning < self.end - 1 and self.least_loss(leaving, returning + 1) <= most_loss:
                returning += 1
            letters = max(letters, self.guide.rows[returning] - self.guide.rows[leaving])
            letters = max(letters, self.guide.columns[returning] - self.guide.columns[leaving])
        return letters

    def stretches(self, int64_t most_loss):
        """Return the first and the last pair of each stretch in which a detour between pairs may lose so little."""
        cdef list stretches = []
        cdef Py_ssize_t leaving, first, last
        for leaving in range(1, self.end - 1):
            if self.least_loss(leaving, leaving + 1) <= most_loss:
                first = leaving
                if stretches and stretches[-1][1] > leaving:
                    first, _ = stretches.pop()
                last = min(self.last_return(leaving, most_loss), self.end - 1)
                stretches.append((first, last))
        return stretches

    def add_to(
        self, Strip strip not None, Py_ssize_t top_row, Py_ssize_t bottom_row, int64_t most_loss, Py_ssize_t moved_down
    ):
        """Add the rectangles of the wanted detours, as far as they lie in these rows. The guide may be moved first."""
        cdef const int32_t *rows = self.guide.rows + 1  # of the real pairs
        cdef Py_ssize_t top, pairs_above, pairs_reached, first, last
        for top in range(round_down(top_row, TIER_ROWS), bottom_row + 1, TIER_ROWS):
            pairs_above = count_below(rows, self.guide.count, <int32_t>(top - moved_down))
            pairs_reached = count_below(rows, self.guide.count, <int32_t>(top - moved_down + TIER_ROWS))
            first = self.first_leaving(pairs_above + 1, most_loss)
            last = self.last_return(pairs_reached, most_loss)
            strip.add(top, top + TIER_ROWS - 1, self.guide.columns[first], self.guide.columns[last])
