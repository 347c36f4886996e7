"""SAM and PAF, read back by pysam and samtools."""

import random
import re
from pathlib import Path

import pysam
import pytest
from Bio.Seq import reverse_complement
from cases import random_letters
from running import PAIR, fasta, write

GENERATOR = random.Random(20)
REFERENCES = {"chr1": random_letters(GENERATOR, 400), "chr2": random_letters(GENERATOR, 300) + "NN" + "ACGT" * 5}
CHR1, CHR2 = REFERENCES.values()
# Each read, its reference, its 0-based start, and whether it is on the minus strand.
READS = {
    "exact": (CHR1[50:110], "chr1", 50, False),
    "reverse": (reverse_complement(CHR2[20:50] + CHR2[53:90]), "chr2", 20, True),
    "overhanging": ("GGGGGGG" + CHR1[:40], "chr1", 0, False),
    "unknown": (reverse_complement(CHR2[270:] + "CCCCC"), "chr2", 270, True),
}


def qualities(letters):
    return "".join(chr(40 + index % 30) for index in range(len(letters)))


@pytest.fixture
def files():
    reads = "".join(f"@{name}\n{letters}\n+\n{qualities(letters)}\n" for name, (letters, *_) in READS.items())
    return fasta("references.fa", **REFERENCES), write("reads.fastq", reads)


def records(name):
    with pysam.AlignmentFile(name) as sam:
        return list(sam)


@pytest.mark.parametrize("strand", ["best", "both"])
@pytest.mark.parametrize("jobs", [1, 2])
def test_each_read_has_one_primary_record_at_its_place(cli, files, strand, jobs):
    cli("run", *files, "--mode", "overlap", "--strand", strand, "--within", 9, "--limit", 2, "-j", jobs, "-o", "x.sam")
    primary = [record for record in records("x.sam") if not record.is_secondary]
    assert sorted(record.query_name for record in primary) == sorted(READS)
    for record in primary:
        letters, *place = READS[record.query_name]
        assert [record.reference_name, record.reference_start, record.is_reverse] == place
        assert record.get_forward_sequence() == letters
        assert pysam.qualities_to_qualitystring(record.get_forward_qualities()) == qualities(letters)
        assert record.get_tag("ZR") == "1"
    by_name = {record.query_name: record for record in primary}
    assert (by_name["overhanging"].cigarstring, by_name["unknown"].cigarstring) == ("7S40=", "52=5S")
    assert dict(by_name["reverse"].tags) == {"NM": 3, "AS": 123, "ZS": "123", "ZR": "1"}


@pytest.mark.parametrize(
    "options", [["--mode", "local"], ["--mode", "overlap"], ["--end-gaps", "charge"], ["--preset", "needle-dna"]]
)
def test_samtools_finds_nothing_to_correct(cli, capfd, files, options):
    assert cli("run", *files, *options, "--strand", "both", "--within", 3, "--limit", 3, "-o", "x.sam").status == 0
    ours = records("x.sam")
    assert not [record for record in ours if re.search(r"^(\d+S)?\d+D|D(\d+S)?$", record.cigarstring or "")]
    write("checked.sam", pysam.calmd("x.sam", "references.fa"))
    assert [record.get_tag("NM") for record in records("checked.sam")] == [record.get_tag("NM") for record in ours]
    pysam.sort("-o", "x.bam", "x.sam")
    pysam.index("x.bam")
    assert capfd.readouterr().err == ""


def test_names_that_sam_forbids_are_made_legal_and_stay_distinct(cli):
    files = (
        fasta("a.fa", **{"*ref(1)": CHR1}),
        fasta("b.fa", **{"r@1": CHR1[:30], "r_1": CHR1[9:50], "é" * 300: "ACGT"}),
    )
    ran = cli("run", *files, "--mode", "fit", "--limit", 1, "-o", "x.sam")
    assert "so it is written as _ref_1_; the same goes for 2 more" in ran.err
    assert [record.query_name[:5] for record in records("x.sam")] == ["r_1_2", "r_1", "_____"]


def test_a_score_that_is_not_whole_stays_exact_and_a_read_without_pairs_is_unmapped(cli):
    assert cli("run", *PAIR, "--rank", 501, "-f", "sam").lines[-1].split("\t")[-2:] == ["ZS:Z:42.5", "ZR:Z:501"]
    cli("run", fasta("two.fa", a="CCCC", b="GG"), "--mode", "fit", "--mismatch", -9, "--limit", 1, "-o", "x.sam")
    assert [record.is_unmapped for record in records("x.sam")] == [True]


def test_paf_agrees_with_the_table(cli, files):
    options = "run", *files, "--mode", "local", "--strand", "best", "--limit", 2
    assert cli(*options, "-o", "x.paf").status == 0
    lines = [line.split("\t") for line in Path("x.paf").read_text().splitlines()]
    for row, fields in zip(cli(*options, "-f", "tsv").rows, lines, strict=True):
        read = row["b"], len(READS[row["b"]][0]), int(row["start_b"]) - 1, row["end_b"], row["strand"]
        reference = row["a"], len(REFERENCES[row["a"]]), int(row["start_a"]) - 1, row["end_a"]
        assert fields[:11] == list(map(str, [*read, *reference, row["matches"], len(row["aligned_a"])]))
        assert fields[-1] == f"cg:Z:{row['cigar']}"
    assert sorted((fields[0], fields[5]) for fields in lines if "tp:A:P" in fields) == sorted(
        (name, place[1]) for name, place in READS.items()
    )


