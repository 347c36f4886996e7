"""The page of a gene and its protein, in a real browser."""

import random

import pytest
from Bio.Seq import reverse_complement
from browser import saved_rows, table, view_of
from made_up_genes import coding_sequence, protein_of, with_introns
from running import fasta

pytestmark = pytest.mark.slow

CDS = coding_sequence(random.Random(3), 58)
PROTEIN = protein_of(CDS)


def drawn_lines(page):
    columns = page.locator("#alignment [data-column]").all_text_contents()
    return ["".join(line) for line in zip(*(column.split("\n") for column in columns), strict=True)]


def test_introns_are_named_and_the_translation_is_drawn(cli, open_page):
    gene = reverse_complement(with_introns(random.Random(1), CDS, [61], length=40, flank=30).letters)
    options = fasta("pair.fa", gene=gene, prot=PROTEIN), "--preset", "spliced-protein", "--mode", "fit", "--strand", "-"
    page = open_page(*options)
    assert page.inner_text("#features").startswith("1 intron of a: 150..189 (GT..AG).")
    assert table(page, "sites")[0][1] == "An intron of a, at 150..189 (GT..AG)."
    translation, bases, marks, residues = drawn_lines(page)
    assert translation.replace(" ", "") == residues.replace(" ", "").replace("-", "") == PROTEIN[::-1]
    assert bases in gene and set(marks) == {"|", "~"}
    header = saved_rows(page)[2]
    assert f"start=1 end={len(PROTEIN)}" in header


def test_the_map_of_a_protein_counts_residues_and_a_frameshift_is_named(open_page):
    page = open_page(fasta("pair.fa", prot=PROTEIN, dna=CDS[:91] + CDS[92:-3]), "--preset", "codons")
    assert "frameshift" in table(page, "sites")[0][1]
    assert drawn_lines(page)[1].count("!") == 1
    page.click("text=Whole")
    assert view_of(page) == (1, len(PROTEIN))
