"""The near-optimal paths of one pair or one edge list, counted and ranked on demand.

pair, edges   where the two kinds of search start; `graph` labels an edge list
summaries     the quick way through many small pairs
search        what they have in common: an optimum, and bands around it
ranking       the paths in rank order; `selection` says which of them to list
networks      traces networks within the memory limit; `forecast` says how long a wide one will take
"""
