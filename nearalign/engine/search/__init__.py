"""A search finds the optimum of one pair or one edge list, and counts and ranks its paths on demand.

aligning      gives a pair its search; `_placing` chooses the strand for it, and `circle` and `best_cut` the cut
pair, edges   are the two kinds of `search`; `graph` labels an edge list
constraining  holds a problem to its forced and forbidden pairs
summaries     is a quicker way to align many small pairs, in `_small_pairs`
_rivals       finds where else a read could lie
ranking       puts the paths in rank order, and `selection` says which of them to list
rounded       chooses the bands that are counted in floating point
networks      traces networks within the memory limit, and `forecast` says how long a wide one will take
"""
