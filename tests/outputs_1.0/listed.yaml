kind: similarity
match: 2
mismatch: -1
gap: {weights: [3, 2.5, 5], extend: 0.25}
