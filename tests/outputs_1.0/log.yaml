kind: similarity
match: 1
mismatch: -1
gap: {open: 2, log: 1.5}
