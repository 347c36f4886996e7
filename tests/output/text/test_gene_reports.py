"""Reports on genes whose introns, frameshifts and stops were planted."""

import random
import re

import pytest
from Bio.Seq import reverse_complement, translate
from cases import random_letters
from made_up_genes import coding_sequence, protein_of, with_introns
from running import fasta

CDS = coding_sequence(random.Random(3), 58)
PROTEIN = protein_of(CDS)
GENE = with_introns(random.Random(1), CDS, [61, 122], flank=30)
# Codon 11 becomes a stop, and the middle letter of codon 31 is lost.
PSEUDOGENE = CDS[:30] + "TGA" + CDS[33:91] + CDS[92:]
SPLICED = ("--mode", "fit", "--strand", "best", "--preset")


def prose(ran):
    return " ".join(ran.lines)


def row_of(lines, label):
    """Return the index of the first line of that sequence's letters."""
    return next(index for index, line in enumerate(lines) if re.match(rf"{label} +\d+ ", line))


@pytest.mark.parametrize("command", ["run", "alternatives", "confidence", "support"])
def test_a_frameshift_and_a_stop_are_named(cli, command):
    text = prose(cli(command, fasta("pair.fa", cds=CDS, pseudo=PSEUDOGENE), "--preset", "codons"))
    assert "1 stop: TGA at 31..33 of b." in text
    assert abs(int(re.search(r"1 frameshift: b lacks 1 letter after (\d+)\.", text)[1]) - 91) <= 2


def test_they_are_named_on_the_minus_strand_in_the_positions_of_b(cli):
    pair = fasta("pair.fa", protein=PROTEIN, pseudo=reverse_complement(PSEUDOGENE))
    text = prose(cli("run", pair, "--preset", "codons", "--mode", "local", "--strand", "best", "--limit", 1))
    length = len(PSEUDOGENE)
    assert f"1 stop: TGA at {length - 32}..{length - 30} of b." in text
    assert abs(int(re.search(r"b lacks 1 letter after (\d+)\.", text)[1]) - (length - 91)) <= 2


def test_a_final_stop_a_selenocysteine_and_a_gap_at_an_end_are_no_faults(cli):
    with_a_tail = fasta("tail.fa", a=CDS, b=CDS + "CTAGTAAC")
    read_through = fasta("u.fa", a=PROTEIN[:10] + "U" + PROTEIN[11:], b=CDS[:30] + "TGA" + CDS[33:-3])
    for pair in (with_a_tail, read_through):
        assert "No frameshift, and no stop inside." in cli("run", pair, "--preset", "codons", "--limit", 1).lines


def test_blocks_show_both_translations(cli):
    lines = cli("run", fasta("pair.fa", cds=CDS, pseudo=PSEUDOGENE), "--preset", "codons", "--limit", 1, "--full").lines
    top = row_of(lines, "cds")
    indent = lines[top].index("ATG")
    assert lines[top - 1][indent + 1 :: 3] == translate(CDS[:60])
    assert lines[top + 3][indent + 1 :: 3] == translate(PSEUDOGENE[:60])
    assert sum(line.count("!") for line in lines[top:]) == 1


def test_a_protein_has_each_residue_once_and_its_positions_count_residues(cli):
    lines = cli("run", fasta("pair.fa", prot=PROTEIN, dna=CDS[:-3]), "--preset", "codons", "--limit", 1, "--full").lines
    assert lines[row_of(lines, "prot")].split() == ["prot", "1", *PROTEIN[:20], "20"]
    assert f"a         prot (protein, {len(PROTEIN)} letters)" in lines


@pytest.mark.parametrize(("b", "preset"), [(CDS, "spliced"), (CDS, "spliced-protein"), (PROTEIN, "spliced-protein")])
@pytest.mark.parametrize("is_turned", [False, True])
def test_introns_are_named_with_their_signals_on_either_strand(cli, b, preset, is_turned):
    """Both introns split a codon, which still matches its residue."""
    letters, introns = GENE
    if is_turned:
        letters = reverse_complement(letters)
        introns = sorted((len(letters) + 1 - end, len(letters) + 1 - start) for start, end in introns)
    text = prose(cli("run", fasta("pair.fa", gene=letters, b=b), *SPLICED, preset, "--limit", 1))
    assert "2 introns of a: {}..{} (GT..AG), {}..{} (GT..AG).".format(*introns[0], *introns[1]) in text
    assert "0 mismatches, 0 gaps (0 letters), 100% identity" in text
    assert "... 60 letters of an intron, not shown ..." in text


def test_a_later_rank_names_only_what_is_new(cli):
    """Under so low a penalty, the next rank moves the frameshift and keeps the stop."""
    flags = ("--preset", "codons", "--split-codon", 0, "--within", 30, "--limit", 2)
    lines = cli("run", fasta("pair.fa", a=CDS, b=PSEUDOGENE), *flags).lines
    second = lines[next(index for index, line in enumerate(lines) if line.startswith("rank 2")) :]
    assert any(line.startswith("1 frameshift that rank 1 lacks") for line in second)
    assert not any("stop" in line for line in second)


def test_a_site_says_where_a_frameshift_could_be(cli):
    """One of nine A is lost. Each codon of them is lysine, so the gap fits before any of the three."""
    a = CDS[:60] + "CCC" + "A" * 9 + "CCC" + CDS[60:]
    flags = ("--preset", "codons", "--split-codon", 0, "--within", 25)
    ran = cli("sites", fasta("pair.fa", a=a, b=a[:66] + a[67:]), *flags)
    start, end = map(int, re.search(r"A frameshift somewhere in (\d+)\.\.(\d+) of b\.", prose(ran)).groups())
    assert 61 <= start <= 64 and 71 <= end <= 77  # the A are 64..71 of b, and a codon on either side may be in doubt
    assert "site 1: frameshift, deletion of 1;" in prose(ran)


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_site_says_in_how_many_places_a_first_exon_could_be(cli, is_turned):
    generator = random.Random(0)
    exon = CDS[:12]
    gene = "".join(random_letters(generator, 40) + exon + "GT" for _ in range(3)) + "C" * 30 + "AG" + CDS[12:]
    places = [(41, 52), (95, 106), (149, 160)]
    if is_turned:
        gene = reverse_complement(gene)
        places = sorted((len(gene) + 1 - end, len(gene) + 1 - start) for start, end in places)
    text = prose(cli("sites", fasta("pair.fa", gene=gene, cds=CDS), *SPLICED, "spliced"))
    named = [f"{start}..{end}" for start, end in places]
    assert "This first exon could be in three places of a: {}, {} and {}.".format(*named) in text


def test_a_site_says_where_a_small_inner_exon_could_be(cli):
    exon = "AG" + CDS[60:70] + "GT"
    gene = CDS[:60] + "GT" + "C" * 26 + exon + "C" * 26 + exon + "C" * 26 + "AG" + CDS[70:]
    text = prose(cli("sites", fasta("pair.fa", gene=gene, cds=CDS), "--preset", "spliced"))
    assert "site 1: 2 introns;" in text
    assert "This exon could be in two places of a: 91..100 and 131..140." in text


def test_the_tally_of_many_transcripts_names_their_introns(cli):
    files = fasta("a.fa", gene=GENE.letters), fasta("b.fa", one=CDS, two=CDS[:100])
    rows = [line.split()[:6] for line in cli("sites", *files, "--mode", "fit", "--preset", "spliced").lines]
    assert ["2", "100%", "intron", "of", "80", "{}..{}".format(*GENE.introns[0])] in rows
