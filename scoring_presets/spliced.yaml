description: A gene as a, and its transcript as b
alphabet: nucleotide          # nucleotide | protein | any
kind: similarity              # distance | similarity
match: 2
mismatch: -3
gap:
  open: 9                     # w(k) = open + extend * k
  extend: 2
  # An intron pays gc if it starts with GC, and other for each end that is none of GT, GC and AG.
  intron: {cost: 13, gc: 8, other: 20, min_length: 20}
end_gaps: charge              # charge | free | forbid
