description: A preset with listed gap weights
alphabet: protein
kind: similarity
matrix: PAM250
gap: {weights: [3, 4, 4.5], extend: 0.25}
end_gaps: free
