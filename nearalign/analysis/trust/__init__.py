"""These modules judge the columns of a multiple alignment, from the posterior probabilities of its pairs of rows.

pairs          chooses the pairs of rows
posteriors     finds the posterior probabilities of one pair
weights        gives near-identical rows less weight
consistency    gathers those, letter by letter and column by column
calibration    turns what was gathered into probabilities
misfits        finds the rows that fit badly
"""
