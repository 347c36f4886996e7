"""With --per-file, each file is a sample, whose rows are those of a run on it alone."""

import gzip
import random
from pathlib import Path

import pytest
from cases import mutated, random_letters
from molecules import edit_of, fastq, on_either_strand
from running import fasta, in_new_process, run_tool, write
from spies import spy_on

import nearalign
from nearalign.analysis.variants import calling

ONE, TWO = (random_letters(random.Random(seed), 180) for seed in (1, 2))


@pytest.fixture
def references():
    return fasta("references.fa", one=ONE, two=TWO)


@pytest.fixture
def plate():
    """The wells have different shares of a deletion, and some errors. One has just one read."""
    generator = random.Random(0)
    edited = edit_of(generator, ONE, "deletion", 90, 7).applied_to(ONE)
    files = []
    for well, weights in {"A1": (1, 0, 0), "A2": (1, 1, 0), "B 1": (1, 5, 3), "B2": (0, 1, 0)}.items():
        molecules = generator.choices([ONE, edited, TWO], weights, k=1 if well == "B2" else 40)
        reads = [on_either_strand(generator, mutated(generator, molecule, 0.002)) for molecule in molecules]
        files.append(write(f"{well}.fastq.gz", gzip.compress(fastq(reads).encode())))
    return files


@pytest.mark.parametrize("table", ["-f tsv", "--alleles", "--per-read", "--summary"])
@pytest.mark.parametrize("flags", ["", "--min-share 0.1 --min-depth 5 --region one:80..110"])
def test_the_rows_of_a_sample_are_those_of_its_file_alone(cli, references, plate, table, flags):
    options = *table.split(), *flags.split()
    rows = cli("variants", references, *plate, "--per-file", *options).rows
    expected = []
    for file in plate:
        name = file.name.removesuffix(".fastq.gz")
        expected += [{"sample": name} | row for row in cli("variants", references, file, *options).rows]
    assert rows == expected
    assert next(iter(rows[0])) == "sample"


def test_a_read_that_several_samples_have_is_aligned_once(cli, monkeypatch, references):
    calls = spy_on(monkeypatch, calling._ReadCaller, "call")
    files = [write(f"{well}.fq", fastq([ONE, TWO])) for well in "ABC"]
    assert cli("variants", references, *files, "--per-file", "--summary").column("aligned") == ["1"] * 6
    assert len(calls) == 2


