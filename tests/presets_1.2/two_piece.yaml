description: A preset with a second piece for long gaps
kind: similarity
match: 2
mismatch: -3
gap: {open: 5, extend: 2, long_open: 30, long_extend: 0.01}
