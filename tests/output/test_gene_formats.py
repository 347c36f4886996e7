"""Introns and proteins in the formats for other programs, and the codon alignment of `confidence --mask`."""

import io
import random
import re
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement, translate
from cases import mutated, random_letters
from made_up_genes import coding_sequence, introns_in, protein_of, with_introns, with_silent_changes
from molecules import rotated
from running import PAIR, fasta, run_tool, write

from nearalign import Neighborhood

CDS = coding_sequence(random.Random(3), 58)
PROTEIN = protein_of(CDS)
GENE = with_introns(random.Random(1), CDS, [61, 122], flank=30)
FIT = ("--mode", "fit", "--strand", "best", "--limit", 1)


def rows_in(ran):
    assert ran.status == 0, ran.err
    return tuple(str(record.seq) for record in SeqIO.parse(io.StringIO(ran.out), "fasta"))


def codons_in(row):
    return re.findall("...", row)


@pytest.mark.slow
@pytest.mark.parametrize("strand", "+-")
def test_samtools_agrees_with_a_spliced_record(cli, strand):
    gene = fasta("gene.fa", gene=GENE.letters if strand == "+" else reverse_complement(GENE.letters))
    read = fasta("read.fa", read=CDS[:20] + CDS[22:100] + "N" + CDS[101:])
    cli("run", gene, read, *FIT, "--preset", "spliced", "-o", "out.sam")
    fields = Path("out.sam").read_text().splitlines()[-1].split("\t")
    assert (fields[5].count("80N"), fields[11]) == (2, "NM:i:3")
    assert f"XS:A:{strand}" in fields
    assert "different NM" not in run_tool("samtools", "calmd", "out.sam", gene).err


def test_a_deletion_at_an_end_of_a_is_no_intron(cli):
    """The start of b hangs over, so the deletion has letters of b on both sides, but no exon before it."""
    pair = fasta("pair.fa", gene="GT" + "C" * 40 + "AG" + CDS[30:], cds="A" * 30 + CDS[30:])
    flags = ("run", pair, "--preset", "spliced", "--free-ends", "b", "--limit", 1)
    assert cli(*flags, "-f", "tsv").column("cigar") == [f"44D{len(CDS) - 30}="]
    assert cli(*flags, "-f", "sam").lines[-1].split("\t")[3:6:2] == ["45", f"30S{len(CDS) - 30}="]


def test_sam_refuses_a_protein(cli):
    pair = fasta("pair.fa", gene=GENE.letters, prot=PROTEIN)
    cli("run", pair, "--preset", "spliced-protein", "-f", "sam").refused("prot is a protein", "paf")


def test_paf_counts_residues_and_leaves_introns_out_of_its_length(cli):
    pair = fasta("pair.fa", gene=GENE.letters, prot=PROTEIN)
    (line,) = cli("run", pair, *FIT, "--preset", "spliced-protein", "-f", "paf").lines
    residues, bases = len(PROTEIN), 3 * len(PROTEIN)
    expected = ["prot", residues, 0, residues, "+", "gene", len(GENE.letters), 30, 30 + bases + 160, bases, bases]
    assert line.split("\t")[:11] == list(map(str, expected))


def test_paf_drops_the_free_overhangs_of_a_protein(cli):
    pair = fasta("pair.fa", dna=CDS[30:120], prot=PROTEIN)
    (line,) = cli("run", pair, "--preset", "codons", "--end-gaps", "free", "--limit", 1, "-f", "paf").lines
    fields = line.split("\t")
    assert (fields[2:4], fields[7:9], fields[-1]) == (["10", "40"], ["0", "90"], "cg:Z:90=")


@pytest.mark.parametrize("origin", [0, 50, 51, 91, 130])
def test_the_origin_of_a_circle_changes_nothing_but_positions(cli, origin):
    """The join lies outside the gene, inside a codon, at the start of an intron, or inside one."""
    flags = ("--preset", "spliced-protein", "--circular", "--strand", "best", "--limit", 1)
    pair = fasta("pair.fa", gene=rotated(GENE.letters, origin), prot=PROTEIN)
    (row,) = cli("run", pair, *flags, "-f", "tsv").rows
    straight = Neighborhood(GENE.letters, PROTEIN, "spliced-protein", mode="fit")[0]
    assert (int(row["score"]), row["cigar"]) == (straight.score, straight.cigar)
    length = len(GENE.letters)
    introns = introns_in(row["cigar"], int(row["start_a"]) + origin)
    assert [(start % length, end % length) for start, end in introns] == GENE.introns
    parts = [line.split("\t") for line in cli("run", pair, *flags, "-f", "paf").lines]
    assert sum(int(fields[9]) for fields in parts) == straight.matches
    assert not any(re.match(r"cg:Z:\d+N", fields[-1]) or fields[-1].endswith("N") for fields in parts)


def test_workers_give_the_same_table(cli):
    files = fasta("a.fa", gene=GENE.letters), fasta("b.fa", prot=PROTEIN, cds=reverse_complement(CDS), part=CDS[:90])
    flags = ("run", *files, *FIT, "--preset", "spliced-protein", "-f", "tsv")
    assert cli(*flags, "--jobs", 2).rows == cli(*flags).rows


@pytest.mark.parametrize("command", ["confidence", "support"])
def test_regions_and_cells_of_a_protein_count_residues(cli, command):
    pair = fasta("pair.fa", prot=PROTEIN[:20], dna=CDS[:30] + CDS[31:60])
    flags = (command, pair, "--preset", "codons")
    assert max(map(int, cli(*flags, "--regions").column("end_a"))) == 20
    numbers = [number for number in cli(*flags, "--all-cells").column("column") if number]
    assert len(numbers) == len(set(numbers)) == 59