@pytest.mark.parametrize("width", [50, 80, 130])
def test_the_report_has_a_line_for_each_of_96_samples(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    names = [f"plate_of_tuesday_\x1b_{row}{column}" for row in "ABCDEFGH" for column in range(1, 13)]
    files = [write(f"{name}.fq", fastq([ONE] * 3 + [ONE[:90] + ONE[97:]] * (name[-1] == "2"))) for name in names]
    ran = cli("variants", fasta("a.fa", one=ONE), *files, "--per-file")
    table = ran.out.split("\n\n")[1].splitlines()[1:]
    assert [line.split()[0].rpartition("_")[2] for line in table] == [name.rpartition("_")[2] for name in names]
    assert all(
        ("differs" in line and "25.0%" in line) == (name[-1] == "2") for name, line in zip(names, table, strict=True)
    )
    assert ("25.0% del 7 at" in ran.out) == (width >= 80)
    assert max(map(len, ran.lines)) <= width
    assert "\x1b" not in ran.out


def test_full_adds_the_report_of_each_sample(cli, references, plate):
    text = cli("variants", references, *plate, "--per-file", "--full").out
    assert all(cli("variants", references, file, "--full").out in text for file in plate)


def test_an_empty_or_bad_file_is_reported_and_loses_no_other(cli, references, plate):
    cut_short = write(
        "cut.fq.gz", gzip.compress(fastq([mutated(random.Random(n), ONE, 0.1) for n in range(9000)]).encode())[:-200]
    )
    others = write("empty.fq", ""), cut_short, Path("missing.fq"), fasta("protein.fa", p="MKLVFEEPQRWLLK")
    whole = cli("variants", references, *plate, "--per-file", "-f", "tsv")
    ran = cli("variants", references, plate[0], *others, *plate[1:], "--per-file", "-o", "out.tsv")
    assert (ran.status, Path("out.tsv").read_text()) == (1, whole.out)
    assert "these samples have no reads: empty" in ran.err
    assert [line.split()[3] for line in ran.err.splitlines() if line.startswith("error")] == [
        "cut",
        "missing",
        "protein",
    ]
    assert "missing  unreadable" in cli("variants", references, *plate, *others, "--per-file").out
    assert (
        cli("variants", references, others[0], plate[0], "--per-file", "--summary").column("verdict")[0] == "unaligned"
    )
    cli("variants", references, *others[:2], "--per-file").refused("cut.fq.gz")

    found = nearalign.variants(references, [*plate, *others], per_file=True)
    assert [row.sample for row in found] == whole.column("sample")
    assert list(found.unreadable) == ["cut", "missing", "protein"]
    assert list(found.to_pandas())[:2] == ["sample", "a"]


def test_files_of_one_name_are_told_apart_by_their_folders(cli, references):
    for folder in ("barcode01", "barcode02"):
        Path(folder).mkdir()
        write(f"{folder}/reads.fq", fastq([ONE]))
    ran = cli("variants", references, "barcode01/reads.fq", "barcode02/reads.fq", "--per-file", "--per-read")
    assert ran.column("sample") == ["barcode01_reads", "barcode02_reads"]


def test_assemblies_are_named_after_their_files(cli, references):
    files = fasta("x.fa", contig=ONE), fasta("y.fa", contig=ONE, other=TWO)
    ran = cli("variants", references, *files, "--per-file", "--assemblies", "--summary")
    assert ran.column("sample") == ["x", "y/contig", "y/other"]


@pytest.mark.slow
def test_two_cores_give_the_same(cli, references, plate):
    command = "variants", references, write("empty.fq", ""), *plate, "--per-file", "-f", "vcf"
    assert in_new_process(*command, "--jobs", 2) == cli(*command)


@pytest.mark.slow
def test_bcftools_picks_and_merges_the_samples(cli, references, plate):
    def by_site(file, *options):
        query = "%CHROM:%POS:%REF:%ALT[\t%AD]\n"
        lines = run_tool("bcftools", "query", "-f", query, *options, file).lines
        return {site: cells for site, *cells in (line.split("\t") for line in lines)}

    for name, files in (("all", plate), ("first", plate[:2]), ("last", plate[2:])):
        assert cli("variants", references, *files, "--per-file", "-o", f"{name}.vcf.gz").status == 0
        run_tool("bcftools", "index", f"{name}.vcf.gz")
    everything = by_site("all.vcf.gz")
    assert run_tool("bcftools", "view", "-s", "A2", "-o", "A2.vcf", "all.vcf.gz").err == ""
    assert by_site("A2.vcf") == {site: cells[1:2] for site, cells in everything.items()}
    assert cli("variants", references, plate[1], "-o", "alone.vcf").status == 0
    for line in run_tool("bcftools", "query", "-f", "%CHROM:%POS:%REF:%ALT %AD\n", "alone.vcf").lines:
        site, depths = line.split()
        assert everything[site][1] == depths

    assert run_tool("bcftools", "merge", "-m", "none", "-o", "merged.vcf", "first.vcf.gz", "last.vcf.gz").err == ""
    assert run_tool("bcftools", "query", "-l", "merged.vcf").lines == ["A1", "A2", "B 1", "B2"]
    deletion = max(everything, key=len)
    assert by_site("merged.vcf")[deletion] == everything[deletion]


def test_a_sample_without_the_variant_counts_only_its_reads_that_can_tell(cli):
    inserted = ONE[:90] + "ACGGTCAT" + ONE[90:]
    files = write("edited.fq", fastq([inserted])), write("control.fq", fastq([ONE] * 3 + [ONE[:95]] * 5))
    *_, record = cli("variants", fasta("a.fa", one=ONE), *files, write("none.fq", ""), "--per-file", "-f", "vcf").lines
    assert record.split("\t")[8:] == ["DP:AD:AF", "1:0,1:1", "3:3,0:0", "0:0,0:."]


@pytest.mark.slow
def test_the_plot_has_a_row_for_each_sample(cli, references, plate):
    assert cli("variants", references, *plate, "--per-file", "--plot", "x.svg").status == 0
    assert [Path("x.svg").read_text().count(f">{well}<") for well in ("A1", "A2", "B 1")] == [1, 1, 2]
