description: A preset with introns
kind: similarity
match: 2
mismatch: -3
gap: {open: 5, extend: 2, intron: {cost: 22, gc: 6, other: 14, min_length: 20}}
