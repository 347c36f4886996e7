"""These modules hold a writer for each format, and the files that they write to. They know nothing of engines.

tables, cells                         TSV and JSON Lines
fasta, bed, stockholm, vcf            formats for other tools, which may need `legal_names`
multiple_alignments                   what `trust` keeps of an alignment, as FASTA, PHYLIP or Stockholm
sam, paf, mappings                    the two formats for mapped reads, and what they share
text, plots, page                     for people: reports in the terminal, figures, and the HTML page
writer, files                         what every writer has, and files that appear whole or not at all
packing                               makes a file what its name says: compressed, BAM or BCF
"""
