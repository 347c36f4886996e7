"""A file that -o writes is what its name says."""

import bz2
import gzip
import lzma
import resource
import signal
from pathlib import Path

import pysam
import pytest
from running import PAIR, ROOT, in_new_process, run_tool, write

from nearalign.core.zstd import zstd

SAMPLE = ROOT / "data" / "amplicon.fa", ROOT / "data" / "reads.fastq"
CLONES = ROOT / "data" / "plasmid.fa", ROOT / "data" / "clones.fa", "--circular", "--assemblies"
MAPPING = "run", *SAMPLE, "--mode", "local", "--strand", "best", "--within", 2
UNPACKERS = {"gz": gzip, "GZ": gzip, "bgz": gzip, "bz2": bz2, "xz": lzma, "zst": zstd}


@pytest.mark.parametrize("suffix", UNPACKERS)
def test_the_suffix_before_the_compression_picks_the_format(cli, suffix):
    plain = cli("run", *PAIR, "-f", "tsv").out
    assert len(plain) > 3 << 16  # several blocks
    assert cli("run", *PAIR, "-o", f"x.tsv.{suffix}").lines == []
    assert UNPACKERS[suffix].decompress(Path(f"x.tsv.{suffix}").read_bytes()).decode() == plain


@pytest.mark.parametrize("options", [[], ["--format", "vcf"]])
def test_vcf_gz_can_be_indexed(cli, options):
    records = [line for line in cli("variants", *SAMPLE, "-f", "vcf").lines if not line.startswith("#")]
    cli("variants", *SAMPLE, *options, "-o", "x.vcf.gz")
    assert run_tool("bcftools", "index", "--tbi", "x.vcf.gz").err == ""
    with pysam.TabixFile("x.vcf.gz") as indexed:
        assert list(indexed.fetch(records[0].split()[0])) == records


@pytest.mark.parametrize("options", [[], ["--format", "sam"], ["-j", 2]])
def test_bam_has_the_records_of_sam(cli, options):
    assert cli(*MAPPING, *options, "-o", "x.bam").lines == []
    assert gzip.decompress(Path("x.bam").read_bytes()).startswith(b"BAM\x01")
    assert run_tool("samtools", "view", "-h", "--no-PG", "x.bam").lines == cli(*MAPPING, "-f", "sam").lines


@pytest.mark.parametrize("arguments", [SAMPLE, CLONES, (SAMPLE[0], SAMPLE[0])], ids=["reads", "assemblies", "none"])
def test_bcf_has_the_records_of_vcf(cli, arguments):
    for name in ("x.vcf", "x.bcf"):
        assert cli("variants", *arguments, "-o", name).lines == []
    assert gzip.decompress(Path("x.bcf").read_bytes()).startswith(b"BCF")
    assert run_tool("bcftools", "view", "-H", "x.bcf") == run_tool("bcftools", "view", "-H", "x.vcf")


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("count -o x.bam", "only from SAM"),
        ("run -f tsv -o x.bam", "only from SAM"),
        ("report -o x.bam", "only from SAM"),
        ("run -o x.bcf", "only from VCF"),
        ("run -o x.bam.gz", "name the file x.bam"),
    ],
)
def test_what_a_binary_file_cannot_hold(cli, words, phrase):
    cli(*words.split(), *PAIR).refused(phrase)
    assert not list(Path().iterdir())


def test_text_under_another_binary_name_gets_a_note(cli):
    assert "x.xlsx will hold tsv, not XLSX" in cli("count", *PAIR, "-f", "tsv", "-o", "x.xlsx").err


@pytest.mark.parametrize("name", ["x.sam.gz", "x.sam.xz", "x.bam"])
def test_a_full_disk_leaves_the_earlier_file(name):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    write(name, "earlier")
    ran = in_new_process(*MAPPING, "-q", "-o", name, preexec_fn=little_room)
    assert (ran.status, ran.err.count("\n"), f"cannot write {name}" in ran.err) == (1, 1, True)
    assert [path.read_text() for path in Path().iterdir()] == ["earlier"]
