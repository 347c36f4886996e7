/* This is the recurrence for codons and introns, for one row of the matrix.
 *
 * A gap of k letters costs c(k) = open + extend * k, plus the frameshift if k is no multiple of 3. So it is taken as
 * 1, 2 or 3 letters, which settle its price, and then any number of whole codons. For row i and column j:
 *
 *     pair      = cost(i, j) + after_pair[i + 1][j + 1]
 *     deletion  = at_start(i, j) + min over k = 1, 2, 3 of (c(k) + deleting[i + k][j])
 *     insertion = at_start(i, j) + min over k = 1, 2, 3 of (c(k) + inserting[i][j + k])
 *     intron    = intron_start(i) + in_intron[i + min_length][j]
 *
 *     inserted[i][j]   = min(pair, deletion, intron)     no gap may follow one of its own kind
 *     deleted[i][j]    = min(pair, insertion)
 *     after_pair[i][j] = min(inserted[i][j], deleted[i][j])     and 0 in Smith-Waterman
 *
 *     deleting[i][j]  = min(at_end(i, j) + deleted[i][j], 3 * extend + deleting[i + 3][j])
 *     inserting[i][j] = min(at_end(i, j) + inserted[i][j], 3 * extend + inserting[i][j + 3])
 *     in_intron[i][j] = min(intron_end(i) + deleted[i][j], in_intron[i + 1][j])
 *
 * at_start and at_end are the penalty for a split codon. Row i holds `deleting` of the rows i, i + 1 and i + 2, as its
 * lines DELETING_0 to DELETING_2, so it is made from the one row below. INTRON_AHEAD comes from _blocks.pyx.
 *
 * A row is done in two steps, from right to left. The first finds `inserting`, by a prefix scan over every third lane.
 * The second then has all that it needs in memory. It follows a little way behind, and keeps the processor busy while
 * each scan waits for the one before. */

#define LINE_OF_COSTS(line) ((const LABEL *)(line))
#define VECTORS_BETWEEN_THE_STEPS 8 /* by then, the first step's stores have reached the cache */

/* What is forbidden costs INFINITE, so sums must be cut back to that. In 16 bits they stop there by themselves. */
TARGET ALWAYS_INLINE VECTOR FOR_LANES(capped)(VECTOR labels) {
    return sizeof(LABEL) == 2 ? labels : MIN(labels, BROADCAST(INFINITE));
}

/* Each lane gets the least of itself and every third lane after it. `right` is that result for the next vector. */
TARGET ALWAYS_INLINE VECTOR FOR_LANES(suffix_min_by_codons)(VECTOR labels, VECTOR right) {
#if LANES == 1
    return MIN(labels, right);
#else
    labels = MIN(labels, LATER_LANE(labels, right, 3));
    labels = MIN(labels, LATER_LANE(labels, right, 6));
#if LANES > 12
    labels = MIN(labels, LATER_LANE(labels, right, 12));
#endif
#if LANES > 24
    labels = MIN(labels, LATER_LANE(labels, right, 24));
#endif
    return labels;
#endif
}

/* The costs that are the same all along a row, in every lane. */
typedef struct {
    VECTOR one, two, three; /* c(1), c(2) and c(3) */
    VECTOR ramp;            /* extend * k, with k counted within the vector */
    VECTOR extend_to_the_right;
    VECTOR extend_by_a_codon;
    VECTOR intron_start, intron_end;
} FOR_LANES(GeneCosts);

TARGET ALWAYS_INLINE FOR_LANES(GeneCosts) FOR_LANES(gene_costs)(const GapPiece *gap, const GeneRow *genes) {
    FOR_LANES(GeneCosts) costs;
    costs.one = BROADCAST(gap->open + gap->extend + genes->frameshift);
    costs.two = BROADCAST(gap->open + 2 * gap->extend + genes->frameshift);
    costs.three = BROADCAST(gap->open + 3 * gap->extend);
    costs.ramp = LOAD((const LABEL *)gap->ramp);
    costs.extend_to_the_right = BROADCAST(gap->extend * (LANES == 1 ? 3 : LANES));
    costs.extend_by_a_codon = BROADCAST(3 * gap->extend);
    costs.intron_start = BROADCAST(genes->intron_start);
    costs.intron_end = BROADCAST(genes->intron_end);
    return costs;
}

TARGET ALWAYS_INLINE VECTOR FOR_LANES(new_gap)(const FOR_LANES(GeneCosts) *costs, VECTOR after_one, VECTOR after_two,
                                               VECTOR after_three) {
    VECTOR shifting = MIN(ADD(after_one, costs->one), ADD(after_two, costs->two));
    return MIN(shifting, ADD(after_three, costs->three));
}

/* The first step, for one vector of columns. It leaves each `pair` in the line DELETED, for the second.
 * It takes the scan of the vector to its right, and returns its own. */
