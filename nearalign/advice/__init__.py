"""These modules write the notes that suggest other options. None of them changes a result.

wrong_questions   looks at the pairs before any work, for the wrong ends, strand, order or ambiguity codes
_seeds            finds the ungapped matches that it goes by; `rotation` and `ambiguity` read the signs
suspects          picks the pairs that may hide a long gap, and `missed_gaps` aligns those again
introns           says whether such a gap looks like an intron, and whether a transcript is antisense
other_presets     gives both of those their settings
reading_frames    finds pairs of open reading frames, and faults in a coding sequence
optimum           speaks up once a pair is aligned, if its optimum may mislead
chance            says that an alignment is at chance, and names an option that finds a real hit

`multiple_alignments` has the notes of `trust`.
"""
