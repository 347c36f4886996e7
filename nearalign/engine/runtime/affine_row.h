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

TARGET static int64_t FOR_LANES(affine_row)(const LabelRow *row) {
    const LABEL *below_after_pair = LINE_BELOW(row, AFTER_PAIR);
    const LABEL *below_in_deletion = LINE_BELOW(row, IN_DELETION);
    const LABEL *pair_costs = row->pair_costs;
    LABEL *after_pair = LINE(row, AFTER_PAIR);
    LABEL *in_deletion = LINE(row, IN_DELETION);
    LABEL *in_insertion = LINE(row, IN_INSERTION);
    const int local = row->local;
    const int wants_every_line = row->wants_every_line;

    const GapPiece *gap = row->pieces;
    const int open_is_negative = gap->open < 0;
    const VECTOR gap_open = BROADCAST(gap->open);
    const VECTOR gap_extend = BROADCAST(gap->extend);
    const VECTOR extend_over_a_vector = BROADCAST(gap->extend * LANES);
    const VECTOR ramp = LOAD((const LABEL *)gap->ramp); /* extend * k, with k counted within the vector */

    VECTOR from_right = BROADCAST(INFINITE); /* the scan's minimum over the vectors further right */
    if (row->in_insertion != NULL) {
        from_right = ADD(BROADCAST(*row->in_insertion), extend_over_a_vector);
    }
    VECTOR still_inserting = from_right;
    VECTOR least_pair = BROADCAST(INFINITE);
    VECTOR diagonal = LOAD(below_after_pair + row->columns - LANES + 1);
    for (ptrdiff_t column = row->columns - LANES; column >= 0; column -= LANES) {
        VECTOR pair = ADD(diagonal, LOAD(pair_costs + column));
        if (column > 0) {
            /* The next one is loaded early, because the stores below may overwrite its last lane. */
            diagonal = LOAD(below_after_pair + column - LANES + 1);
        }
        VECTOR deletion = ADD(LOAD(below_in_deletion + column), gap_extend);
        VECTOR pair_or_deletion = MIN(pair, ADD(deletion, gap_open));

        VECTOR scan = SUFFIX_MIN(ADD(pair_or_deletion, ramp));
        still_inserting = SUBTRACT(MIN(scan, from_right), ramp);

        /* The scan allows an insertion of no letters. That is harmless unless opening one would lower the cost. */
        VECTOR insertion = still_inserting;
        if (open_is_negative) {
            insertion = SUBTRACT(MIN(NEXT_LANE(scan, from_right), from_right), ramp);
        }
        VECTOR new_insertion = ADD(insertion, gap_open);
        from_right = ADD(MIN(FIRST_LANE(scan), from_right), extend_over_a_vector);

        VECTOR best = MIN(pair_or_deletion, new_insertion);
        /* In the same way, opening a deletion inside a deletion must be ruled out only if that would pay. */
        VECTOR leaving_deletion = open_is_negative ? MIN(pair, new_insertion) : best;
        STORE(in_deletion + column, MIN(leaving_deletion, deletion));
        if (wants_every_line) {
            STORE(in_insertion + column, still_inserting);
        }
        if (local) {
            least_pair = MIN(least_pair, pair);
            best = MIN(best, BROADCAST(0));
        }
        STORE(after_pair + column, best);
    }
    if (row->in_insertion != NULL) {
        *row->in_insertion = FOR_LANES(in_first_lane)(still_inserting);
    }
    return local ? FOR_LANES(least_lane)(least_pair) : INFINITE;
}
