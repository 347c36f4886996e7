"""These modules compare whole molecules with their references. They build on those for reads, in `variants`.

calling       takes an assembly through the steps below
overlap       takes off the start of a circle where it is repeated at the end
opening       opens a circle and its reference at the same place, and cuts a multimer into its copies
inversions    finds the stretches that are on the other strand
clusters      groups the differences that lie close together, and joins those of one replacement
ends          aligns the last few letters of a straight assembly
unplaced      finds the letters that are left over, and where else they fit
tally         counts each assembly as a sample of its own
"""
