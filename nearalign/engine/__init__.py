"""The engine finds every path near the optimum by dynamic programming, after Waterman and Byers (1985).

    search       takes one pair, or one edge list, and counts and ranks its paths on demand
    rounding     counts a wide band in floating point, to a proven number of digits
    posterior    gives pairs of letters their probabilities, by the forward-backward algorithm
    alignments   reads the paths of a network as alignments: their rows, sites and differences
    fill         fills the dynamic programming matrix, by the recurrence that suits the gap weights
    bounds       proves how much of that matrix can be left out
    lattice      says what the matrix stands for, and traces it back into a network
    network      counts and lists the near-optimal paths, with no knowledge of letters
    runtime      keeps the memory budget, and chooses the vector instructions

The paper speaks of networks, and so does this code. docs/algorithm.md has the method.

    node    a cell of the matrix in one state: after a pair of letters, in a deletion, or in an insertion
    arc     a step from one node to the next, which adds a column or a gap to the alignment
    path    a series of arcs from the first node (the source) to the last (the sink); each is one alignment
    cost    a score as a whole number to minimise; a similarity is negated
    label   the least cost of going on from a node to the sink: the entry of the matrix
    slack   what taking an arc costs beyond the best choice at its node; never negative
    excess  what a path costs beyond the optimum, which is the sum of its slacks

Within the engine an excess is a whole number of cost units. `scoring.bands.CostScale` turns it into the user's scores.
"""
