description: A preset with a language model
alphabet: protein
kind: similarity
matrix: BLOSUM62
model: {name: facebook/esm2_t12_35M_UR50D, weight: 1.5, offset: -1}
gap: {open: 11, extend: 1}
