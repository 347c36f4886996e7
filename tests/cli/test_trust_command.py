"""`trust` reads every kind of alignment, writes what HMMER and PAML read, and refuses what it cannot judge."""

import gzip
import io
import json
import random
import re
from pathlib import Path

import pytest
from Bio import Align, AlignIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq, reverse_complement, translate
from Bio.SeqRecord import SeqRecord
from made_up_families import AMINO_ACIDS, letters_of, true_codon_rows, true_rows, with_a_shift
from made_up_genes import coding_sequence, with_silent_changes
from running import ROOT, fasta, in_new_process, on_a_terminal, read_terminal, run_tool, write

import nearalign

FAMILY = ROOT / "data" / "family.afa"
GENES = ROOT / "data" / "genes.afa"
NAMES = ["zebra", "mouse_of_the_house", "Ant|1", "bee", "cod"]
SUFFIXES = {"fasta": "fa", "phylip-relaxed": "phy", "stockholm": "sto"}


def named(rows):
    return {f"s{number}": row for number, row in enumerate(rows)}


def rows_in(file, format_name="fasta"):
    return {record.id: str(record.seq) for record in AlignIO.read(file, format_name)}


@pytest.fixture
def rows():
    """One stretch is misaligned, and one row is in lower case."""
    rows = true_rows(random.Random(0), 5, 90, 0.2, AMINO_ACIDS, indels=1)
    rows[1] = with_a_shift(rows[1], 40, 55, 2)
    rows[3] = rows[3].lower()
    return dict(zip(NAMES, rows, strict=True))


@pytest.fixture
def family(rows):
    return fasta("family.afa", **rows)


def test_the_tables_have_a_row_for_each_column_or_sequence(cli, rows, family):
    columns = cli("trust", family, "-f", "tsv").rows
    letters = [len(letters_of("".join(column))) for column in zip(*rows.values(), strict=True)]
    assert list(columns[0]) == ["column", "letters", "probability"]
    assert [(int(row["column"]), int(row["letters"])) for row in columns] == list(enumerate(letters, 1))
    assert [row["probability"] == "" for row in columns] == [count < 2 for count in letters]
    assert 1 in letters

    sequences = list(map(json.loads, cli("trust", family, "--per-sequence", "-f", "jsonl").lines))
    assert list(sequences[0]) == ["name", "letters", "probability"]
    assert {row["name"]: row["letters"] for row in sequences} == {name: len(letters_of(rows[name])) for name in rows}
    assert min(sequences, key=lambda row: row["probability"])["name"] == NAMES[1]


@pytest.mark.parametrize("format_name", ["clustal", "stockholm", "nexus", "phylip", "phylip-relaxed", "a3m", "gz", "?"])
def test_every_format_gives_the_same(cli, rows, family, format_name):
    records = [
        SeqRecord(Seq(row.upper()), name, annotations={"molecule_type": "protein"}) for name, row in rows.items()
    ]
    if format_name == "gz":
        file = write("other", gzip.compress(family.read_bytes()))
    elif format_name == "a3m":
        file = write("other.a3m", format(MultipleSeqAlignment(records), "fasta"))
    elif format_name == "?":
        file = write("other", family.read_text().replace("-", "?"))
    else:
        file = write("other", format(MultipleSeqAlignment(records), format_name))
    assert cli("trust", file, "-f", "tsv").lines == cli("trust", family, "-f", "tsv").lines


def test_missing_data_in_phylip_is_a_gap(cli):
    file = write("x.phy", "3 12\na  ACGTTGCATGCA\nb  ACGTTGCATG??\nc  ACGTTGCATGCA\n")
    assert cli("trust", file, "-f", "tsv").column("letters") == ["3"] * 10 + ["2"] * 2


@pytest.mark.parametrize("format_name", SUFFIXES)
@pytest.mark.parametrize(("dropped_under", "masked_under"), [(0.9, None), (None, 0.9), (0.7, 0.97)])
def test_columns_are_dropped_or_masked_as_the_table_says(cli, rows, family, format_name, dropped_under, masked_under):
    flags = ["--min-probability", dropped_under] if dropped_under else []
    flags += ["--mask", masked_under] if masked_under else []
    file = f"out.{SUFFIXES[format_name]}"
    ran = cli("trust", family, *flags, "-o", file, "--table", "kept.tsv")
    table = [line.split("\t") for line in Path("kept.tsv").read_text().splitlines()]
    assert table[0] == ["column", "letters", "probability", "kept"]
    assert Path("kept.tsv").read_text() == cli("trust", family, *flags, "-f", "tsv").out

    expected = dict.fromkeys(rows, "")
    for number, _, probability, kept in table[1:]:
        is_dropped = float(probability or 1) < (dropped_under or 0)
        is_masked = float(probability or 1) < (masked_under or 0)
        assert kept == ("false" if is_dropped or is_masked else "true")
        for name, row in {} if is_dropped else rows.items():
            letter = row[int(number) - 1]
            expected[name] += "X" if is_masked and letter != "-" else letter
    assert list(rows_in(file, format_name).items()) == list(expected.items()) != list(rows.items())
    assert f"wrote {len(expected['bee'])} of {len(rows['bee'])} columns" in ran.err

    judged = nearalign.trust(family)
    filtered = judged.filtered(dropped_under or 0, mask=masked_under or 0)
    assert {row.name: row.letters for row in filtered} == expected
    assert [column.kept for column in judged.kept(masked_under or dropped_under)] == [
        row[3] == "true" for row in table[1:]
    ]


