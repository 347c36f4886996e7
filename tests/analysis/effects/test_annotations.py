"""Each format of annotation gives the same effects, also for genes that are out of the ordinary."""

import gzip
import random
import re
import struct
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import Location, SeqFeature
from Bio.SeqRecord import SeqRecord
from cases import random_letters
from molecules import fastq, rotated
from running import ROOT, fasta, run_tool, write

from nearalign import variants

_GENERATOR = random.Random(4)
BEFORE = random_letters(_GENERATOR, 56) + "CAAA"
#       M  S  D  R  G  W  K  H  V  L  E  F  Y  *
GENE = "ATGTCTGATAGGGGATGGAAGCATGTCCTCGAGTTCTACTAA"
AFTER = "CACTGA" + random_letters(_GENERATOR, 54)
REFERENCE = BEFORE + GENE + AFTER  # the gene is at 61..102
INTRON = "GT" + random_letters(_GENERATOR, 26) + "AG"


def changed(letters, *changes):
    """Each change is a position, the old letters and the new."""
    for position, old, new in sorted(changes, reverse=True):
        assert letters[position - 1 : position - 1 + len(old)] == old
        letters = letters[: position - 1] + new + letters[position - 1 + len(old) :]
    return letters


def a_map(letters, *features, topology="linear"):
    """Each feature is a type, a location as GenBank writes it, and its qualifiers."""
    record = SeqRecord(Seq(letters), "a", "a", annotations={"molecule_type": "DNA", "topology": topology})
    for kind, location, qualifiers in features:
        place = Location.fromstring(location, len(letters), topology == "circular")
        record.features.append(SeqFeature(place, kind, qualifiers={key: [value] for key, value in qualifiers.items()}))
    return record


def gff(*lines, name="a"):
    """Each line has a type, a start, an end, a strand, a phase and the attributes."""
    rows = ["\t".join([name, ".", *line.split(" ", 5)[:3], ".", *line.split(" ", 5)[3:]]) for line in lines]
    return write("a.gff3", "##gff-version 3\n" + "\n".join(rows) + "\n")


def effects(annotation, *reads, reference=None, **options):
    reference = SeqRecord(Seq(reference), "a") if reference else annotation
    found = variants(reference, reads, annotation=annotation, **options)
    return [" ".join(filter(None, row[-4:-1])) for row in found]


ONE_GENE = a_map(REFERENCE, ("gene", "61..102", {"gene": "g"}), ("CDS", "61..102", {"gene": "g"}))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ((68, "A", "G"), "missense_variant D3G"),
        ((69, "T", "C"), "synonymous_variant D3="),
        ((77, "G", "A"), "stop_gained W6*"),
        ((82, "CATGTC", ""), "inframe_deletion H8_V9del"),
        ((80, "AGC", ""), "inframe_deletion K7_H8delinsN"),
        ((82, "", "CAT"), "inframe_insertion H8dup"),
        ((82, "", "CCGGCC"), "inframe_insertion K7_H8insPA"),
        ((82, "C", ""), "frameshift_variant H8Mfs*?"),
        ((100, "T", "C"), "stop_lost *14Qext*2"),
        ((102, "A", "G"), "stop_retained_variant *14="),
        ((62, "T", "C"), "start_lost M1?"),
        ((68, "A", "R"), "coding_sequence_variant D3X"),
        ((69, "T", "Y"), "synonymous_variant D3="),
    ],
)
def test_the_forms_of_hgvs(change, expected):
    assert effects(ONE_GENE, changed(REFERENCE, change)) == [f"g {expected}"]


def test_an_indel_that_could_lie_outside_the_gene_leaves_it_whole():
    (row,) = variants(ONE_GENE, changed(REFERENCE, (60, "A", "")), annotation=ONE_GENE)
    assert (row.start, row.end, *row[-4:]) == (58, 61, "g", "none", None, "start_lost")


def test_a_deletion_across_the_end_of_a_peptide_can_bring_in_the_letter_that_it_took():
    record = a_map(REFERENCE, ("mat_peptide", "64..69", {"product": "p"}))
    (row,) = variants(record, changed(REFERENCE, (69, REFERENCE[68:83], "")), annotation=record)
    assert row[-4:] == ("p", "none", None, "synonymous_variant")


def test_changes_in_one_codon_are_judged_as_most_of_the_reads_have_them():
    first, second, next_codon = (71, "G", "A"), (72, "G", "A"), (73, "G", "C")
    all_three = changed(REFERENCE, first, second, next_codon)
    assert effects(ONE_GENE, all_three) == [f"g missense_variant {text}" for text in ("R4K", "R4K", "G5R")]
    alone = changed(REFERENCE, second)
    assert effects(ONE_GENE, all_three, alone, alone)[:2] == ["g missense_variant R4K", "g synonymous_variant R4="]
    assert effects(ONE_GENE, all_three, all_three, alone, regions="72..72") == ["g missense_variant R4K"]


