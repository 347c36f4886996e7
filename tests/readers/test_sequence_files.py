"""Every ordinary way to save a sequence reads as the clean file does, and every other file is refused."""

import bz2
import gzip
import io
import lzma
import os
import struct
import textwrap
import zipfile

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from molecules import trace
from running import ALPHA, BETA, PAIR, PAPERS_COUNTS, fasta, in_new_process, write

from nearalign import Neighborhood, read_sequences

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


def snapgene(letters, is_circular=False, kind=0):
    """A map with only its letters and a description."""
    packets = [(9, b"SnapGene" + struct.pack(">3H", 1, 15, 19)), (kind, bytes([is_circular]) + letters.encode())]
    packets.append((6, b"<Notes><Comments>Cloning vector</Comments></Notes>"))
    return b"".join(struct.pack(">BI", number, len(data)) + data for number, data in packets)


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
    "frameshift marks": CLEAN.replace("\nT", "\n!!T").replace("GGG", "G!GG"),
    "RNA": CLEAN.replace("T", "U"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
    **{name: written_by_biopython(name) for name in ("genbank", "embl", "imgt", "fastq")},
    "GenBank without its last //": written_by_biopython("genbank").removesuffix("//\n"),
    "PIR": f">DL;beta\nglobin of the chicken\n{BETA}*\n",
    "Sanger trace": trace("beta", BETA),
    "SnapGene": snapgene(BETA.lower()),
    "one row of CSV": f"name,sequence\r\nbeta,{BETA}\r\n",
    "positions and tabs": "".join(f"{20 * index + 1}\t{line}\n" for index, line in enumerate(LINES)),
    "blocks and tabs": "".join(f"{line[:10]}\t{line[10:]}\n" for line in LINES),
    "one line": BETA,
    "GenBank from Windows": written_by_biopython("genbank").replace("\n", "\r\n").encode("utf-8-sig"),
}
REFUSED = {
    "empty": ("", ["is empty"]),
    "an empty record": (">one\n", ["record one", "no letters"]),
    "only gaps": (">one\n---\n", ["record one", "no letters"]),
    "binary": (bytes(range(256)) * 4, ["binary"]),
    "Word": (zipped(), ["word-processor"]),
    "RTF": ("{\\rtf1 " + CLEAN, ["word-processor"]),
    "a glued header": (CLEAN.rstrip() + CLEAN, ["record beta", "line 4", "line break"]),
    "a stray character": (CLEAN.replace("GGGAA", "GG?AA"), ["record beta", "line 2", "position 15"]),
    "a digit inside": (CLEAN.replace("GGGAA", "GG0AA"), ["position 15"]),
    "a lost header": (f"{ALPHA}\n{CLEAN}", ["line 1", "above the first header"]),
    "prose": ("Dear colleague here is the gene\nyou wanted\n", ["no FASTA header"]),
    "a list without headers": (f"{ALPHA}\n{BETA}\n", ["line 2", "one sequence, several"]),
    "two sequences pasted from GenBank": (f"ORIGIN\n{NUMBERED}//\n" * 2, ["line 5"]),
    "a header that lost its >": (f">one\n{BETA}\nsecond\n{ALPHA}\n", ["line 3", "lost its >"]),
    "two columns of sequences": ("p1,ACGTACGT,TTGGCCAA\np2,ACGTTT,GGCCAA\n", ["columns 2 and 3"]),
    "letters between records": (written_by_biopython("genbank") + ALPHA, ["outside any record"]),
    "GenBank cut off at a line's end": (written_by_biopython("genbank").rpartition("ORIGIN")[0], ["complete"]),
    "cut-off PIR": (f">DL;beta\nglobin of the chicken\n{BETA}\n", ["PIR", "final *"]),
    "a trace with an endless directory": (b"ABIF" + bytes(14) + b"\xff" * 4 + bytes(200), ["Sanger trace"]),
    "only headings": ("id,seq\nid,seq\n", ["no sequence in it"]),
    "one heading": ("name,sequence,note\n", ["no rows"]),
    "a heading in capitals, under a title": ("Plate 4\nNAME\tSEQUENCE\tNOTES\n", ["no rows"]),
    "the heading of one column": ("Sequence\r\n", ["no rows"]),
    "only a PIR header": (">P1;x\n", ["no sequence in it"]),
    "PHYLIP without rows": ("0 1\nx A\n", ["no rows"]),
    "NEXUS with an open quote": (written_by_biopython("nexus").replace("\nbeta", "\n'beta"), ["never closed"]),
    "a cut-off trace": (trace("beta", BETA)[:150], ["Sanger trace"]),
    "SAM": ("@HD\tVN:1.6\nr\t0\tc\t1\t9\t4M\t*\t0\t0\tACGT\t*\n", ["SAM", "samtools fasta"]),
    "damaged BAM": (gzip.compress(b"BAM\x01" + bytes(40)), ["BAM", "damaged"]),
    "a cut-off SnapGene map": (snapgene(BETA)[:40], ["SnapGene", "damaged"]),
    "a protein from SnapGene": (snapgene("MKWV", kind=21), ["SnapGene", "no DNA"]),
    "BED": ("chr1\t5\t20\n", ["BED", "getfasta"]),
    "MAF": ("##maf version=1\n\na score=1\ns x 0 4 + 4 ACGT\n", ["MAF", "AlignIO.convert"]),
    "cut-off gzip": (gzip.compress(CLEAN.encode())[:-9], ["cut short"]),
    "cut-off GenBank": (written_by_biopython("genbank")[:-30], ["GenBank", "complete"]),
    "cut-off FASTQ": (written_by_biopython("fastq")[:-9], ["FASTQ", "complete"]),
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


PEPTIDES = {"p1": "SIINFEKL", "p2": "GILGFVFTL", "p3": "NLVPMVATV"}
NUMBERED_PEPTIDES = {f"list_{number}": letters for number, letters in enumerate(PEPTIDES.values(), 1)}


def table(pattern, heading=""):
    return heading + "".join(pattern.format(*row) + "\r\n" for row in PEPTIDES.items())


TABLES = {
    "names": ("list.txt", table("{},{}"), PEPTIDES),
    "names last, with tabs": ("list.txt", table("{1}\t{0}"), PEPTIDES),
    "spaces": ("list.txt", table("{} {}"), PEPTIDES),
    "quotes and semicolons": ("list.csv", table('"{}";"{}";"a, b"', "sep=;\nName;Sequence;Note\n"), PEPTIDES),
    "more columns": ("list.tsv", table("HUMAN\t{}\t{}\t1.5", "species\tid\tpeptide\tmass\n"), PEPTIDES),
    "a title and empty rows": ("list.csv", table("{},{},\n,,", "My peptides,,\nid,seq,\n"), PEPTIDES),
    "an unusual heading": ("list.csv", table("{},{}", "Nummer,Folge\n"), PEPTIDES),
    "one column": ("list.csv", table("{1}"), NUMBERED_PEPTIDES),
    "one column with a heading": ("list.txt", table("{1}", "SEQUENCE\n"), NUMBERED_PEPTIDES),
    "notes of several lines": (
        "list.csv",
        table('{},{},"said ""odd"" in\ndog, cat, rat\n\n>90% pure\n# 2\n"', 'name,sequence,"long\nnote"\n'),
        PEPTIDES,
    ),
    "wrapped sequences": ("list.tsv", 'a\t"MKV\nLSAGIV\nGL"\nb\t"MKWV\r\nTF"\n', {"a": "MKVLSAGIVGL", "b": "MKWVTF"}),
    "a wrapped name": ("list.csv", 'id,seq\n"my\nprimer",ACGTAC\n', {"my_primer": "ACGTAC"}),
    "a quote in a comment": ("list.csv", '# see,"below\n' + table('{},{},5"'), PEPTIDES),
    "comments": (
        "list.csv",
        table("# a comment, with commas\n#note,none\n{},{}", "#species,HUMAN\nid,seq\n"),
        PEPTIDES,
    ),
    "a heading as a comment": ("list.csv", table("{},{}", "#NAME,SEQUENCE\n"), PEPTIDES),
    "some names with #": ("list.csv", "a,MKWV\n#2,MKV\n#b,MKL\n", {"a": "MKWV", "#2": "MKV", "#b": "MKL"}),
    "only names with #": ("list.csv", "#1,ACGTAC\n#2,ACGTAA\n", {"#1": "ACGTAC", "#2": "ACGTAA"}),
    "the same under a heading": ("list.tsv", "id\tseq\n#a\tMKV\n#b\tMKL\n", {"#a": "MKV", "#b": "MKL"}),
    "marks before spaces": (
        "list.txt",
        "a MKWV\n!b MKV\n#c MKL\nd MKI\n",
        {"a": "MKWV", "!b": "MKV", "#c": "MKL", "d": "MKI"},
    ),
    "a frameshift in one column": ("list.csv", "seq\nACGTAC\n!!GTAC\n", {"list_1": "ACGTAC", "list_2": "GTAC"}),
    "one row that is named like a heading": ("list.csv", "peptide 1,SIINFEKL\n", {"peptide_1": "SIINFEKL"}),
    "the same in lower case": ("list.csv", "peptide 1,siinfekl\n", {"peptide_1": "siinfekl"}),
    "a peptide that reads like a heading": ("list.csv", "p,PEPTIDE\n", {"p": "PEPTIDE"}),
    "the same alone": ("list.txt", "PEPTIDE\n", {"list": "PEPTIDE"}),
    "numbers as names": ("list.txt", "1\tACGTAC\n2\tACGTAC\n", {"1": "ACGTAC", "2": "ACGTAC"}),
}
FORMS_FOR_FUZZING = [*FORMS.values(), *(content for _, content, _ in TABLES.values())]


@pytest.mark.parametrize("form", TABLES)
def test_a_table_has_a_sequence_in_each_row(form):
    name, content, expected = TABLES[form]
    assert {record.name: record.letters for record in read_sequences(write(name, content))} == expected


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (">x\ncat 12\n", ["line 2", "'12'", "not the position"]),
        (">x\n1 ACGTACGTAC\n21 ACGTACGTAC\n", ["line 3", "'21'"]),
        (">x\nACGTACGT\n;ACGTTGCA\n", ["line 3", "as a comment"]),
        (">x\nMKWVTFISLL\nMYOG\nMGLSDGEWQL\n", ["line 3", "'MYOG'", "read as letters"]),
        (">x\nMKWVTFISLL\nthe end\n>y\nsome more words\n", ["read as letters"]),
        ("ACGTACGTA\nACGTTCGTA\n", ["lines 1 to 2", "as one sequence"]),
        ("id,seq\na,ACGTACGT\n# b,ACGTTGCA\n", ["line 3", "as a comment"]),
        ("seq,id\nACGTACGT,a\n#ACGTTGCA,b\n", ["line 3", "as a comment"]),
        ('id,seq,note\na,ACGTACGT,"x\ny"\nb,"ACGTAC\nGTT', ["line 4", "never closed"]),
        ('a,ACGTACGT,"\nb,ACGTTGCA,"\n', ["line 1", "look like other rows"]),
        ("id,seq\na,ACGTACGT\n#2,AC?T\n", ["line 3", "'?' at position 3"]),
        ("Exported today\n" + written_by_biopython("genbank"), ["line 1", "skipped"]),
    ],
)
def test_whatever_is_skipped_joined_or_doubtful_is_named(cli, content, phrases):
    file = write("x.txt", content)
    assert all(phrase in cli("count", file, file, "--within", 0).err for phrase in phrases)


