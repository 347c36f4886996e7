description: blastn, but no gap costs over 15 matches; for long indels
alphabet: nucleotide          # nucleotide | protein | any
kind: similarity              # distance | similarity
match: 2
mismatch: -3
# w(k) = min(open + extend * k, long_open + long_extend * k)
gap: {open: 5, extend: 2, long_open: 30, long_extend: 0}
end_gaps: charge              # charge | free | forbid
