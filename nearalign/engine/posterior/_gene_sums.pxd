# These functions add one row to a backward pass, under a scheme with codons or introns.
#
# It is the recurrence of fill/gene_row.h, with sums in place of minima. But a sum must have each deletion once, at the
# lesser of its two prices. So with introns, the deletions under L letters are added one by one, as in fill/_genes.pyx.
#
# The ring of lines holds `deleting` of the last three rows, or with introns, `deleted` of the last L.

from nearalign.engine.lattice._edges cimport column_at
from nearalign.engine.lattice._ends cimport is_global_end
from nearalign.engine.posterior._backward cimport BackwardPass, GeneWeights, weight_of_starts
from nearalign.engine.posterior._weights cimport Number, Weight, as_number, as_weight, normalised, plus, times, zero
from nearalign.scoring._gene_scorer cimport (
    CODES, CODON, GeneScorer, cost_as_an_intron, first_signal, last_signal, plain_deletion_cost, residue_pair,
    splits_at_end, splits_at_start,
)


cdef inline void sum_gene_row(
    BackwardPass sums, GeneScorer genes, Py_ssize_t row, Number *after_pair, Number *pairs, bint counts_starts
) noexcept nogil:
    """`after_pair` is the first of the lines."""
    cdef Py_ssize_t first = column_at(&sums.first, row)
    cdef Py_ssize_t last = column_at(&sums.last, row)
    cdef Py_ssize_t left_of_a = sums.a_length - row
    cdef Number *deletions = line_of(sums, after_pair, sums.carried_lines)
    if genes.has_introns:
        sum_deletions_and_introns(sums, genes, row, after_pair, deletions)
    else:
        sum_deletions(sums, genes, row, after_pair, deletions)

    cdef const GeneWeights *weights = sums.gene_weights
    cdef Number nothing = zero(after_pair[0])
    cdef Number one = as_number(Weight(1, 0), nothing)
    cdef Number one_more_codon = as_number(weights.one_more_codon, nothing)
    cdef Number *in_the_ring = row_in_the_ring(sums, after_pair, row)  # until now, the row that far below
    cdef Number inserting_1 = nothing  # `inserting`, so many columns to the right
    cdef Number inserting_2 = nothing
    cdef Number inserting_3 = nothing
    cdef Number pair, deletion, insertion, going_on, deleted, inserted, inserting
    cdef bint may_end = sums.ends.local and row >= sums.first_end_row
    cdef bint starts_inside, ends_inside  # a codon
    cdef Py_ssize_t column, left_of_b
    cdef Number diagonal = after_pair[last + 1]  # this line still holds the row below, until it is overwritten
    after_pair[last + 1] = nothing
    for column in range(last, first - 1, -1):
        left_of_b = sums.b_length - column
        starts_inside = splits_at_start(genes, row, column)
        ends_inside = splits_at_end(genes, row, column)
        pair = nothing
        if left_of_a and left_of_b:
            pair = times(as_number(weight_of_pair(sums, genes, row, column), nothing), diagonal)
        diagonal = after_pair[column]
        if pairs != NULL:
            pairs[column - first] = normalised(pair)
        deletion = deletions[column]
        insertion = split_if(starts_inside, weights, new_gap(sums, inserting_1, inserting_2, inserting_3))

        if (left_of_a == 0 or left_of_b == 0) and is_global_end(&sums.ends, left_of_a, left_of_b):
            # The only path on is to end here. It stands in for the pair, since it too may follow either gap.
            after_pair[column] = one
            pair = nothing if sums.ends.ends_are_pairs else one
            deletion = insertion = nothing
        else:
            going_on = plus(plus(pair, insertion), deletion)
            after_pair[column] = normalised(plus(going_on, one) if may_end else going_on)
        deleted = normalised(plus(pair, insertion))
        inserted = normalised(plus(pair, deletion))

        inserting = normalised(plus(split_if(ends_inside, weights, inserted), times(one_more_codon, inserting_3)))
        inserting_3 = inserting_2
        inserting_2 = inserting_1
        inserting_1 = inserting
        if genes.has_introns:
            in_the_ring[column] = deleted
        else:
            going_on = times(one_more_codon, in_the_ring[column])
            in_the_ring[column] = normalised(plus(split_if(ends_inside, weights, deleted), going_on))

        if Number is double:
            sums.largest = max(sums.largest, after_pair[column])
        if counts_starts and (row == 0 or column == 0 or sums.ends.local):
            going_on = weight_of_starts(&sums.ends, row, column, pair, deletion, insertion)
            sums.add_starts(row, column, as_weight(going_on))


