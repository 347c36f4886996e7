"""A large file is streamed, and gives what a small one gives. Here tiny pieces make every file a large one."""

import bz2
import gzip
import lzma
import os
import random
import textwrap

import pytest
from cases import mutated, random_letters
from running import BETA, fasta, in_new_process, start, write
from spies import spy_on
from test_fuzz import SCRAPS

from nearalign import InputError, read_sequences
from nearalign.core import limits, spilled
from nearalign.readers import room, sequences

GENERATOR = random.Random(4)
READS = {f"r{index}": mutated(GENERATOR, BETA, 0.1) for index in range(60)}


def as_fasta(reads, width=1000):
    return "".join(f">{name} x\n" + "\n".join(textwrap.wrap(letters, width)) + "\n" for name, letters in reads)


def as_fastq(reads, width=1000):
    def wrapped(text):
        return "\n".join(textwrap.wrap(text, width))

    # Qualities can start as a header does.
    return "".join(f"@{name} x\n{wrapped(letters)}\n+\n{wrapped('@' * len(letters))}\n" for name, letters in reads)


ITEMS = list(READS.items())
FASTA = as_fasta(ITEMS)
FASTQ = as_fastq(ITEMS)
FORMS = {
    "FASTA": FASTA,
    "wrapped FASTA": as_fasta(ITEMS, 20),
    "FASTA with a title and comments": "Reads of spring\n" + FASTA.replace("\n>", "\n; a remark\n\n  >"),
    "FASTA with CR": as_fasta(ITEMS, 20).replace("\n", "\r"),
    "FASTA with CRLF and accents": FASTA.replace(" x\n", " rôtié ß\r\n"),
    "Windows-1252": FASTA.replace("r50 x", "r50 rôti").encode("cp1252"),
    "UTF-16": FASTA.encode("utf-16"),
    "FASTQ": FASTQ,
    "FASTQ with CRLF": FASTQ.replace("\n", "\r\n"),
    "FASTQ without its last newline": FASTQ.rstrip(),
    "FASTQ between blank lines": "\n\n" + FASTQ + "\n" * 9,
    "FASTQ that is wrapped from halfway": as_fastq(ITEMS[:30]) + "\n" + as_fastq(ITEMS[30:], 20),
    "gzip": gzip.compress(FASTQ.encode()),
    "bzip2 in xz": lzma.compress(bz2.compress(FASTA.encode())),
    "CSV with a long cell": "name,sequence,note\n"
    + "".join(f'{name},{letters},"see\n>x\n{"ACGT " * 200}"\n' for name, letters in ITEMS),
    "CSV": "name,sequence\n" + "".join(f"{name},{letters}\n" for name, letters in ITEMS),
}
UNTIDY = [
    *ITEMS[:40],
    ("r3", BETA),
    ("gapped", BETA.replace("GGG", "G-GG")),
    ("protein", "MKWVLEFFPQ"),
    ("r3", BETA[5:]),
    ("r3_2", BETA[:-5]),
    ("stray", BETA + "?"),
    ("not@sam", BETA),
    ("empty", ""),
]


@pytest.fixture
def stream(monkeypatch):
    """Call it to have even small files streamed. It returns a list that gets an item for each file that is."""

    def from_now_on(piece_bytes=256):
        monkeypatch.setattr(room, "LARGEST_PIECE", piece_bytes)
        monkeypatch.setattr(spilled, "MOST_IN_MEMORY", 5)
        return spy_on(monkeypatch, sequences, "read_batches")

    return from_now_on


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("piece_bytes", [150, 256, 1001])
def test_every_form_has_every_read(stream, form, piece_bytes):
    streamed = stream(piece_bytes)
    assert [(record.name, record.letters) for record in read_sequences(write("reads", FORMS[form]))] == ITEMS
    is_read_whole = form.startswith(("CSV", "UTF-16"))
    assert bool(streamed) != is_read_whole


@pytest.mark.parametrize("as_text", [as_fasta, as_fastq])
@pytest.mark.parametrize(
    "words",
    [
        "count one.fa reads",
        "count reads one.fa -f tsv",
        "count reads --b-id r3 --within 0",
        "count reads --within 0 -f tsv",
        "count reads reads --paired -f tsv --jobs 2",
        "count one.fa reads --b-id r33_",
        "sites one.fa reads --mode overlap",
        "run one.fa reads --limit 1",
        "run two.fa reads --limit 1 --mode local --strand both --max-evalue 1e-25 -f sam",
    ],
)
def test_results_notes_and_errors_are_those_of_a_small_file(cli, stream, as_text, words):
    fasta("one.fa", beta=BETA)
    fasta("two.fa", beta=BETA, other=READS["r7"])
    write("reads", as_text(UNTIDY))
    whole = cli(*words.split())
    assert "r3 repeats a name, and is shown as r3_3; the same goes for 1 more" in whole.err
    streamed = stream()
    assert cli(*words.split()) == whole
    assert streamed


