"""These modules read files as people save them.

    sequences, alignments, edges, matrices, yaml_text   one door for each kind of file
    source, compression, byte_stream                    the bytes of a file or a pipe, decompressed
    text                                                from bytes to text: encodings and line ends
    batches, bam, room                                  large files, a piece at a time, within the memory limit
    mates                                               the two files of paired reads, in step
    annotations, gff, bed                               the features of a reference
    structures                                          the chains of PDB and mmCIF files
    formats                                             tells a text's format from its content

The other modules each parse some formats, or hold what several of those share.
"""
