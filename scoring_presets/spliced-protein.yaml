description: A gene as a, and its protein or coding sequence as b; codons, but with introns
alphabet: nucleotide          # b may be a protein
kind: similarity              # distance | similarity
match: 3
mismatch: -1
codons: {matrix: BLOSUM62, stop: -15}  # added to each of a codon's three columns
gap:
  open: 27                    # w(k) = open + extend * k
  extend: 2
  frameshift: 58              # a number, or forbid
  split_codon: 15             # a number, or forbid
  # An intron pays gc if it starts with GC, and other for each end that is none of GT, GC and AG.
  intron: {cost: 40, gc: 15, other: 40, min_length: 30}
end_gaps: charge              # charge | free | forbid
temperature: 6                # for confidence; that of codons would give chance introns too much weight
