description: The defaults of EMBOSS needle for proteins
alphabet: protein             # nucleotide | protein | any
kind: similarity              # distance | similarity
matrix: BLOSUM62
gap: {open: 9.5, extend: 0.5} # w(k) = open + extend * k
end_gaps: free                # charge | free | forbid
