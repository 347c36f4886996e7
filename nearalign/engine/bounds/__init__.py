"""These modules prove that a part of the matrix, or all of it, cannot hold a wanted alignment.

corridors       finds the diagonals that must be filled
lower_bounds    gives the least that a path can cost, which narrows the corridor
_absent_kmers   raises that bound, by the k-mers of a that b lacks
_kmer_index     lists the k-mers of a reference, once for all its pairs
_kmer_bound     gives a lower bound with no matrix at all, which can rule out a strand or a reference
_panel          gives such bounds for many references at once
strips          finds a narrow strip that must be filled, along a `_guide` that is made from `_chains` of seeds
_detours        proves how far from that guide a wanted path can go
"""
