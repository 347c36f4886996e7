description: A preset with log gap weights
kind: distance
matrix:
  A: {A: 0, N: 0.5}
  N: {N: 0}
gap: {open: 3, extend: 0, log: 2}