# ---- Masks


@pytest.mark.parametrize(("b", "flags", "mask"), [(None, (), "N"), ("PLVQEWDAGHK", ("--preset", "blosum62"), "X")])
def test_a_mask_hides_just_the_columns_under_it(cli, b, flags, mask):
    files = PAIR if b is None else [fasta("pair.fa", a="PLVQEMMSWDAGHK", b=b)]
    columns = cli("confidence", *files, *flags, "-f", "tsv").rows
    is_kept = [float(column["probability"]) >= 0.9 for column in columns]
    assert any(is_kept) and not all(is_kept)
    expected = tuple(
        "".join(row[side] if kept or row[side] == "-" else mask for row, kept in zip(columns, is_kept, strict=True))
        for side in ("letter_a", "letter_b")
    )
    assert rows_in(cli("confidence", *files, *flags, "--mask", 0.9)) == expected


@pytest.mark.parametrize(
    ("known", "masked"),
    [
        ("ATGTGGCATTAA ATGTGACATTAA", "ATGTGGCATNNN ATGNNNCATNNN"),  # stops
        ("ATGTGGCATTGG ATG---CATTGG", "ATGTGGCATTGG ATG---CATTGG"),
        ("ATG------TGG ATGTAACATTGG", "ATG------TGG ATGNNNCATTGG"),
        ("ATGTGGCATTGG ATGT---ATTGG", "ATGNNNNNNTGG ATG---NNNTGG"),  # a deletion splits two codons
        ("ATGT---GGTGG ATGTGGCATTGG", "ATGNNN---TGG ATGNNNNNNTGG"),
        ("ATGTGGCATTGG ATGT-GCATTGG", "ATGNNNCATTGG ATGNNNCATTGG"),  # frameshifts
        ("ATG-TGGCAT ATGCTGGCAT", "ATGTGGCAT ATGTGGCAT"),
        ("ATGTGGCA ATGTGGCA", "ATGTGG ATGTGG"),
    ],
)
def test_with_codons_the_rows_are_whole_codons(known, masked):
    rows = known.split()
    near = Neighborhood(*(row.replace("-", "") for row in rows), "codons")
    assert near.confidence(*rows).masked(0) == tuple(masked.split())


def test_a_codon_is_masked_if_any_of_its_columns_is_in_doubt():
    generator = random.Random(0)
    b = with_silent_changes(generator, CDS[:60] + coding_sequence(generator, 6)[3:-3] + CDS[90:])
    confidence = Neighborhood(CDS, b, "codons").confidence()
    probabilities = [column.probability for column in confidence]
    least = [min(probabilities[start : start + 3]) for start in range(0, len(probabilities), 3)]
    row_a, _ = confidence.masked("0.9")
    assert "NNN" in codons_in(row_a)[:-1]
    assert [codon == "NNN" for codon in codons_in(row_a)[:-1]] == [each < 0.9 for each in least[:-1]]


@pytest.mark.parametrize("mode", ["global", "local", "overlap"])
def test_the_rows_stay_in_frame_whatever_happened_to_b(mode):
    generator = random.Random(mode)
    for _ in range(20):
        a = coding_sequence(generator, 40)
        b = random_letters(generator, generator.randint(0, 8)) + mutated(generator, a[generator.randint(0, 8) :], 0.1)
        row_a, row_b = Neighborhood(a, b, "codons", mode=mode).confidence().masked(0)
        assert len(row_a) == len(row_b) and len(row_a) % 3 == 0
        assert all(codon == "---" or translate(codon) != "*" for codon in codons_in(row_a) + codons_in(row_b))
        assert re.search(translate(row_a.replace("-", "")).replace("X", "."), translate(a))


def test_a_gene_on_the_minus_strand_is_masked_as_it_is_read_without_its_introns(cli):
    pair = fasta("pair.fa", gene=reverse_complement(GENE.letters), cds=CDS)
    ran = cli("confidence", pair, "--preset", "spliced-protein", "--mode", "fit", "--strand", "best", "--mask", 0)
    assert rows_in(ran) == (CDS[:-3] + "NNN", CDS[:-3] + "NNN")


@pytest.mark.slow
def test_yn00_reads_the_codon_alignment_and_finds_only_silent_changes(cli):
    """b has silent changes, a deletion of two codons, a frameshift and a stop."""
    generator = random.Random(0)
    a = coding_sequence(generator, 200)
    b = "".join(with_silent_changes(generator, codon) if generator.random() < 0.3 else codon for codon in codons_in(a))
    b = b[:90] + b[96:300] + b[301:450] + "TAG" + b[453:]
    pair = fasta("pair.fa", **{"x" * 40 + "_a": a, "x" * 40 + "_b": b})
    assert "at most 30" in cli("confidence", pair, "--preset", "codons", "--mask", 0.95, "-o", "codons.fa").err
    assert Path("codons.fa").read_text().splitlines()[::2] == [">" + "x" * 30, ">" + "x" * 28 + "_2"]
    write("yn00.ctl", "seqfile = codons.fa\noutfile = yn00.out\nicode = 0\n")
    run_tool("yn00", "yn00.ctl")
    rates = re.search(r"(\S+) \+- +\S+ +(\S+) \+- +\S+", Path("yn00.out").read_text().split("dS +- SE")[1])
    assert abs(float(rates[1])) < 0.001 and float(rates[2]) > 0.1


@pytest.mark.parametrize("flags", ["--mask 0.9 -f tsv", "--mask 0.9 --regions", "--mask 0.9 -o out.sto", "--mask 95"])
def test_a_mask_that_cannot_be_written_is_refused(cli, flags):
    cli("confidence", *PAIR, *flags.split()).refused("--mask")
