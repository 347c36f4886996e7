"""These modules turn files or objects into checked pairs and settings, for commands and the library alike.

prepare                          takes a `pairing` and the user's choices, and gives a `workload`: the pairs to align
prepare_sample                   does the same for `variants`, with its own defaults, and gives the reads in batches
prepare_alignment                does the same for the multiple alignment of `trust`
read_sets, qualities, annotation give that its samples, their masked bases, and the features of its references
sides, census                    hold the records of a pairing, which may be streamed, and what is known of them all
alphabet, modes, matrix_letters  settle and check the choices
frames                           says which sequence of a pair is the coding one
constraints, letters_asked       find the letters that --force, --forbid and --at name
repeated_files                   notices a file that is given twice
known                            gives a pair its known alignment
scores                           gives a pair its scores by position, from a table or a language model
"""
