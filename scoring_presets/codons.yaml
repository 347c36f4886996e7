description: A coding sequence or a protein against any DNA, which may have frameshifts
alphabet: nucleotide          # one sequence of a pair may be a protein
kind: similarity              # distance | similarity
match: 3
mismatch: -1
codons: {matrix: BLOSUM62, stop: -15}  # added to each of a codon's three columns
# w(k) = open + extend * k, plus frameshift and split_codon, which may also be forbid
gap: {open: 27, extend: 2, frameshift: 58, split_codon: 15}
end_gaps: charge              # charge | free | forbid
temperature: 9.5              # for confidence
