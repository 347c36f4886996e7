description: The default scores of blastp, except at B, J, X and Z
alphabet: protein             # nucleotide | protein | any
kind: similarity              # distance | similarity
matrix: BLOSUM62
gap: {open: 11, extend: 1}    # w(k) = open + extend * k
end_gaps: charge              # charge | free | forbid
