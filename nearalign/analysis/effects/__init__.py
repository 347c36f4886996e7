"""These modules say what a variant does to the features of its reference.

annotator     finds the features that a variant meets, and judges it with the changes that share its codons
neighbours    counts which changes the reads have side by side
placements    lists the places at which a variant's gap could lie, and applies each
coding        says what one placement does to a coding sequence
hgvs          writes the change of a protein
"""
