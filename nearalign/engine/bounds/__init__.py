"""These modules prove that a part of the matrix, or all of it, cannot hold a wanted alignment.

corridors       finds the diagonals that must be filled
lower_bounds    gives the least that a path can cost, which narrows the corridor
_absent_kmers   raises that bound, by the k-mers of a that b lacks
_kmer_index     lists the k-mers of a reference, once for all its pairs
_kmer_bound     gives a lower bound with no matrix at all, which can rule out a strand or a reference
"""
