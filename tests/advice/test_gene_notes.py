import random

import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from made_up_genes import coding_sequence, protein_of, with_introns
from running import PAIR, fasta

CDS = coding_sequence(random.Random(3), 98)
# Without a frame, two gaps of one letter are cheaper than the mismatches between them.
SHIFTED = CDS[:93] + CDS[94:105] + "C" + CDS[105:]


def notes(cli, a, b, *flags):
    ran = cli("count", fasta("a.fa", a=a), fasta("b.fa", b=b), "--within", 0, *flags)
    assert ran.status == 0, ran.err
    return ran.err


@pytest.mark.parametrize("flags", [(), ("--mode", "local")])
def test_a_gap_that_breaks_the_frame_of_two_genes_leads_to_codons(cli, flags):
    assert "breaks their reading frame, with a gap of 1 after position 9" in notes(cli, CDS, SHIFTED, *flags)
    assert "use --preset codons" in notes(cli, CDS, SHIFTED, *flags)


@pytest.mark.parametrize(
    ("b", "flags"),
    [
        (CDS[:93] + CDS[99:], ()),  # the gap keeps the frame
        (CDS[:93] + CDS[94:], ()),  # b is not whole codons
        (SHIFTED[:30] + "TAA" + SHIFTED[33:], ()),
        (SHIFTED, ("--preset", "blastn")),
    ],
)
def test_other_pairs_get_no_such_note(cli, b, flags):
    assert "codons" not in notes(cli, CDS, b, *flags)


def test_short_stretches_without_a_stop_are_not_taken_for_genes(cli):
    assert "codons" not in cli("count", *PAIR).err


def test_a_stop_inside_and_an_incomplete_codon_are_placed(cli):
    text = notes(cli, CDS[:30] + "TGA" + CDS[33:-1], CDS, "--preset", "codons")
    assert "a stop inside, TGA at 31..33" in text
    assert "its length of 299 is no multiple of 3, so its last codon, from 298 on, is incomplete" in text
    assert notes(cli, CDS[:30] + "TGA" + CDS[33:], CDS, "--preset", "codons", "--genetic-code", 2).count("TGA") == 0
    assert notes(cli, CDS, CDS[:30] + "TGA" + CDS[33:-1], "--preset", "codons") == ""


def test_many_faulty_coding_sequences_get_one_note(cli):
    files = fasta("a.fa", one=CDS[:-1], two=CDS, three=CDS[:-2]), fasta("b.fa", x=CDS, y=CDS[3:])
    (line,) = cli("count", *files, "--preset", "codons", "--within", 0).err.splitlines()
    assert line.startswith("note: one is read") and "2 of 3 coding sequences" in line


def test_a_protein_gets_the_notes_on_ends_and_strands_and_none_on_ambiguity_codes(cli):
    protein = protein_of(CDS)
    flanked = random_letters(random.Random(0), 400) + CDS
    assert notes(cli, CDS, protein, "--preset", "codons") == ""
    assert "use --mode fit" in notes(cli, flanked, protein, "--preset", "codons")
    assert "use --strand best" in notes(cli, reverse_complement(CDS), protein, "--preset", "codons")
    assert "use --strand best" in notes(cli, protein, reverse_complement(CDS), "--preset", "codons")


@pytest.mark.parametrize("flags", [(), ("--mode", "local"), ("--preset", "long-gaps")])
@pytest.mark.parametrize("cuts", [[150], [100, 200], [150, 156]])
def test_deletions_with_the_signals_lead_to_spliced(cli, flags, cuts):
    gene = with_introns(random.Random(2), CDS, cuts).letters
    assert "with GT..AG; use --preset spliced" in notes(cli, gene, CDS, *flags)


@pytest.mark.parametrize("flank", [0, 40_000])
def test_the_signals_are_read_on_the_strand_of_b(cli, flank):
    """With the flanks, the pair is too large to be aligned again whole."""
    gene = reverse_complement(with_introns(random.Random(2), CDS, [100, 200], flank=flank).letters)
    assert "2 long deletions look like introns" in notes(cli, gene, CDS, "--mode", "fit", "--strand", "best")
    assert "spliced" not in notes(cli, gene, reverse_complement(CDS), "--mode", "fit")


def test_few_other_deletions_are_taken_for_introns(cli):
    generator = random.Random(0)
    references = [random_letters(generator, 300) for _ in range(30)]
    texts = [notes(cli, a, a[:100] + a[200:], "--mode", "local") for a in references]
    assert all("--preset long-gaps" in text for text in texts)
    assert sum("spliced" in text for text in texts) <= 1


def test_among_many_reads_one_deletion_with_the_signals_is_not_enough(cli):
    gene = with_introns(random.Random(2), CDS, [150]).letters
    reads = {f"read_{length}": gene[:60] + gene[60 + length :] for length in range(40, 50)}
    files = fasta("a.fa", gene=gene), fasta("b.fa", spliced=CDS, **reads)
    assert "--preset spliced" not in cli("count", *files, "--within", 0, "--mode", "local").err


SPLICED = "--preset", "spliced", "--mode", "fit", "--strand", "best"


@pytest.mark.parametrize("gene_strand", ["+", "-"])
def test_an_antisense_transcript_gets_a_note_whose_advice_works(cli, gene_strand):
    gene = with_introns(random.Random(2), CDS, [100, 200], flank=50).letters
    if gene_strand == "-":
        gene = reverse_complement(gene)
    assert "b seems to be antisense" in notes(cli, gene, reverse_complement(CDS), *SPLICED)
    assert notes(cli, gene, CDS, *SPLICED) == ""


@pytest.mark.parametrize("preset", ["spliced", "spliced-protein"])
def test_a_run_of_n_gets_a_note_only_where_it_hides_an_exon(cli, preset):
    gene = with_introns(random.Random(2), CDS, [100, 200], length=300, flank=50)
    first_intron, second_intron = gene.introns
    b = CDS if preset == "spliced" else protein_of(CDS)
    flags = "--preset", preset, "--mode", "fit"

    start = first_intron[1] - 20
    over_an_exon = gene.letters[:start] + "N" * 140 + gene.letters[start + 140 :]
    assert f"a has a run of N at position {start + 1}; " in notes(cli, over_an_exon, b, *flags)
    start = second_intron[0] + 50
    in_an_intron = gene.letters[:start] + "N" * 140 + gene.letters[start + 140 :]
    assert notes(cli, in_an_intron, b, *flags) == ""


def test_a_coding_sequence_is_not_advised_to_be_a_circle(cli):
    text = notes(cli, CDS, CDS[120:] + CDS[:120], "--preset", "codons")
    assert "--circular" not in text
    assert "two parts of b fit a in the opposite order" in text
