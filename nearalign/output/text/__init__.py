"""These modules write reports for people, in the terminal.

Each command has a module, and the rest are parts that they share.

style, table, pair_table   wrapped lines, colour, and tables
names                      users' names, cut to fit
phrases, evidence          the pair, the scheme, the bands and the E-value in words
blocks, marks, folds       alignments as blocks of rows, what is drawn with them, and the dull stretches left out
gene_rules, gene_features  a scheme's codons and introns, and an alignment's introns, frameshifts and stops
doubtful_stretches         parts of a multiple alignment as blocks
effects, verdicts          what a variant does, and what became of each sample
site_changes               what changes at a site
heading                    the heading of a report on one pair, with what its constraints cost and moved
versions, penalty_lists    one version of a stretch that changes, and the points of a sweep at which it wins
"""
