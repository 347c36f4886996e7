/* Gotoh's recurrence (1990) for two-piece gap weights, for one row of the matrix.
 *
 * A gap costs the lesser of two affine weights, the short piece and the long piece. So each kind of gap is followed
 * once for each piece, and the cheaper wins. For row i and column j, and for either piece:
 *
 *     pair      = cost(a[i], b[j]) + after_pair[i + 1][j + 1]
 *     deletion  = extend + in_deletion[i + 1][j]
 *     insertion = extend + in_insertion[i][j + 1]
 *
 *     after_insertion[i][j] = min(pair, open + deletion of either piece)
 *     after_deletion[i][j]  = min(pair, open + insertion of either piece)
 *     after_pair[i][j]      = min(after_insertion[i][j], after_deletion[i][j])     and 0 in Smith-Waterman
 *     in_deletion[i][j]     = min(after_deletion[i][j], deletion)
 *     in_insertion[i][j]    = min(after_insertion[i][j], insertion)
 *
 * As in affine_row.h, an insertion is found by a prefix scan:
 *
 *     in_insertion[i][j + 1] = min over k >= j of (after_insertion[i][k + 1] + extend * k) - extend * j
 *
 * Two common cases take fewer steps:
 *
 *   - A flat piece, whose extend is 0, has nothing to add for each letter.
 *   - A row that is only passed through needs no after_deletion. There a gap may follow one of its own kind, or have no
 *     letters, since neither can lower a cost unless an open is negative. */

/* One piece, in every lane, and how far its scan has come. */
typedef struct {
    int is_flat;
    VECTOR open, extend, extend_over_a_vector;
    VECTOR ramp;       /* extend * k, with k counted within the vector */
    VECTOR first_cost; /* turns the scan's result into the cost of a new insertion */
    VECTOR from_right; /* the scan's minimum over the vectors further right */
} FOR_LANES(Piece);

TARGET ALWAYS_INLINE FOR_LANES(Piece) FOR_LANES(start_piece)(const GapPiece *gap, int is_flat, int passes_through) {
    FOR_LANES(Piece) piece;
    piece.is_flat = is_flat;
    piece.open = BROADCAST(gap->open);
    piece.extend = BROADCAST(gap->extend);
    piece.extend_over_a_vector = BROADCAST(gap->extend * LANES);
    piece.ramp = LOAD((const LABEL *)gap->ramp);
    piece.first_cost = is_flat ? piece.open : SUBTRACT(piece.open, piece.ramp);
    if (!is_flat && !passes_through) {
        piece.first_cost = ADD(piece.first_cost, piece.extend); /* the scan starts one letter further right */
    }
    piece.from_right = BROADCAST(INFINITE);
    return piece;
}

TARGET ALWAYS_INLINE VECTOR FOR_LANES(one_letter_more)(const FOR_LANES(Piece) *piece, VECTOR in_gap) {
    return piece->is_flat ? in_gap : ADD(in_gap, piece->extend);
}

/* The scan over one more vector. Each lane of `gap_ends` has after_insertion of the first column that a gap reaches. */
TARGET ALWAYS_INLINE VECTOR FOR_LANES(scan)(FOR_LANES(Piece) *piece, VECTOR gap_ends) {
    if (piece->is_flat) {
        VECTOR least = MIN(SUFFIX_MIN(gap_ends), piece->from_right);
        piece->from_right = FIRST_LANE(least);
        return least;
    }
    VECTOR least = MIN(SUFFIX_MIN(ADD(gap_ends, piece->ramp)), piece->from_right);
    piece->from_right = ADD(FIRST_LANE(least), piece->extend_over_a_vector);
    return least;
}

