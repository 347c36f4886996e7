description: Fitch and Smith (1983) with half the cost per gap letter
alphabet: nucleotide          # nucleotide | protein | any
kind: distance                # distance | similarity
match: 0
mismatch: 1                   # or matrix: a Biopython name, an NCBI-format file, or an inline mapping
gap: {open: 2.5, extend: 0.5} # w(k) = open + extend * k
end_gaps: forbid              # charge | free | forbid