def outcome(file):
    try:
        return [(record.name, record.letters, record.qualities) for record in read_sequences(file)]
    except InputError:
        return None


@pytest.mark.parametrize("form", ["wrapped FASTA", "FASTQ", "FASTQ that is wrapped from halfway"])
def test_damage_is_read_or_refused_as_in_a_small_file(stream, form):
    generator = random.Random(form)
    for _ in range(150):
        data = FORMS[form].encode()
        start = generator.randrange(600, len(data))
        file = write("reads", data[:start] + generator.choice(SCRAPS) + data[start + generator.choice([0, 1, 60]) :])
        stream(1 << 20)
        whole = outcome(file)
        streamed = stream(generator.randrange(200, 600))
        assert outcome(file) == whole
    assert streamed


@pytest.mark.parametrize("content", [FASTQ[:-20], gzip.compress(FASTQ.encode())[:-20]], ids=["plain", "gzip"])
def test_a_file_that_is_cut_off_leaves_the_earlier_output(cli, stream, content):
    stream()
    earlier = write("out.tsv", "earlier")
    cli("count", fasta("one.fa", beta=BETA), write("reads", content), "-o", earlier).refused("reads")
    assert earlier.read_text() == "earlier"


def test_a_mistake_far_down_is_named_by_its_line(cli, stream):
    stream()
    reads = write("reads", FASTA.replace("\n>r50 ", ">r50 "))
    cli("count", fasta("one.fa", beta=BETA), reads).refused("record r49, line 100")


def many_reads(count):
    generator = random.Random(count)
    return as_fastq((f"r{index}", random_letters(generator, 30)) for index in range(count))


@pytest.mark.slow
def test_a_large_pipe_gives_what_the_file_gives():
    reads = many_reads(5000)
    options = "--within", 0, "-f", "tsv", "--max-memory", "16M", "-q"
    references = fasta("two.fa", x=BETA[:20], y=BETA[20:40])
    piped = in_new_process("count", references, "-", *options, input=reads)
    assert piped.column("b") == 2 * [f"r{index}" for index in range(5000)]
    assert piped == in_new_process("count", references, write("reads", reads), *options)


@pytest.mark.slow
def test_a_file_that_changes_during_the_run_is_an_error():
    reads = write("reads", many_reads(40_000))
    with start("run", fasta("one.fa", beta=BETA), reads, "--limit", 1, "-f", "tsv", "--max-memory", "16M") as run:
        run.stdout.readline()  # the run waits for its output to be read
        os.truncate(reads, 1000)
        _, errors = run.communicate(timeout=120)
    assert run.returncode == 2
    assert b"changed while it was being read" in errors


@pytest.mark.slow
def test_what_unpacks_without_end_is_refused(cli, monkeypatch):
    one = fasta("one.fa", beta=BETA)
    letters = gzip.compress(b"A" * (1 << 20)) * 5000
    cli("count", one, write("bare.gz", letters)).refused("bare.gz", "128 MB", "FASTA")

    endless = write("long.gz", gzip.compress(b">long\n") + letters)
    cli("count", one, endless, "--max-memory", "100M").refused("long.gz, record long", "--max-memory is 100 MB")
    monkeypatch.setattr(limits, "SEQUENCE_LETTERS", 5_000_000)
    cli("count", one, endless).refused("long.gz, record long", "more than 5,000,000 letters")
    blank = write("blank.gz", gzip.compress(b">blank\nA") + gzip.compress(b"\n" * (1 << 20)) * 5000)
    cli("count", one, blank).refused("record blank", "letters or lines")

    monkeypatch.setattr(limits, "RECORDS_AT_ANY_RATIO", 1000)
    records = write("records.gz", gzip.compress(b">r\nACGTACGTACGT\n" * 100_000) * 50)
    cli("count", one, records).refused("records.gz", "200 times its size", "unpack it first")


def test_a_sequence_just_past_the_limit_fails_only_its_own_pairs(cli, monkeypatch):
    monkeypatch.setattr(limits, "SEQUENCE_LETTERS", 1000)
    ran = cli("count", fasta("one.fa", beta=BETA), fasta("two.fa", long="A" * 1001, short=BETA), "-f", "tsv")
    assert ran.status == 1
    assert "record long has 1,001 letters" in ran.err
    assert "short" in ran.out


def test_a_dot_late_in_a_large_fastq_is_an_n(stream):
    streamed = stream(256)
    records = read_sequences(write("reads", as_fastq([*ITEMS, ("dot", "AC.T"), *ITEMS])))
    assert (len(records), records[len(ITEMS)].letters) == (2 * len(ITEMS) + 1, "ACNT")
    assert streamed
