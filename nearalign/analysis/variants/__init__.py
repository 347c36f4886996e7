"""These modules find what differs between reads and their references, whichever tied alignment is taken.

For one read:

aligning          gives it a status, from all of its optimal alignments
reading           keeps what it can tell, without its tails and its runs of N
flanks            says how much must match beyond a difference, with `_flank_scores`
calling           turns that into its variants
traces            says where a Sanger trace collapses
fragments         joins the calls of two mates

For a sample:

sample_tally      counts the reads, with a `reference_tally` for each reference
depth             counts those that can tell whether they have a variant, with `_telling`
regions           counts those that are changed
clipping          counts those that are clipped
filtering         says which variants count, under --region, --min-share and --min-depth
spans             has the arithmetic of a read's stretch of the reference
notes             says which reads and letters a table leaves out
vcf_records       trims and left-aligns the variants, as VCF wants them
"""
