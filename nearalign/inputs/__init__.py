"""From files or objects to checked pairs and settings, for the command line and the library alike.

prepare                          the one door, which takes a `pairing` and the user's choices, and gives a `workload`
workload, settings               the pairs to align, and all else about the run
sample                           the same for `variants`, with its own defaults, and the reads in batches
sides, census                    the records of a pairing, which may be streamed, and what is known of them all
alphabet, modes, matrix_letters  settle and check those choices
hints                            notes that suggest other options; `rotation`, `ambiguity` and `suspects` help it
filters                          the least identity and the largest E-value that a pair may have
scores                           gives pairs their scores by position, from a table or a language model
known_files, known, codons       find a pair's known alignment, and place it on the pair
"""
