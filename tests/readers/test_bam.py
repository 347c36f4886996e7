"""BAM gives each read once, as it was sequenced."""

import random
from pathlib import Path

import pysam
import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from running import BETA, ROOT, fasta, in_new_process, run_tool, start, write
from spies import spy_on

from nearalign import InputError, read_sequences
from nearalign.core import limits
from nearalign.readers import room, sequences

HEADER = "@HD\tVN:1.6\n@SQ\tSN:chr\tLN:1000\n"


def bam(name, *records, header=HEADER):
    """Each record is its name, FLAG, CIGAR, letters and qualities."""
    lines = []
    for read, flag, cigar, letters, qualities in records:
        place = "*\t0" if flag & 4 else "chr\t1"
        lines.append(f"{read}\t{flag}\t{place}\t0\t{cigar}\t*\t0\t0\t{letters}\t{qualities}\n")
    write("made.sam", header + "".join(lines))
    pysam.view("--no-PG", "-b", "-o", name, "made.sam", catch_stdout=False)
    return Path(name)


def many_reads(count):
    generator = random.Random(1)
    return [(f"r{number}", 4, "*", random_letters(generator, 100), "*") for number in range(count)]


def found_in(file):
    return [(record.name, record.letters, record.qualities) for record in read_sequences(file)]


EVERY_KIND = [
    ("plus", 0, "2S4M", "ACGTTR", "ABCDEF"),
    ("minus", 16, "6M", "ACGTTR", "ABCDEF"),
    ("minus", 256, "6M", "*", "*"),
    ("minus", 2048, "3H3M", "TTR", "DEF"),
    ("unmapped", 4, "*", "GGCAN", "!!~~#"),
    ("pair", 1 + 32 + 64, "4M", "AACC", "1234"),
    ("pair", 1 + 16 + 128, "4M", "AACG", "1234"),
    ("duplicate", 1024, "4M", "ACCA", "IIII"),
    ("failed", 4 + 512, "*", "ACCT", "IIII"),
]


def test_every_kind_of_record(caplog):
    assert found_in(bam("x.bam", *EVERY_KIND)) == [
        ("plus", "ACGTTR", "ABCDEF"),
        ("minus", "YAACGT", "FEDCBA"),
        ("unmapped", "GGCAN", "!!~~#"),
        ("pair/1", "AACC", "1234"),
        ("pair/2", "CGTT", "4321"),
        ("duplicate", "ACCA", "IIII"),
        ("failed", "ACCT", "IIII"),
    ]
    assert not caplog.messages


def test_they_are_what_samtools_fastq_gives():
    file = bam("x.bam", *EVERY_KIND)
    assert found_in(file) == found_in(write("x.fq", run_tool("samtools", "fastq", file).out))


def test_reads_from_a_base_caller_have_no_references():
    assert found_in(bam("x.bam", ("r", 4, "*", "ACGT", "*"), header="@HD\tVN:1.6\n")) == [("r", "ACGT", "")]


def test_reads_that_were_mapped_and_sorted_give_the_same_variants(cli):
    reference, reads = ROOT / "data" / "amplicon.fa", ROOT / "data" / "reads.fastq"
    cli("run", reference, reads, "--mode", "local", "--strand", "best", "--within", 2, "-o", "x.sam")
    pysam.sort("-o", "x.bam", "x.sam")
    assert int(pysam.view("--count", "--require-flags", "SECONDARY", "x.bam")) > 0
    assert cli("variants", reference, "x.bam", "-f", "tsv").rows == cli("variants", reference, reads, "-f", "tsv").rows


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_large_file_is_streamed_as_often_as_it_is_wanted(cli, monkeypatch, jobs):
    generator = random.Random(2)
    reads = {f"r{number}": mutated(generator, BETA, 0.1) for number in range(40)}
    records = [(name, 16, f"{len(letters)}M", reverse_complement(letters), "*") for name, letters in reads.items()]
    monkeypatch.setattr(room, "LARGEST_PIECE", 256)
    passes = spy_on(monkeypatch, sequences, "read_bam")
    options = "--within", 0, "-f", "tsv", "-j", jobs
    assert cli("count", bam("x.bam", *records), *options).rows == cli("count", fasta("x.fa", **reads), *options).rows
    assert len(passes) > len(reads)


def test_from_a_pipe_and_from_standard_input():
    words = "count", fasta("a.fa", a=BETA), "-", "--within", 0, "--columns", "b"
    file = bam("x.bam", *many_reads(5000))
    with start(*words, stdin=-1) as run:
        piped, _ = run.communicate(file.read_bytes())
    with file.open("rb") as stream:
        redirected = in_new_process(*words, stdin=stream)
    assert piped.decode().split()[1:] == redirected.column("b") == [f"r{number}" for number in range(5000)]


def test_what_is_not_stored_is_named(cli):
    reference = fasta("a.fa", a=BETA)
    whole = ("whole", 0, "57M", BETA, "*")
    ran = cli("variants", reference, bam("x.bam", whole, ("cut", 0, "7H50M", BETA[7:], "*")))
    assert (ran.status, ran.err.count("hard-clipped (1 of 2)")) == (0, 1)
    for letters, phrase in (("*", "letters are not stored"), ("=" * 57, "bases written out")):
        ran = cli("variants", reference, bam("x.bam", whole, ("bare", 0, "57M", letters, "*")))
        assert (ran.status, "record bare" in ran.err, phrase in ran.err) == (1, True, True)


def test_a_file_without_reads_is_empty(cli):
    reference = fasta("a.fa", a=BETA)
    cli("variants", reference, bam("none.bam")).refused("none.bam has no sequence")
    assert "no sequences in none.bam" in cli("variants", reference, "none.bam", fasta("b.fa", b=BETA)).err


@pytest.mark.parametrize("piece_bytes", [256, 1 << 20])
def test_a_damaged_file_is_one_error(cli, monkeypatch, piece_bytes):
    monkeypatch.setattr(room, "LARGEST_PIECE", piece_bytes)
    reference = fasta("a.fa", a=BETA)
    whole = bam("x.bam", *many_reads(3000)).read_bytes()
    late = len(whole) - 2000
    changed = whole[:late] + bytes([whole[late] ^ 1]) + whole[late + 1 :]
    for content in (whole[:-28], whole[:late], whole[:late] + whole[-28:], changed, whole + whole):
        ran = cli("variants", reference, write("bad.bam", content))
        ran.refused("bad.bam", "cut short")
        assert len(ran.err.splitlines()) == 1


def test_a_file_that_unpacks_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "RECORDS_AT_ANY_RATIO", 100)
    with pytest.raises(InputError, match="200 times its size"):
        read_sequences(bam("x.bam", *[("r", 4, "*", "A" * 1000, "*")] * 2000))
