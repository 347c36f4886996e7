"""Every ordinary way to save a sequence reads as the clean file does, and every other file is refused."""

import bz2
import gzip
import io
import lzma
import os
import textwrap
import zipfile

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from running import ALPHA, BETA, PAIR, PAPERS_COUNTS, fasta, in_new_process, write

from nearalign import read_sequences
from nearalign.basics import limits

LINES = textwrap.wrap(BETA, 20)
CLEAN = ">beta chicken\n" + "\n".join(LINES) + "\n"
NUMBERED = "".join(f"{20 * index + 1:>9} {line[:10]} {line[10:]}\n" for index, line in enumerate(LINES))


def written_by_biopython(format_name):
    record = SeqRecord(Seq(BETA), id="beta", name="beta", annotations={"molecule_type": "DNA"})
    record.letter_annotations["phred_quality"] = [31] * len(BETA)
    return record.format(format_name)


def zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as document:
        document.writestr("word/document.xml", CLEAN)
    return archive.getvalue()


FORMS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.replace("chicken", "poulet rôti").encode("cp1252"),
    "blank lines": "\n\n" + CLEAN.replace("\n", "\n \n"),
    "a title": "Globin sequences, spring 1983\n" + CLEAN,
    **{f"{mark} comments": f"{mark} CAT\n" + CLEAN.replace("\n", f"\n{mark}a tag\n") for mark in ";#!"},
    "no last newline": CLEAN.rstrip(),
    "lower case": CLEAN.lower(),
    "mixed case": CLEAN.replace("T", "t"),
    "spaces": ">beta\n" + " ".join(textwrap.wrap(BETA, 3)),
    "no-break spaces": ">beta\n" + "\N{NO-BREAK SPACE}".join(LINES),
    "position numbers": ">beta\n" + NUMBERED,
    "numbers at the line ends": ">beta\n" + "".join(f"{line}  {20 * n}\n" for n, line in enumerate(LINES, 1)),
    "bare": "\n".join(LINES),
    "bare, as pasted from GenBank": f"ORIGIN\n{NUMBERED.lower()}//\n",
    "gaps": CLEAN.replace("GGG", "G--G.G"),
    "RNA": CLEAN.replace("T", "U"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
    **{name: written_by_biopython(name) for name in ("genbank", "embl", "fastq")},
    "GenBank from Windows": written_by_biopython("genbank").replace("\n", "\r\n").encode("utf-8-sig"),
}
REFUSED = {
    "empty": ("", ["is empty"]),
    "an empty record": (f">one\n>two\n{BETA}\n", ["record one", "no letters"]),
    "only gaps": (">one\n---\n", ["record one", "no letters"]),
    "binary": (bytes(range(256)) * 4, ["binary"]),
    "Word": (zipped(), ["word-processor"]),
    "RTF": ("{\\rtf1 " + CLEAN, ["word-processor"]),
    "a glued header": (CLEAN.rstrip() + CLEAN, ["record beta", "line 4", "line break"]),
    "a stray character": (CLEAN.replace("GGGAA", "GG?AA"), ["record beta", "line 2", "position 15"]),
    "a digit inside": (CLEAN.replace("GGGAA", "GG0AA"), ["position 15"]),
    "a lost header": (f"{ALPHA}\n{CLEAN}", ["line 1", "above the first header"]),
    "prose": ("Dear colleague here is the gene\nyou wanted\n", ["no FASTA header"]),
    "cut-off gzip": (gzip.compress(CLEAN.encode())[:-9], ["cut short"]),
    "cut-off GenBank": (written_by_biopython("genbank")[:-30], ["genbank", "complete"]),
    "cut-off FASTQ": (written_by_biopython("fastq")[:-9], ["fastq", "complete"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(cli, form):
    ran = cli("count", write("beta.txt", FORMS[form]), PAIR[1], "-f", "tsv")
    assert "/".join(ran.column("count")) == PAPERS_COUNTS
    assert set(ran.column("a")) == {"beta"}


@pytest.mark.parametrize("form", REFUSED)
def test_refusals_name_the_file(cli, form):
    content, phrases = REFUSED[form]
    cli("count", write("beta.txt", content), PAIR[1]).refused("beta.txt", *phrases)


def test_a_folder_and_a_missing_file(cli, tmp_path):
    cli("count", tmp_path, PAIR[1]).refused("is a folder")
    cli("count", "missing.fa", PAIR[1]).refused("missing.fa", "check the path")


def test_standard_input_and_process_substitution(cli):
    assert in_new_process("count", "-", PAIR[1], input=CLEAN).lines == [PAPERS_COUNTS]
    cli("count", "-", "-").refused("only once")
    reader, writer = os.pipe()
    os.write(writer, FORMS["gzip"])
    os.close(writer)
    assert cli("count", f"/dev/fd/{reader}", PAIR[1]).lines == [PAPERS_COUNTS]
    os.close(reader)


def test_a_file_name_that_is_not_utf_8(cli):
    assert (
        cli("count", write(os.fsdecode(b"b\xe9ta.fa"), BETA), PAIR[1], "--pct", 0, "--columns", "a,count").lines[1]
        == "b\\udce9ta\t14"
    )


def test_names_keep_their_accents():
    for encoding in ("utf-8", "utf-16", "cp1252"):
        assert read_sequences(write("x.fa", ">Müller\nACGT".encode(encoding)))[0].name == "Müller"


def test_gaps_and_final_stops_are_dropped_with_one_note(cli):
    ran = cli("run", fasta("two.fa", x="MKW-VLE*", y="MK.WVE*"), "--limit", 1, "-f", "tsv")
    assert (ran.column("aligned_a"), ran.column("aligned_b")) == (["MKWVLE"], ["MKWV-E"])
    assert ran.err == "note: dropped gap characters and the final * from two.fa, record x and 1 more\n"


def test_duplicate_names_stay_distinct(cli):
    ran = cli("count", write("three.fa", ">x\nACGT\n>x\nACCT\n>x_2\nAGGT\n"), "--pct", 0, "-f", "tsv")
    assert list(zip(ran.column("a"), ran.column("b"), strict=True)) == [("x", "x_3"), ("x", "x_2"), ("x_3", "x_2")]
    assert "repeats a name" in ran.err


def test_limits_on_length_and_decompressed_size(cli):
    too_long = gzip.compress(b">long\n" + b"A" * (limits.SEQUENCE_LETTERS + 1), 1)
    cli("count", write("long.gz", too_long), PAIR[1]).refused("record long", "10,000,000")
    bomb = gzip.compress(b"A" * (1 << 20)) * 5000
    cli("count", write("bomb.gz", bomb), PAIR[1]).refused("bomb.gz", "128 MB")