cdef inline void sum_deletions(
    BackwardPass sums, GeneScorer genes, Py_ssize_t row, Number *lines, Number *deletions
) noexcept nogil:
    cdef Number *deleting_1 = row_in_the_ring(sums, lines, row + 1)
    cdef Number *deleting_2 = row_in_the_ring(sums, lines, row + 2)
    cdef Number *deleting_3 = row_in_the_ring(sums, lines, row + 3)
    cdef Number deletion
    cdef Py_ssize_t column
    for column in range(column_at(&sums.first, row), column_at(&sums.last, row) + 1):
        deletion = new_gap(sums, deleting_1[column], deleting_2[column], deleting_3[column])
        deletions[column] = split_if(splits_at_start(genes, row, column), sums.gene_weights, deletion)


cdef inline void sum_deletions_and_introns(
    BackwardPass sums, GeneScorer genes, Py_ssize_t row, Number *lines, Number *deletions
) noexcept nogil:
    cdef Py_ssize_t first = column_at(&sums.first, row)
    cdef Py_ssize_t last = column_at(&sums.last, row)
    cdef Py_ssize_t left_of_a = sums.a_length - row
    cdef Py_ssize_t long_from = sums.even_from
    cdef Number nothing = zero(lines[0])
    cdef Number *long_intron = line_of(sums, lines, 1)  # of going on from the end of one with L letters or more
    cdef Number *deleted = row_in_the_ring(sums, lines, row + long_from)
    cdef Number intron_start = as_number(sums.gene_weights.intron_starts[first_signal(genes, row)], nothing)
    cdef Number intron_end = nothing
    if long_from <= left_of_a:
        intron_end = as_number(sums.gene_weights.intron_ends[last_signal(genes, row + long_from)], nothing)
    cdef Py_ssize_t column, length, phase
    for column in range(first, last + 1):
        long_intron[column] = normalised(plus(long_intron[column], times(intron_end, deleted[column])))
        deletions[column] = times(intron_start, long_intron[column])

    # With introns the coding sequence is b, so a deletion's price is the same in every third column.
    cdef Number weight
    for length in range(1, min(long_from, left_of_a + 1)):
        deleted = row_in_the_ring(sums, lines, row + length)
        for phase in range(CODON):
            column = first + phase
            weight = as_number(weight_of_deletion(sums, genes, row, column, length), nothing)
            while column <= last:
                deletions[column] = plus(deletions[column], times(weight, deleted[column]))
                column += CODON
    for column in range(first, last + 1):
        deletions[column] = normalised(deletions[column])


cdef inline Weight weight_of_deletion(
    BackwardPass sums, GeneScorer genes, Py_ssize_t row, Py_ssize_t column, Py_ssize_t length
) noexcept nogil:
    cdef const GeneWeights *weights = sums.gene_weights
    cdef Weight intron_start, intron_end
    if cost_as_an_intron(genes, row, length) < plain_deletion_cost(genes, row, column, length):
        intron_start = weights.intron_starts[first_signal(genes, row)]
        intron_end = weights.intron_ends[last_signal(genes, row + length)]
        return normalised(times(intron_start, intron_end))
    cdef bint splits = splits_at_start(genes, row, column) or splits_at_end(genes, row + length, column)
    return split_if(splits, weights, sums.gap_weights[length])


cdef inline Weight weight_of_pair(
    BackwardPass sums, GeneScorer genes, Py_ssize_t row, Py_ssize_t column
) noexcept nogil:
    cdef Weight of_the_letters = sums.pair_weights[genes.a[row] * CODES + genes.b[column]]
    if not genes.has_codons:
        return of_the_letters
    return normalised(times(of_the_letters, sums.gene_weights.residues[residue_pair(genes, row, column)]))


cdef inline Number new_gap(BackwardPass sums, Number after_one, Number after_two, Number after_three) noexcept nogil:
    """Return the weight of opening a gap, from that of going on by whole codons after 1, 2 and 3 letters."""
    cdef Number by_one = times(as_number(sums.gap_weights[1], after_one), after_one)
    cdef Number by_two = times(as_number(sums.gap_weights[2], after_two), after_two)
    cdef Number by_three = times(as_number(sums.gap_weights[3], after_three), after_three)
    return normalised(plus(plus(by_one, by_two), by_three))


cdef inline Number split_if(bint splits_a_codon, const GeneWeights *weights, Number weight) noexcept nogil:
    if splits_a_codon:
        return normalised(times(as_number(weights.split_codon, weight), weight))
    return weight


cdef inline Number *line_of(BackwardPass sums, Number *lines, Py_ssize_t line) noexcept nogil:
    return lines + line * sums.line_length


cdef inline Number *row_in_the_ring(BackwardPass sums, Number *lines, Py_ssize_t row) noexcept nogil:
    return line_of(sums, lines, 2 + row % sums.even_from)
