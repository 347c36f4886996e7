"""These modules give each pair of letters its posterior probability, among all alignments.

forward_backward     runs the algorithm for one problem
weights, _weights    turn costs into Boltzmann weights, which can pass the range of a double
regions              finds a part of the matrix that holds nearly all the weight
_backward            sums the weights in one direction, and `_posteriors` joins the two directions
_gene_sums           has the rows of those sums for codons and introns
_heavy_columns       finds the columns outside which the alignments weigh next to nothing
_expected_accuracy   finds the alignment whose pairs are most likely
"""
