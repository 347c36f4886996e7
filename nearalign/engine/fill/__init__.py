"""These modules fill the dynamic programming matrix with labels.

_filled          chooses the recurrence, fills the matrix, and traces it back on demand
_affine          is the recurrence of Gotoh (1982), for affine gap weights
_two_piece       is the same for the lesser of two affine weights
_general         is the recurrence of Waterman, Smith and Beyer (1976), for any gap weights
_genes           is affine too, but with codons and introns; `_codon_profile` has the costs of its rows
_blocks          keeps only a few rows of all but `_general` in memory, by `_block_plan` and `_block_windows`
_constraints     holds those rows to the allowed cells, and takes out the forbidden pairs
_columns         labels those rows column by column, if a is far longer than b
_crossings       finds where the near-optimal paths cross some rows
_label_kernels   has the vector code, which is in the C headers here
"""
