"""Reports for people, in the terminal. Each command has a module, and the rest are parts that they share.

style, table, pair_table   wrapped lines, colour, and tables
names                      users' names, cut to fit
phrases                    the pair, the scheme and the bands in words
blocks, folds              alignments as blocks of rows, and the dull stretches that are left out of them
"""
