"""These modules read the paths of a traced lattice as alignments.

_builder       writes a path as two rows and a CIGAR
_rank_1        measures the best path without writing it
_sites         finds where the paths disagree, which is between their `_anchors`
_fingerprint   tells whether two networks have the same alignments of a site
_differences   finds where the two sequences differ, on all of the paths
_partners      finds the pairs that all paths have, wherever a circle is cut
_new_pairs     finds the best path that differs enough from some others
identities     finds the lowest and the highest identity, from the `_best_paths` by each arc's `_tallies`
agreement      counts the paths that have each column
"""