@pytest.mark.parametrize("form", ["clean", "bare", "position numbers", "spaces", "genbank", "Sanger trace"])
def test_ordinary_files_get_no_note(cli, form):
    assert cli("count", write("beta.txt", FORMS[form]), PAIR[1]).err == ""


def test_records_of_several_formats_in_one_file():
    joined = FORMS["genbank"] + f">alpha\n{ALPHA}\n" + FORMS["GenBank without its last //"] + FORMS["embl"]
    assert [record.letters for record in read_sequences(write("x", joined))] == [BETA, ALPHA, BETA, BETA]


@pytest.mark.parametrize(
    ("locus", "accession", "version", "name"),
    [
        ("pDemo", ".", ".", "pDemo"),
        ("pDemo", "", "", "pDemo"),
        ("pDemo", "unknown", "", "pDemo"),
        ("pDemo", "<unknown id>", "<unknown id>", "pDemo"),
        ("pDemo", "X00001", ".", "X00001"),
        ("pDemo", "X00001", "X00001.2", "X00001.2"),
        (".", ".", ".", "map"),
    ],
)
def test_a_placeholder_in_genbank_is_no_name(locus, accession, version, name):
    head = f"LOCUS       {locus:<24}   4 bp    DNA     circular SYN 01-JAN-2024\nDEFINITION  .\n"
    head += f"ACCESSION   {accession}\nVERSION     {version}\nFEATURES             Location/Qualifiers\n"
    assert read_sequences(write("map.gb", head + "ORIGIN\n        1 acgt\n//\n"))[0].name == name


