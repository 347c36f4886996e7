r"""The dynamic programming matrix of two sequences, which the paper sees as a network: the lattice.

Rows follow the letters of a, and columns those of b. Cell (i, j) means that i letters of a and j of b are used.

            j     j + 1
        i   o --> o        to the right   an insertion: a letter of b against a gap
            | \
            v   \          diagonally     a pair: a letter of each
    i + 1   o     o        downwards      a deletion: a letter of a against a gap

    lattice            chooses the corridor of diagonals to fill, and the recurrence
    floors             lower bounds on the cost, which narrow the corridor; one counts the `_lacking_words`
    _affine            Gotoh's recurrence, for affine gap weights
    _two_piece         the same for the lesser of two affine weights
    _blocks            keeps only a few rows of those two in memory, in the `_block_windows`
    _columns           labels those rows column by column, if a is far longer than b
    _general           the recurrence of Waterman, Smith and Beyer, for any gap weights
    _traceback         keeps every arc that a near-optimal alignment uses, as a network
    _builder           writes a path of that network as an alignment
    _sites             where the network's alignments disagree
    _differences       where its two sequences differ, in all of those alignments
    _word_bound        a quick lower bound on the cost, from the words that two sequences do not share
    _new_pairs         the best of them that differs enough from some others
    agreement          how many of them have each column
    forward_backward   posterior probabilities, from `weights`, `regions`, `_backward` and `_posteriors`
    _expected_accuracy the alignment whose pairs are most likely

Needleman-Wunsch, semi-global and Smith-Waterman alignment share these. They differ only in where a path may start
and end, which `_ends.pxd` says.
"""