def test_a_codon_that_an_intron_or_the_join_splits_is_judged_as_one():
    spliced = changed(REFERENCE, (72, "", INTRON))
    record = a_map(spliced, ("CDS", "join(61..71,102..132)", {"gene": "g"}))
    read = changed(spliced, (71, "G", "A"), (85, spliced[84], "N"), (102, "G", "A"))
    assert effects(record, read) == ["g missense_variant R4K"] * 2
    circle = a_map(rotated(REFERENCE, 71), ("CDS", "join(152..162,1..31)", {"gene": "g"}), topology="circular")
    read = changed(REFERENCE, (71, "G", "A"), (72, "G", "A"))
    assert effects(circle, read, circular=True) == ["g missense_variant R4K"] * 2


def test_a_ribosomal_slip_reads_one_letter_twice():
    slipping = changed(REFERENCE, (73, "G", ""))  # its letter 72 stands for two
    annotation = gff("CDS 61 72 + 0 ID=c;Name=g", "CDS 72 101 + 0 ID=c;Name=g")
    assert effects(annotation, changed(slipping, (82, "A", "T")), reference=slipping) == ["g missense_variant H8L"]
    assert effects(annotation, changed(slipping, (72, "G", "C")), reference=slipping) == [
        "g missense_variant R4_G5delinsSR"
    ]


def test_overlapping_genes_and_other_features_each_have_a_row():
    record = a_map(
        REFERENCE,
        ("source", "1..162", {}),
        ("gene", "41..110", {"gene": "g"}),
        ("CDS", "61..102", {"gene": "g"}),
        ("CDS", "complement(<65..>85)", {"locus_tag": "h"}),
        ("misc_feature", "67..70", {"gene": "g"}),
        ("promoter", "20..45", {"label": "my promoter"}),
    )
    read = changed(
        REFERENCE, (68, "A", "G"), (43, REFERENCE[42], "ACGT".replace(REFERENCE[42], "")[0]), (140, REFERENCE[139], "")
    )
    expected = [
        "g overlap",
        "my promoter overlap",
        "g missense_variant D3G",
        "h synonymous_variant Y6=",
        "g misc_feature overlap",
        "",
    ]
    assert effects(record, read) == expected


@pytest.mark.parametrize(("location", "codon_start"), [("<64..>93", "1"), ("<63..>94", "2"), ("<62..>95", "3")])
def test_a_partial_gene_counts_from_its_first_whole_codon(location, codon_start):
    record = a_map(REFERENCE, ("CDS", location, {"gene": "g", "codon_start": codon_start}))
    assert effects(record, changed(REFERENCE, (64, "T", "C"))) == ["g missense_variant S1P"]
    incomplete = effects(record, changed(REFERENCE, (63, "G", "C")))
    assert incomplete == ["" if codon_start == "1" else "g coding_sequence_variant ?"]


def test_a_partial_gene_has_no_start_to_lose():
    record = a_map(REFERENCE, ("CDS", "<61..102", {"gene": "g"}))
    assert effects(record, changed(REFERENCE, (62, "T", "C"))) == ["g missense_variant M1T"]


def test_a_deletion_across_the_cut_of_a_polyprotein_is_in_frame():
    annotation = gff("CDS 61 81 + 0 ID=p1;Name=p1", "CDS 82 99 + 0 ID=p2;Name=p2")
    read = changed(REFERENCE, (80, "AGC", ""))
    assert effects(annotation, read, reference=REFERENCE) == ["p1 missense_variant K7N", "p2 missense_variant H1N"]


def test_the_genetic_code_is_that_of_the_feature_or_else_that_of_the_flag():
    read = changed(REFERENCE, (78, "G", "A"))
    assert effects(ONE_GENE, read) == ["g stop_gained W6*"]
    assert effects(ONE_GENE, read, genetic_code=4) == ["g synonymous_variant W6="]
    record = a_map(REFERENCE, ("CDS", "61..102", {"gene": "g", "transl_table": "4"}))
    assert effects(record, read) == ["g synonymous_variant W6="]


def test_a_gene_inside_an_inversion_is_whole():
    reference = random_letters(random.Random(0), 200) + REFERENCE + random_letters(random.Random(1), 200)
    record = a_map(reference, ("CDS", "261..302", {"gene": "g"}))
    inverted = reference[:200] + reverse_complement(REFERENCE) + reference[362:]
    assert effects(record, inverted, assemblies=True) == ["g inversion"]


