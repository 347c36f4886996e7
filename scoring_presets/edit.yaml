description: Edit (Levenshtein) distance
alphabet: any                 # nucleotide | protein | any
kind: distance                # distance | similarity
match: 0
mismatch: 1
gap: {open: 0, extend: 1}     # w(k) = open + extend * k
end_gaps: charge              # charge | free | forbid
