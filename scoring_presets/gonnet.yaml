description: For distant proteins, with the matrix of Gonnet, Cohen and Benner (1992)
alphabet: protein             # nucleotide | protein | any
kind: similarity              # distance | similarity
matrix: GONNET1992
gap: {open: 18, extend: 1}    # w(k) = open + extend * k
end_gaps: charge              # charge | free | forbid
temperature: 10/ln 10         # for confidence: the unit of the matrix