def test_a_threshold_alone_changes_only_the_report(cli, family):
    assert "with a probability of 0.5 or more" in " ".join(cli("trust", family, "--min-probability", 0.5).lines)
    assert cli("trust", family, "--mask", 0.5).lines[0] == ">zebra"
    assert cli("trust", family, "--min-probability", 0.5, "-o", "-").lines[0] == ">zebra"


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SUFFIXES.values())
@pytest.mark.parametrize("flag", ["--min-probability", "--mask"])
def test_hmmer_reads_the_output(cli, rows, suffix, flag):
    names = [name[:10] if suffix == "phy" else name for name in rows]  # HMMER reads only strict PHYLIP
    family = fasta("family.afa", **dict(zip(names, rows.values(), strict=True)))
    assert cli("trust", family, flag, 0.9, "-o", f"out.{suffix}").status == 0
    run_tool("hmmbuild", "--amino", "-O", "again.sto", "x.hmm", f"out.{suffix}")
    assert re.search(r"^NSEQ +5$", Path("x.hmm").read_text(), re.M)
    assert list(rows_in("again.sto", "stockholm")) == names


@pytest.fixture
def genes():
    """They differ only by silent changes, and by faults that must not be read as changes of amino acids."""
    generator = random.Random(0)
    gene = coding_sequence(generator, 150)
    one, two, three, four, five = (with_silent_changes(generator, gene) for _ in range(5))
    rows = [
        one[:91] + "-" * 6 + one[97:],  # a gap that splits two codons
        two[:200] + "-" + two[201:],
        three[:300] + "TAG" + three[303:],
        "-" * 40 + four[40:400] + "-" * 56,
        with_a_shift(five, 120, 165, 3),
    ]
    return [row[:250] + ("c" if index == 1 else "-") + row[250:] for index, row in enumerate(rows)]


@pytest.mark.parametrize("flags", ["--min-probability 0.9", "--mask 0.9", "--min-probability 0.7 --mask 0.95"])
def test_codons_stay_whole_and_in_frame(cli, genes, flags):
    ran = cli("trust", fasta("genes.afa", **named(genes)), "--preset", "codons", *flags.split(), "-o", "out.fa")
    assert "left out 1 column outside any whole codon" in ran.err
    written = [re.findall("...", row) for row in rows_in("out.fa").values()]
    known = 0
    for codons in zip(*written, strict=True):
        plain = [codon for codon in codons if codon not in ("---", "NNN")]
        assert all(re.fullmatch("[ACGT]{3}", codon) for codon in plain)
        residues = set(map(translate, plain))
        assert len(residues) <= 1 and "*" not in residues
        known += len(plain)
    assert known > 500
    assert (len(written[0]) == 152) == (flags == "--mask 0.9")


def test_a_codon_alignment_is_written_as_it_is_but_for_its_stops(cli):
    rows = [row + "TGA" for row in true_codon_rows(random.Random(1), 4, 50, 0.1)]
    rows[0] = "AGA" + rows[0][3:]
    file = fasta("genes.afa", **named(rows))
    assert cli("trust", file, "--preset", "codons", "--mask", 0).lines[1::2] == [row[:-3] + "NNN" for row in rows]
    vertebrate = cli("trust", file, "--preset", "codons", "--mask", 0, "--genetic-code", 2).lines[1]
    assert (vertebrate[:3], vertebrate[-3:]) == ("NNN", "TGA")


def test_one_stop_in_every_row_does_not_change_the_frame(cli):
    row = "GCCGGC" * 5 + "TGA" + "CGGCCG" * 5  # its other frames have no stop
    written = cli("trust", fasta("x.afa", a=row, b=row), "--preset", "codons", "--mask", 0).lines
    assert written[1] == row.replace("TGA", "NNN")