TARGET ALWAYS_INLINE int64_t FOR_LANES(two_piece_loop)(const LabelRow *job, int is_flat, int passes_through) {
    const LabelRow copy = *job; /* so that the stores below cannot seem to change it */
    const LabelRow *row = &copy;
    const LABEL *pair_costs = row->pair_costs;
    FOR_LANES(Piece) short_piece = FOR_LANES(start_piece)(row->pieces, 0, passes_through);
    FOR_LANES(Piece) long_piece = FOR_LANES(start_piece)(row->pieces + 1, is_flat, passes_through);

    VECTOR to_the_right = BROADCAST(INFINITE); /* after_insertion in the last vector */
    VECTOR least_pair = BROADCAST(INFINITE);
    VECTOR diagonal = LOAD(LINE_BELOW(row, AFTER_PAIR) + row->columns - LANES + 1);
    for (ptrdiff_t column = row->columns - LANES; column >= 0; column -= LANES) {
        VECTOR pair = ADD(diagonal, LOAD(pair_costs + column));
        if (column > 0) {
            /* The next one is loaded early, because the stores below may overwrite its last lane. */
            diagonal = LOAD(LINE_BELOW(row, AFTER_PAIR) + column - LANES + 1);
        }
        VECTOR in_short_deletion = LOAD(LINE_BELOW(row, IN_SHORT_DELETION) + column);
        VECTOR in_long_deletion = LOAD(LINE_BELOW(row, IN_LONG_DELETION) + column);
        VECTOR short_deletion = FOR_LANES(one_letter_more)(&short_piece, in_short_deletion);
        VECTOR long_deletion = FOR_LANES(one_letter_more)(&long_piece, in_long_deletion);
        VECTOR new_deletion = MIN(ADD(short_deletion, short_piece.open), ADD(long_deletion, long_piece.open));
        VECTOR after_insertion = MIN(pair, new_deletion);

        VECTOR gap_ends = passes_through ? after_insertion : NEXT_LANE(after_insertion, to_the_right);
        to_the_right = after_insertion;
        VECTOR short_scan = FOR_LANES(scan)(&short_piece, gap_ends);
        VECTOR long_scan = FOR_LANES(scan)(&long_piece, gap_ends);
        VECTOR new_insertion = MIN(ADD(short_scan, short_piece.first_cost), ADD(long_scan, long_piece.first_cost));
        VECTOR best = MIN(after_insertion, new_insertion);
        VECTOR after_deletion = passes_through ? best : MIN(pair, new_insertion);

        STORE(LINE(row, IN_SHORT_DELETION) + column, MIN(after_deletion, short_deletion));
        STORE(LINE(row, IN_LONG_DELETION) + column, MIN(after_deletion, long_deletion));
        if (!passes_through) {
            VECTOR long_insertion = is_flat ? long_scan : ADD(SUBTRACT(long_scan, long_piece.ramp), long_piece.extend);
            STORE(LINE(row, IN_LONG_INSERTION) + column, MIN(after_insertion, long_insertion));
            STORE(LINE(row, AFTER_DELETION) + column, after_deletion);
            STORE(LINE(row, AFTER_INSERTION) + column, after_insertion);
        }
        if (row->local) {
            least_pair = MIN(least_pair, pair);
            best = MIN(best, BROADCAST(row->local_end));
        }
        STORE(LINE(row, AFTER_PAIR) + column, best);
    }
    return row->local ? FOR_LANES(least_lane)(least_pair) : INFINITE;
}

/* The cases are passed as constants, so that the compiler makes a loop for each, with no test inside it. */
TARGET static int64_t FOR_LANES(two_piece_row)(const LabelRow *row) {
    const int is_flat = row->pieces[1].extend == 0;
    const int passes_through = !row->wants_every_line && row->pieces[0].open >= 0;
    if (is_flat) {
        return passes_through ? FOR_LANES(two_piece_loop)(row, 1, 1) : FOR_LANES(two_piece_loop)(row, 1, 0);
    }
    return passes_through ? FOR_LANES(two_piece_loop)(row, 0, 1) : FOR_LANES(two_piece_loop)(row, 0, 0);
}
