r"""The paper sees the dynamic programming matrix of two sequences as a network. Here that is called the lattice.

Rows follow the letters of a, and columns those of b. Cell (i, j) means that i letters of a and j of b are used.

            j     j + 1
        i   o --> o        to the right   an insertion: a letter of b against a gap
            | \
            v   \          diagonally     a pair: a letter of each
    i + 1   o     o        downwards      a deletion: a letter of a against a gap

    problem      says what to align: two sequences, their costs and ends, and any `region` that they must keep to
    _nodes       names each node by its cell and its state, and `_pair_set` holds some of those names
    _labels      is the filled matrix as the traceback sees it; `engine.fill` has the recurrences
    _strip       is a part of the matrix that is known to hold the wanted paths
    _traceback   keeps every arc that a near-optimal alignment uses, as a network

Needleman-Wunsch, semi-global and Smith-Waterman alignment share these. They differ only in where a path may start
and end, which `_ends.pxd` says.
"""