SPLICED = reverse_complement(changed(REFERENCE, (72, "", INTRON)))  # on the minus strand: 122..132 and 61..91
SPLICED_READ = reverse_complement(changed(REFERENCE, (68, "A", "G"), (72, "", INTRON), (89, "T", "A")))
AS_GFF = {
    "NCBI": [
        "region 1 192 + . ID=a:1..192",
        "gene 61 132 - . ID=gene-g;Name=g;gene=g",
        "mRNA 61 132 - . ID=rna-1;Parent=gene-g;Name=NM_1;gene=g",
        "exon 122 132 - . ID=exon-1;Parent=rna-1;gene=g",
        "CDS 122 132 - 0 ID=cds-1;Parent=rna-1;Name=NP_1;Note=one%3B two; three;gene=g",
        "CDS 61 91 - 1 ID=cds-1;Parent=rna-1;Name=NP_1;gene=g",
    ],
    "Ensembl": [
        "gene 61 132 - . ID=gene:E1;Name=g",
        "mRNA 61 132 - . ID=transcript:T1;Parent=gene:E1",
        "CDS 61 91 - 1 ID=CDS:P1;Parent=transcript:T1",
        "CDS 122 132 - 0 ID=CDS:P1;Parent=transcript:T1",
    ],
    "an ID for each exon": ["CDS 61 91 - 1 ID=c2;Parent=g", "CDS 122 132 - 0 ID=c1;Parent=g", "mRNA 61 132 - . ID=g"],
    "only parents": ["CDS 61 91 - 1 Parent=g", "CDS 122 132 - 0 Parent=g"],
}


def as_snapgene(letters):
    segments = '<Segment range="61-91"/><Segment range="92-121" type="gap"/><Segment range="122-132"/>'
    features = f'<Features><Feature name="g" type="CDS" directionality="2">{segments}</Feature></Features>'
    packets = [(9, b"SnapGene" + struct.pack(">3H", 1, 15, 19)), (0, b"\0" + letters.encode()), (10, features.encode())]
    return b"".join(struct.pack(">BI", number, len(data)) + data for number, data in packets)


@pytest.mark.parametrize("form", [*AS_GFF, "genbank", "embl", "snapgene", "with FASTA, packed"])
def test_every_format_gives_the_same(cli, form):
    if form in AS_GFF:
        file = gff(*AS_GFF[form])
    elif form == "snapgene":
        file = write("a.dna", as_snapgene(SPLICED))
    elif form in ("genbank", "embl"):
        file = write("a.txt", format(a_map(SPLICED, ("CDS", "complement(join(61..91,122..132))", {"gene": "g"})), form))
    else:
        text = gff(*AS_GFF["NCBI"]).read_text() + f"##FASTA\n>a\n{SPLICED}\n"
        file = write("a.gz", gzip.compress(text.replace("\n", "\r\n").encode()))
    ran = cli("variants", fasta("a.fa", a=SPLICED), fasta("b.fa", b=SPLICED_READ), "--annotation", file, "-f", "tsv")
    assert list(ran.rows[0])[-5:] == ["share", "feature", "effect", "protein", "worst_effect"]
    assert [(row["feature"], row["protein"]) for row in ran.rows] == [("g", "L10H"), ("g", "D3G")]
    assert ran.err == ""


@pytest.mark.parametrize(
    "lines",
    [
        ["region 1 162 + . Is_circular=true", "CDS 152 193 + 0 Name=g"],
        ["region 1 162 + . Is_circular=true", "CDS 1 31 + 1 ID=g", "CDS 152 162 + 0 ID=g"],
        ["CDS 152 162 + 0 ID=g", "CDS 1 31 + 1 ID=g"],
    ],
)
def test_gff_across_the_join(lines):
    circle = rotated(REFERENCE, 71)
    read = changed(REFERENCE, (68, "A", "G"), (89, "T", "A"))
    found = effects(gff(*lines), read, reference=circle, circular=True)
    assert found == ["g missense_variant L10H", "g missense_variant D3G"]


def test_isoforms_are_told_apart():
    annotation = gff("CDS 61 102 + 0 gene=g;protein_id=P1", "CDS 67 102 + 0 gene=g;protein_id=P2")
    found = effects(annotation, changed(REFERENCE, (89, "T", "A")), reference=REFERENCE)
    assert found == ["g/P1 missense_variant L10H", "g/P2 missense_variant L8H"]


