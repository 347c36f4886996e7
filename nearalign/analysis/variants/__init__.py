"""What differs between reads and their references, whichever tie is taken.

placing        finds a read's best reference and strand
calling        gives a read its status and its variants
sample         counts those over a whole sample, with a `tally` for each reference
filtering      which variants count, under --region and --min-share
spans          which parts of a reference the reads hold
notes          says which reads and letters a table leaves out
vcf_records    trims and left-aligns the variants, as VCF wants them
"""
