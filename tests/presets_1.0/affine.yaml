description: A preset with affine gap weights
alphabet: nucleotide
kind: distance
match: 0
mismatch: 1
gap: {open: 2.5, extend: 1}
end_gaps: forbid
