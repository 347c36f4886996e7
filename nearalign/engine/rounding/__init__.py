"""These modules count a wide band in floating point, to a proven number of digits.

counting     counts in a narrow region, and proves that nearly all the band's alignments are in it
tilts        finds the temperature at which the weight of all alignments is centred on the edge of a band
regions      finds the region that holds every alignment in a band, and the part of it that holds nearly all
"""
