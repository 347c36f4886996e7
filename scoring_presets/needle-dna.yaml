description: The defaults of EMBOSS needle for nucleotides
alphabet: nucleotide          # nucleotide | protein | any
kind: similarity              # distance | similarity
matrix: NUC.4.4
gap: {open: 9.5, extend: 0.5} # w(k) = open + extend * k
end_gaps: free                # charge | free | forbid