def test_nor_is_it_one_in_a_seqrecord():
    assert Neighborhood(SeqRecord(Seq(BETA), id=".", name="pDemo"), ALPHA).a.name == "pDemo"


@pytest.mark.parametrize("is_circular", [False, True])
def test_a_snapgene_map_is_named_after_its_file(is_circular):
    letters = BETA * 50_000  # more than one piece
    (record,) = read_sequences(write("pcDNA3.1 GFP.dna.gz", gzip.compress(snapgene(letters, is_circular))))
    assert (record.name, record.letters, record.is_circular) == ("pcDNA3.1_GFP", letters, is_circular)


def test_a_protein_embl_record():
    entry = "ID   1ABCA      Unannotated; unspecified; UNC;      8 AA.\nSQ   Sequence 8 AA;\n     MKWVLEAG\n//\n"
    assert [(record.name, record.letters) for record in read_sequences(write("x", entry))] == [("1ABCA", "MKWVLEAG")]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    "content",
    [
        "@bad\n\n+\n\n@x\nACGTACGT\n+\nIIIIIIII\n@y\nACGTACGA\n+\nIIIIIIII\n",
        "@x\nACGTACGT\n+\nIIIIIIII\n@y\nACGTACGA\n+\nIIIIIIII\n@bad\n\n+\n",
        *(f">x\nACGTACGT\n>bad\n{bad}\n>y\nACGTACGA\n" for bad in ("", "AC?T", "---", "ACGTACGTACGE", "MKWVLE")),
        "x,ACGTACGT\nbad,\ny,ACGTACGA\n",
    ],
)
def test_an_unusable_record_fails_only_its_own_pairs_and_is_named_once(cli, content, jobs):
    references = fasta("a.fa", r="ACGTACGT", s="ACGTACGT")
    ran = cli("count", references, write("b", content), "--within", 0, "--columns", "b,optimum", "-j", jobs)
    assert (ran.status, ran.out.split()[2:]) == (1, ["x", "0", "y", "1"] * 2)
    assert (ran.err.count("r and bad"), ran.err.count("s and bad"), ran.err.count("2 of 6 pairs")) == (1, 0, 1)