@pytest.mark.slow
@pytest.mark.parametrize("file", ["out.fa", "out.phy"])
@pytest.mark.parametrize("flag", ["--min-probability", "--mask"])
def test_paml_reads_the_codons_and_finds_only_silent_changes(cli, genes, file, flag):
    records = dict(zip(["x" * 30, *NAMES[1:]], genes, strict=True))
    assert cli("trust", fasta("genes.afa", **records), "--preset", "codons", flag, 0.9, "-o", file).status == 0
    write("yn00.ctl", f"seqfile = {file}\noutfile = yn00.out\nicode = 0\n")
    run_tool("yn00", "yn00.ctl")
    rates = re.findall(r"(\S+) \+- +\S+ +(\S+) \+- +\S+", Path("yn00.out").read_text().split("dS +- SE")[1])
    assert len(rates) >= 10
    assert all(abs(float(changing)) < 0.001 and float(silent) > 0.3 for changing, silent in rates[:10])


def test_notes_on_coding_sequences(cli):
    assert "--preset codons keeps whole codons" in cli("trust", GENES, "--min-probability", 0.95, "-o", "x.fa").err
    assert "--preset codons" not in cli("trust", GENES, "--mask", 0.95).err
    first, second, *_ = rows_in(GENES).values()
    long_names = fasta("long.afa", **{"x" * 31: first, "y": second})
    assert "at most 30 characters" in cli("trust", long_names, "--preset", "codons", "--mask", 0.5).err
    stops = fasta("stops.afa", x=first, y=second[:30] + "TAACTAACTAAC" + second[42:])
    assert "with a stop inside: y;" in cli("trust", stops, "--preset", "codons").err


def test_the_report_draws_the_misaligned_stretch(cli, rows, family):
    text = cli("trust", family).out
    blocks = re.findall(r"^columns? (\d+)(?:\.\.(\d+))?\n +(\d+) +(\d+)\n((?:.+\n)+)", text, re.M)
    assert any(int(start) <= 44 and int(end) >= 54 for start, end, *_ in blocks if end)
    for _, _, first, last, lines in blocks:
        drawn = dict(line.split()[:2] for line in lines.splitlines()[:-1])
        assert drawn == {name: row[int(first) - 1 : int(last)] for name, row in rows.items()}
    judged = nearalign.trust(family)
    trusted = sum(column.probability >= 0.95 for column in judged if column.probability)
    assert f"{judged.probability:.1%} of the pairs of letters are expected to be right. {trusted} of" in text


@pytest.mark.parametrize("flags", [[], ["--full"], ["--per-sequence"]])
@pytest.mark.parametrize("width", [40, 80])
def test_the_report_fits_the_terminal_and_names_stay_text(cli, monkeypatch, flags, width):
    rows = true_rows(random.Random(0), 12, 200, 0.55, AMINO_ACIDS)
    file = fasta("x.afa", **{f"\x1b[31m$\\x{{${'名' * 30}{number}": row for number, row in enumerate(rows)})
    monkeypatch.setenv("COLUMNS", str(width))
    ran = cli("trust", file, *flags)
    assert "\x1b" not in ran.out
    assert max(len(line) + line.count("名") for line in ran.lines) <= width
    assert ("the worst and the best of 12" in " ".join(ran.lines)) == (not flags)


def test_a_row_on_the_other_strand_is_named_in_the_report_or_in_a_note(cli):
    rows = true_rows(random.Random(0), 4, 200, 0.1, indels=0)
    file = fasta("x.afa", **named(rows), odd=reverse_complement(rows[0]))
    assert re.search(r"odd has a probability of 0\.\d\d\. It is on the other strand from s\d", cli("trust", file).out)
    assert "note: on the other strand: odd;" in cli("trust", file, "-f", "tsv").err


@pytest.mark.slow
def test_a_sample_is_named_and_is_the_same_on_two_cores(cli):
    file = fasta("x.afa", **named(true_rows(random.Random(0), 60, 60, 0.4, AMINO_ACIDS, indels=1)))
    alone = cli("trust", file, "-f", "tsv")
    assert re.search(r"a sample of 1,\d\d\d pairs of rows", alone.err)
    assert in_new_process("trust", file, "-f", "tsv", "--jobs", 2) == alone
    assert "row pairs  a sample of 1," in cli("trust", file).out


@pytest.mark.slow
def test_a_long_job_has_a_progress_bar():
    file = fasta("x.afa", **named(true_rows(random.Random(0), 400, 500, 0.4, AMINO_ACIDS, indels=0)))
    with on_a_terminal("trust", file, "--jobs", 2) as (_, screen):
        assert b"of 4,000 pairs of rows" in read_terminal(screen, until=b"of 4,000 pairs of rows")


