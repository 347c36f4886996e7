description: The scores of blastn -task blastn, not of megablast
alphabet: nucleotide          # nucleotide | protein | any
kind: similarity              # distance | similarity
match: 2
mismatch: -3
gap: {open: 5, extend: 2}     # w(k) = open + extend * k
end_gaps: charge              # charge | free | forbid