def test_letters_in_place_of_a_file_get_a_hint(cli):
    cli("count", "ACGTTGCA", "ACGT").refused("<(echo ACGTTGCA)")
    cli("count", "ACGT" * 200, "ACGT").refused("letters of a sequence")


PROTEIN = "MKWVTFISLLLLFSSAYSRG"


@pytest.mark.parametrize(
    ("lines", "letters"),
    [
        (["!!GCCGTAAT", "GCCTTTCCCT"], "GCCGTAATGCCTTTCCCT"),
        (["GCCGTAATG!", "!CCTTTCCCT", "!A"], "GCCGTAATGCCTTTCCCTA"),
        (["GCCGTAATGC", "!CCRTTCCYT", "ACGT"], "GCCGTAATGCCCRTTCCYTACGT"),
        (["GCCGTAATGC", "!!"], "GCCGTAATGC"),
        (["gcc!!aatgc", "!!ttc"], "gccaatgcttc"),
        (["!!G CCG TAA", "ATG !!C TTT"], "GCCGTAAATGCTTT"),
        (["!" + PROTEIN], PROTEIN),
        (["!" + PROTEIN[1:], PROTEIN, "!MK*"], PROTEIN[1:] + PROTEIN + "MK"),
        # These are comments.
        (["!TODO", PROTEIN, "!check", PROTEIN + " !MUTANT"], 2 * PROTEIN),
        (["GCCGTAATGC", "!cat", "GCCGTAATGC !", "! ACGT", "!WRONG"], "GCCGTAATGCGCCGTAATGC"),
    ],
)
def test_a_frameshift_mark_is_a_gap_and_no_comment(lines, letters):
    (record,) = read_sequences(write("x.fa", "!a title\n>x\n" + "\n".join(lines) + "\n"))
    assert record.letters == letters


@pytest.mark.parametrize("line", ["#ACG", "##ACGTTGCA", "#acgt", "#!!ACGTTGCA", ";;MKWVTFISLL", "! ACGTTGCA"])
def test_letters_behind_a_comment_mark_are_skipped_with_a_note(cli, line):
    file = write("x.fa", f">x\nACGTACGT\n{line}\nACGT\n")
    assert f"line 3: skipped '{line}' as a comment" in cli("count", file, file, "--within", 0).err


def test_a_quoted_sequence_can_be_longer_than_the_csv_modules_limit():
    letters = "ACGT" * 50_000
    assert [record.letters for record in read_sequences(write("x.csv", f'"a","{letters}"\n'))] == [letters]


@pytest.mark.parametrize(
    ("content", "name", "letters"),
    [
        (">F1;size=12\nACGTACGT\n>F2;size=3\nACGT\n", "F1;size=12", "ACGTACGT"),
        (">N1;uniq\nacgt acgt\nacgt\n", "N1;uniq", "acgtacgtacgt"),
        (f">P1;spike\n{PROTEIN}*\n", "P1;spike", PROTEIN),
        (f">P1;spike\n{PROTEIN}\n{PROTEIN}\nMK*\n", "P1;spike", 2 * PROTEIN + "MK"),
        (">P1;size=2\nMKWV\nTF*\n", "P1;size=2", "MKWVTF"),
        # These are PIR.
        (f">P1;ALBU\nSERUMALBUMIN\n{PROTEIN}*\n", "ALBU", PROTEIN),
        (f">P1;ALBU\nsequence:ALBU:1:A:20:A::::\n{PROTEIN}*\n", "ALBU", PROTEIN),
        (f">P1;ALBU\n\n{PROTEIN}\n*\n", "ALBU", PROTEIN),
    ],
)
def test_fasta_whose_name_starts_as_in_pir(content, name, letters):
    first, *_ = read_sequences(write("x", content))
    assert (first.name, first.letters) == (name, letters)