def test_proteins_are_not_sam(cli):
    cli("run", fasta("two.fa", a="MKWVLE", b="MKWVE"), "-f", "sam").refused("proteins", "paf")


@pytest.mark.parametrize(("command", "name"), [("run", "x.cram"), ("run", "x.bed"), ("count", "x.sam")])
def test_another_formats_suffix_gets_text_and_a_note(cli, command, name):
    assert f"{name} will hold text, not {name[2:].upper()}" in cli(command, *PAIR, "-o", name).err
    assert Path(name).read_text() == cli(command, *PAIR).out


@pytest.mark.parametrize(
    ("a", "b", "strand", "place"),
    [
        (CHR1, CHR1[50:100], "plus", "0 50 + a 400 50 100"),
        (CHR1[50:100], CHR1, "plus", "50 100 + a 50 0 50"),
        (CHR1[:100], reverse_complement(CHR1[50:130]), "minus", "30 80 - a 100 50 100"),
    ],
)
def test_free_overhangs_are_no_part_of_a_paf_record(cli, a, b, strand, place):
    ran = cli("run", fasta("two.fa", a=a, b=b), "--preset", "needle-dna", "--strand", strand, "--limit", 1, "-f", "paf")
    (fields,) = map(str.split, ran.lines)
    assert fields[2:11] == [*place.split(), "50", "50"]
    assert {"NM:i:0", "cg:Z:50=", "AS:i:250"} < set(fields)


def test_charged_end_gaps_stay_in_a_paf_record(cli):
    ran = cli("run", fasta("two.fa", a="GG" + CHR1, b=CHR1), "--end-gaps", "charge", "--limit", 1, "-f", "paf")
    assert {"NM:i:2", "cg:Z:2D400="} < set(ran.out.split())


@pytest.mark.parametrize("options", [[], ["--iupac"], ["--iupac-in", "a"], ["--iupac-in", "b"]])
def test_the_edit_distance_does_not_depend_on_which_codes_match(cli, options):
    # N and R stand against a base on each side, and then against themselves, where only N differs.
    a = CHR1[:20] + "NRAG" + CHR1[20:40] + "NR" + CHR1[40:60]
    b = CHR1[:20] + "AGnr" + CHR1[20:40] + "NR" + CHR1[40:60]
    cli("run", fasta("a.fa", a=a), fasta("b.fa", b=b), "--mode", "fit", *options, "--limit", 1, "-o", "x.sam")
    write("checked.sam", pysam.calmd("x.sam", "a.fa"))
    assert [record.get_tag("NM") for record in records("x.sam") + records("checked.sam")] == [5, 5]


# With mismatches this dear, the best alignments of GG with CCCC or TTTT pair no letters.
@pytest.mark.parametrize(
    ("references", "options", "records_of_the_read"),
    [
        ({"c": "CCCC"}, ["--within", 0], [(4, "*")]),
        ({"c": "CCCC", "t": "TTTT"}, ["--within", 0, "--strand", "plus"], [(4, "*")]),
        ({"c": "CCCC", "g": "AGGA", "t": "TTTT"}, ["--within", 0], [(0, "g")]),
        ({"c": "CCCC"}, ["--within", 0, "--strand", "both"], [(16, "c"), (272, "c"), (272, "c")]),
        # Against one letter, the last two alignments are those that pair it with either G.
        ({"c": "C"}, ["--within", 50], [(0, "c"), (256, "c")]),
        ({"c": "C", "t": "T"}, ["--within", 50], [(0, "c"), (256, "c"), (256, "t"), (256, "t")]),
    ],
)
def test_a_read_is_either_mapped_or_one_unmapped_record(cli, references, options, records_of_the_read):
    files = fasta("a.fa", **references), fasta("b.fa", read="GG")
    ran = cli("run", *files, "--mode", "fit", "--mismatch", -20, *options, "-f", "sam")
    fields = [line.split("\t") for line in ran.lines if not line.startswith("@")]
    assert [(int(flag), reference) for _, flag, reference, *_ in fields] == records_of_the_read


def test_a_pair_that_lacks_the_rank_does_not_keep_the_primary_record(cli):
    files = fasta("a.fa", once=CHR1[:50], twice=2 * (CHR1[:29] + "N")), fasta("b.fa", read=CHR1[:30])
    ran = cli("run", *files, "--mode", "fit", "--within", 0, "--rank", 2, "-f", "sam")
    assert (ran.status, ran.out.splitlines()[-1].split("\t")[:3]) == (1, ["read", "0", "twice"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_read_over_the_join_gets_a_note_that_names_a_way_to_its_variant(cli, jobs):
    other_base = "A" if CHR1[20] != "A" else "C"
    over = CHR1[-60:] + CHR1[:20] + other_base + CHR1[21:60]
    circle = fasta("a.fa", circle=CHR1)
    reads = fasta("b.fa", inside=CHR1[100:200], over=over, again=over[1:])
    options = "--circular", "--limit", 1, "-f", "sam", "-j", jobs
    (line,) = cli("run", circle, reads, *options).err.splitlines()
    assert "over runs over the join" in line
    _, *command = line.partition("use: ")[2].split()
    assert cli(*command, circle, reads).lines[-1].startswith(f"circle\t21\t.\t{CHR1[20]}\t{other_base}\t")
    assert cli("run", circle, reads, "--b-id", "inside", *options).err == ""
