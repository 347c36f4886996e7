description: A preset with codons
kind: similarity
match: 2
mismatch: -1
codons: {matrix: BLOSUM62, stop: -20}
gap: {open: 39, extend: 1, frameshift: 60, split_codon: forbid}