def test_bed_counts_from_0_and_may_have_blocks():
    lines = (
        "track name=x",
        "a\t67\t68\tinside",
        "a 68 70 after",
        "a\t60\t67",
        "a\t60\t80\tblocks\t0\t+\t60\t80\t0\t2\t3,3,\t0,17,",
    )
    annotation = write("a.bed", "\n".join(lines))
    assert effects(annotation, changed(REFERENCE, (68, "A", "G")), reference=REFERENCE) == ["inside overlap"]
    assert effects(annotation, changed(REFERENCE, (78, "G", "A")), reference=REFERENCE) == ["blocks overlap"]


@pytest.fixture
def files():
    return fasta("a.fa", a=REFERENCE), write("b.fq", fastq([changed(REFERENCE, (69, "T", "C"))] * 2))


def test_another_name_is_taken_only_if_there_is_one_of_each_and_they_fit(cli, files):
    ran = cli("variants", *files, "--annotation", gff("CDS 61 102 + 0 Name=g", name="NC_1"))
    assert "g D3=" in ran.out
    assert "is of NC_1, but the reference is a; it fits" in ran.err
    two = fasta("two.fa", x=REFERENCE, y=REFERENCE[::-1])
    cli("variants", two, files[1], "--annotation", "a.gff3").refused("the same name")
    cli("variants", *files, "--annotation", gff("CDS 63 104 + 0 Name=g", name="NC_1")).refused("have stops")
    assert "a stop lies inside" in cli("variants", *files, "--annotation", gff("CDS 63 104 + 0 Name=g")).err


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("##gff-version 3\n##sequence-region b 1 200\nb\t.\tgene\t1\t9\t.\t+\t.\t.\n", "with 200 letters"),
        ("a\t.\tgene\t100\t170\t.\t+\t.\tName=g\n", "g lies at 100..170"),
        ("a\t.\tgene\t70\t60\t.\t+\t.\tName=g\n", "line 1"),
        ("##gff-version 3\na . gene 1 9 . + . Name=g\n", "line 2: GFF3 has nine fields"),
        ("a\t.\tCDS\t61\t102\t.\t.\t0\tName=g\n", "no strand"),
        ("a\t.\tCDS\t61\t102\t.\t+\t0\ttransl_table=99\n", "transl_table"),
        ('a\t.\tCDS\t61\t99\t.\t+\t0\tgene_id "g"; transcript_id "t";\n', "is GTF"),
        ("##gff-version 3\n", "has no features"),
        ("a\t1\t9\na\tx\t9\n", "line 2"),
        (">a\nACGT\n", "is no annotation"),
        (format(a_map(rotated(REFERENCE, 9), ("CDS", "52..93", {})), "genbank"), "starts elsewhere"),
    ],
)
def test_an_annotation_that_cannot_be_used_is_refused(cli, files, content, phrase):
    cli("variants", *files, "--annotation", write("x", content)).refused(phrase)


def test_only_text_and_plots_use_a_map_without_the_flag(cli, files):
    SeqIO.write(a_map(REFERENCE, ("CDS", "61..102", {"gene": "$g\x1b$"})), "a.gb", "genbank")
    assert "$g\\x1b$ D3=" in cli("variants", "a.gb", files[1], "--plot", "x.svg").out
    assert "$g\\x1b$ \N{RIGHTWARDS ARROW}" in Path("x.svg").read_text()
    assert "T to C at 69: $g\\x1b$ D3=" in cli("variants", "a.gb", files[1], "--assemblies").out
    for format_name in ("tsv", "vcf"):
        assert (
            cli("variants", "a.gb", files[1], "-f", format_name).out == cli("variants", *files, "-f", format_name).out
        )
    cli("variants", *files, "--annotation", "a.gb", "-o", "a.gb").refused("also an input")
    cli("variants", *files, "--annotation", "a.gb", "--summary").refused("--annotation")


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--per-file"], ["--assemblies"]])
def test_bcftools_reads_the_effects(cli, files, flags):
    annotation = gff("CDS 61 102 + 0 Name=g", "primer_bind 65 80 + . Name=a b%2Cc|d%3Be")
    assert cli("variants", *files, "--annotation", annotation, *flags, "-o", "x.vcf").status == 0
    ran = run_tool("bcftools", "query", "-f", "%EFFECTS", "x.vcf")
    assert (ran.out, ran.err) == (
        "g|synonymous_variant|D3%3D|synonymous_variant,a%20b%2Cc%7Cd%3Be|overlap||overlap",
        "",
    )


def test_the_report_with_effects_keeps_to_one_screen(cli):
    ran = cli("variants", ROOT / "data" / "amplicon.gb", ROOT / "data" / "reads.fastq")
    assert len(ran.lines) < 24
    assert re.search(r"at 55\.\.63 .*\n +tstA G14_S15del\n", ran.out)
