description: For distant proteins, with the language model ESM-2; needs the extra plm
alphabet: protein             # nucleotide | protein | any
kind: similarity              # distance | similarity
matrix: GONNET1992
# A pair of residues also gets weight * z + offset, where z says how alike they are to the model.
model: {name: facebook/esm2_t30_150M_UR50D, weight: 2.7, offset: -3}
gap: {open: 35, extend: 3.6}  # w(k) = open + extend * k
end_gaps: charge              # charge | free | forbid
temperature: 10.3             # for confidence
