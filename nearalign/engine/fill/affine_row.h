/* Gotoh's recurrence (1982) for one row of the matrix.
 *
 * A label is the least cost of going on from a cell to the end. For row i and column j:
 *
 *     pair      = cost(a[i], b[j]) + after_pair[i + 1][j + 1]
 *     deletion  = extend + in_deletion[i + 1][j]
 *     insertion = extend + in_insertion[i][j + 1]
 *
 *     after_pair[i][j]   = min(pair, open + deletion, open + insertion)     and 0 in Smith-Waterman
 *     in_deletion[i][j]  = min(pair,        deletion, open + insertion)
 *     in_insertion[i][j] = min(pair, open + deletion,        insertion)
 *
 * The first two terms need only the row below. The insertion needs the cell to the right, which is in the same vector,
 * so it is found by a prefix scan. With x[j] = min(pair, open + deletion), where an insertion can end:
 *
 *     in_insertion[i][j] = min over k >= j of (x[k] + extend * k) - extend * j */

/* What is known of one vector's columns before those to their right are done. */
typedef struct {
    VECTOR pair, deletion, pair_or_deletion;
    VECTOR scan; /* within the vector */
} FOR_LANES(Begun);

TARGET ALWAYS_INLINE FOR_LANES(Begun) FOR_LANES(begin_vector)(const LabelRow *row, ptrdiff_t column, VECTOR gap_open,
                                                             VECTOR gap_extend, VECTOR ramp) {
    FOR_LANES(Begun) begun;
    VECTOR diagonal = LOAD(LINE_BELOW(row, AFTER_PAIR) + column + 1);
    begun.pair = ADD(diagonal, LOAD((const LABEL *)row->pair_costs + column));
    begun.deletion = ADD(LOAD(LINE_BELOW(row, IN_DELETION) + column), gap_extend);
    begun.pair_or_deletion = MIN(begun.pair, ADD(begun.deletion, gap_open));
    begun.scan = SUFFIX_MIN(ADD(begun.pair_or_deletion, ramp));
    return begun;
}

TARGET ALWAYS_INLINE int64_t FOR_LANES(affine_loop)(const LabelRow *job, int local, int wants_every_line,
                                                    int open_is_negative) {
    const LabelRow copy = *job; /* so that the stores below cannot seem to change it */
    const LabelRow *row = &copy;
    const GapPiece *gap = row->pieces;
    const VECTOR gap_open = BROADCAST(gap->open);
    const VECTOR gap_extend = BROADCAST(gap->extend);
    const VECTOR extend_over_a_vector = BROADCAST(gap->extend * LANES);
    const VECTOR ramp = LOAD((const LABEL *)gap->ramp); /* extend * k, with k counted within the vector */

    VECTOR from_right = BROADCAST(INFINITE); /* the scan's minimum over the vectors further right */
    VECTOR least_pair = BROADCAST(INFINITE);
    FOR_LANES(Begun) next = FOR_LANES(begin_vector)(row, row->columns - LANES, gap_open, gap_extend, ramp);
    for (ptrdiff_t column = row->columns - LANES; column >= 0; column -= LANES) {
        /* The next vector is begun early, since the stores below may overwrite its last diagonal. The processor then
         * also has work to do while it waits for a scan. */
        const FOR_LANES(Begun) here = next;
        if (column > 0) {
            next = FOR_LANES(begin_vector)(row, column - LANES, gap_open, gap_extend, ramp);
        }

        VECTOR still_inserting = SUBTRACT(MIN(here.scan, from_right), ramp);
        /* The scan allows an insertion of no letters. That is harmless unless opening one would lower the cost. */
        VECTOR insertion = still_inserting;
        if (open_is_negative) {
            insertion = SUBTRACT(MIN(NEXT_LANE(here.scan, from_right), from_right), ramp);
        }
        VECTOR new_insertion = ADD(insertion, gap_open);
        from_right = ADD(MIN(FIRST_LANE(here.scan), from_right), extend_over_a_vector);

        VECTOR best = MIN(here.pair_or_deletion, new_insertion);
        /* In the same way, opening a deletion inside a deletion must be ruled out only if that would pay. */
        VECTOR leaving_deletion = open_is_negative ? MIN(here.pair, new_insertion) : best;
        STORE(LINE(row, IN_DELETION) + column, MIN(leaving_deletion, here.deletion));
        if (wants_every_line) {
            STORE(LINE(row, IN_INSERTION) + column, still_inserting);
        }
        if (local) {
            least_pair = MIN(least_pair, here.pair);
            best = MIN(best, BROADCAST(row->local_end));
        }
        STORE(LINE(row, AFTER_PAIR) + column, best);
    }
    return local ? FOR_LANES(least_lane)(least_pair) : INFINITE;
}

/* The usual cases are passed as constants, so that the compiler makes a loop for each, with no test inside it. */
TARGET static int64_t FOR_LANES(affine_row)(const LabelRow *row) {
    if (row->pieces->open < 0) {
        return FOR_LANES(affine_loop)(row, row->local, row->wants_every_line, 1);
    }
    if (row->wants_every_line) {
        return row->local ? FOR_LANES(affine_loop)(row, 1, 1, 0) : FOR_LANES(affine_loop)(row, 0, 1, 0);
    }
    return row->local ? FOR_LANES(affine_loop)(row, 1, 0, 0) : FOR_LANES(affine_loop)(row, 0, 0, 0);
}