TARGET ALWAYS_INLINE VECTOR FOR_LANES(find_inserting)(const LabelRow *row, const GeneRow *genes,
                                                      const FOR_LANES(GeneCosts) *costs, ptrdiff_t column, VECTOR scan,
                                                      int residue_lines, int has_introns) {
    VECTOR pair_cost = LOAD(LINE_OF_COSTS(row->pair_costs) + column);
    for (int line = 0; line < residue_lines; line++) {
        pair_cost = ADD(pair_cost, LOAD(LINE_OF_COSTS(genes->residue_costs[line]) + column));
    }
    VECTOR pair = ADD(LOAD(LINE_BELOW(row, AFTER_PAIR) + column + 1), pair_cost);
    VECTOR after_one = LOAD(LINE_BELOW(row, DELETING_0) + column);
    VECTOR after_two = LOAD(LINE_BELOW(row, DELETING_1) + column);
    VECTOR after_three = LOAD(LINE_BELOW(row, DELETING_2) + column);
    VECTOR deletion = FOR_LANES(new_gap)(costs, after_one, after_two, after_three);
    deletion = ADD(deletion, LOAD(LINE_OF_COSTS(genes->at_start) + column));
    if (has_introns) {
        deletion = MIN(deletion, ADD(LOAD(LINE_BELOW(row, INTRON_AHEAD) + column), costs->intron_start));
    }
    VECTOR inserted = FOR_LANES(capped)(MIN(pair, deletion));
    STORE(LINE(row, DELETED) + column, pair);
    STORE(LINE(row, INSERTED) + column, inserted);

    VECTOR ending = FOR_LANES(capped)(ADD(inserted, LOAD(LINE_OF_COSTS(genes->at_end) + column)));
    VECTOR right = LANES == 1 ? LOAD(LINE(row, INSERTING) + column + 3) : scan;
    scan = FOR_LANES(suffix_min_by_codons)(ADD(ending, costs->ramp), ADD(right, costs->extend_to_the_right));
    STORE(LINE(row, INSERTING) + column, SUBTRACT(scan, costs->ramp));
    return scan;
}

/* The second step. It reads and writes each column by itself, so the row may overwrite the one below.
 * It takes the least `pair` so far, and returns the new one. */
TARGET ALWAYS_INLINE VECTOR FOR_LANES(finish_columns)(const LabelRow *row, const GeneRow *genes,
                                                      const FOR_LANES(GeneCosts) *costs, ptrdiff_t column,
                                                      VECTOR least_pair, int has_introns) {
    const LABEL *inserting = LINE(row, INSERTING) + column;
    VECTOR insertion = FOR_LANES(new_gap)(costs, LOAD(inserting + 1), LOAD(inserting + 2), LOAD(inserting + 3));
    insertion = ADD(insertion, LOAD(LINE_OF_COSTS(genes->at_start) + column));
    VECTOR pair = LOAD(LINE(row, DELETED) + column);
    VECTOR deleted = FOR_LANES(capped)(MIN(pair, insertion));
    if (row->wants_every_line) {
        STORE(LINE(row, DELETED) + column, deleted);
    }

    VECTOR ending = FOR_LANES(capped)(ADD(deleted, LOAD(LINE_OF_COSTS(genes->at_end) + column)));
    VECTOR going_on = ADD(LOAD(LINE_BELOW(row, DELETING_2) + column), costs->extend_by_a_codon);
    STORE(LINE(row, DELETING_2) + column, LOAD(LINE_BELOW(row, DELETING_1) + column));
    STORE(LINE(row, DELETING_1) + column, LOAD(LINE_BELOW(row, DELETING_0) + column));
    STORE(LINE(row, DELETING_0) + column, MIN(ending, going_on));
    if (has_introns) {
        VECTOR in_intron = LOAD(LINE_BELOW(row, IN_INTRON) + column);
        STORE(LINE(row, IN_INTRON) + column, MIN(ADD(deleted, costs->intron_end), in_intron));
    }

    VECTOR best = MIN(deleted, LOAD(LINE(row, INSERTED) + column));
    if (row->local) {
        least_pair = MIN(least_pair, pair);
        best = MIN(best, BROADCAST(row->local_end));
    }
    STORE(LINE(row, AFTER_PAIR) + column, best);
    return least_pair;
}

TARGET ALWAYS_INLINE int64_t FOR_LANES(both_steps)(const LabelRow *row, const GeneRow *genes, int residue_lines,
                                                   int has_introns) {
    const FOR_LANES(GeneCosts) costs = FOR_LANES(gene_costs)(row->pieces, genes);
    for (int past_the_window = 0; past_the_window < 3; past_the_window++) {
        LINE(row, INSERTING)[row->columns + past_the_window] = INFINITE;
    }
    VECTOR scan = BROADCAST(INFINITE);
    VECTOR least_pair = BROADCAST(INFINITE);
    ptrdiff_t ahead = row->columns - LANES; /* the next column of each step */
    ptrdiff_t behind = row->columns - LANES;
    for (; ahead >= 0 && behind - ahead < VECTORS_BETWEEN_THE_STEPS * LANES; ahead -= LANES) {
        scan = FOR_LANES(find_inserting)(row, genes, &costs, ahead, scan, residue_lines, has_introns);
    }
    for (; ahead >= 0; ahead -= LANES, behind -= LANES) {
        scan = FOR_LANES(find_inserting)(row, genes, &costs, ahead, scan, residue_lines, has_introns);
        least_pair = FOR_LANES(finish_columns)(row, genes, &costs, behind, least_pair, has_introns);
    }
    for (; behind >= 0; behind -= LANES) {
        least_pair = FOR_LANES(finish_columns)(row, genes, &costs, behind, least_pair, has_introns);
    }
    return row->local ? FOR_LANES(least_lane)(least_pair) : INFINITE;
}

/* The cases are passed as constants, so that the compiler makes a loop for each, with no test inside it. */
TARGET static int64_t FOR_LANES(gene_row)(const LabelRow *job) {
    /* These are copies, so that the stores cannot seem to change them. */
    const LabelRow row = *job;
    const GeneRow genes = *job->genes;
    if (genes.has_introns && genes.residue_lines == 0) {
        return FOR_LANES(both_steps)(&row, &genes, 0, 1);
    }
    if (genes.has_introns) {
        return FOR_LANES(both_steps)(&row, &genes, 3, 1);
    }
    if (genes.residue_lines == 1) {
        return FOR_LANES(both_steps)(&row, &genes, 1, 0);
    }
    return FOR_LANES(both_steps)(&row, &genes, 3, 0);
}

#undef LINE_OF_COSTS
#undef VECTORS_BETWEEN_THE_STEPS