@pytest.mark.slow
@pytest.mark.parametrize("size", [5, 600])
def test_the_plot_keeps_names_as_text(cli, size):
    rows = true_rows(random.Random(0), size, 1500 if size == 5 else 30, 0.3, indels=size == 5)
    file = fasta("$x$.afa", **{f"$\\oops{number}$": row for number, row in enumerate(rows)})
    assert cli("trust", file, "--plot", "x.svg").lines == cli("trust", file).lines
    picture = Path("x.svg").read_text()
    assert "$x$.afa" in picture
    assert ("$\\oops4$" in picture, "lowest probability" in picture) == (size == 5, size == 5)


def test_sequences_that_were_never_aligned_get_a_note(cli):
    sequences = list(map(letters_of, true_rows(random.Random(0), 5, 200, 0.1, indels=4)))
    padded = fasta("padded.fa", **named([letters.ljust(230, "-") for letters in sequences]))
    assert "if they were never aligned" in cli("trust", padded).err
    cli("trust", fasta("plain.fa", **named(sequences))).refused("not aligned", "MAFFT")
    amplicons = fasta("amplicons.fa", **named(true_rows(random.Random(0), 5, 200, 0.1, indels=0)))
    assert cli("trust", amplicons).err == ""


@pytest.mark.parametrize(
    ("content", "flags", "phrase"),
    [
        (">a\nAC-GT\n", "", "only one row"),
        (">a\nAC-GT\n>b\nACGT\n", "", "differ in length"),
        (">a\nAC-GT\n>b\n-----\n", "", "fewer than two rows with letters"),
        (">a\nAC---\n>b\n--NGT\n", "", "nothing to judge"),
        (">a\nAC-GT\n>b\nAC%GT\n", "", "not a sequence letter"),
        ("# STOCKHOLM 1.0\na AC-GT\nb ACGGT\n//\n" * 2, "", "2 alignments"),
        ("@a\nACGT\n+\nIIII\n", "", "not an alignment"),
        (">a\nAC-GT\n>b\nACGGT\n", "--preset fitch-smith", "is a distance"),
        (">a\nAC-GT\n>b\nACGGT\n", "--preset spliced", "--preset codons"),
        (">a\nMKLV-E\n>b\nMKLVFE\n", "--preset codons", "must be a coding sequence"),
        (">a\nMKLV-E\n>b\nMKLVFE\n", "--preset blastn", "is a protein"),
        (">a\nAC\n>b\nAC\n", "--preset codons --mask 0.5", "no whole codon"),
        (">a\nAC-GT\n>b\nACGGT\n", "--min-probability 1 -o out.fa --preset codons", "lower --min-probability"),
        (">a\nAC-GT\n>b\nACGGT\n", "--mask 95", "from 0 to 1"),
        (">a\nAC-GT\n>b\nACGGT\n", "-o out.fa", "add --min-probability"),
        (">a\nAC-GT\n>b\nACGGT\n", "--mask 0.5 -o out.fa --per-sequence", "gives a table"),
        (">a\nAC-GT\n>b\nACGGT\n", "--mask 0.5 -o out.fa --table out.fa", "its own file"),
        (">a\nAC-GT\n>b\nACGGT\n", "x.afa", "one alignment at a time"),
    ],
)
def test_what_cannot_be_judged_or_written_is_refused(cli, content, flags, phrase):
    cli("trust", write("x.afa", content), *flags.split()).refused(phrase)
    assert [path.name for path in Path().iterdir()] == ["x.afa"]
    assert Path("x.afa").read_text() == content


def test_a_scheme_without_its_own_calibration_gets_a_note(cli):
    assert "calibrated for gonnet" in cli("trust", FAMILY, "--preset", "blosum62").err


def test_a_row_that_the_scheme_forbids_has_no_right_pairs():
    scheme = nearalign.Scheme.load("codons").replace(frameshift="forbid")
    one, two = true_codon_rows(random.Random(0), 2, 40, 0.05, indels=0)
    assert nearalign.trust([one, two[:50] + "-" + two[51:]], scheme).probability < 0.01


def test_the_library_takes_files_and_the_alignments_of_biopython(cli):
    judged = nearalign.trust(FAMILY)
    expected = [float(text) if text else None for text in cli("trust", FAMILY, "-f", "tsv").column("probability")]
    assert [column.probability for column in judged] == expected
    for given in (str(FAMILY), AlignIO.read(FAMILY, "fasta"), Align.read(io.StringIO(FAMILY.read_text()), "fasta")):
        other = nearalign.trust(given)
        assert (list(other), other.per_sequence) == (list(judged), judged.per_sequence)
    assert list(judged.to_pandas()) == ["column", "letters", "probability"]
    assert nearalign.plot(judged).axes[0].get_ylabel() == "probability of\nthe column"
