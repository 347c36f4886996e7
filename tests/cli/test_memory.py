"""Whether a command succeeds or refuses, its peak stays within --max-memory plus what the bare process takes."""

import functools
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from cases import mutated, random_letters
from running import FIGURE_1, PAIR, Ran, fasta, write

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""),
        reason="the peak is read from /proc, and the sanitizer has its own",
    ),
]

# ru_maxrss would start from that of pytest's own process.
MEASURED = """if True:
    import atexit, pathlib, runpy
    atexit.register(lambda: pathlib.Path("status").write_text(pathlib.Path("/proc/self/status").read_text()))
    runpy.run_module("nearalign", run_name="__main__")
"""
COMMANDS = [
    "count --within 0",
    "run --within 0 --limit 2",
    "run --within 0 --limit 1 -f sam",
    "sites",
    "support --within 0 --all-cells",
    "support --within 0 --plot plot.png",
    "confidence --consensus -f stockholm",
    "confidence --plot plot.png",
    "alternatives --limit 3",
    "sweep --exact --gap-open 4..5",
    "report --within 0 -o page.html",
]


def measured(*arguments):
    """What it printed, and its peak in megabytes."""
    done = subprocess.run([sys.executable, "-c", MEASURED, *map(str, arguments)], capture_output=True, text=True)
    kilobytes = Path("status").read_text().partition("VmHWM:")[2].split()[0]
    return Ran(done.returncode, done.stdout, done.stderr), int(kilobytes) / 1024


@functools.cache
def bare_process(command):
    ran, peak = measured(*command.split(), *PAIR, "--preset", "blastn")
    assert ran.status == 0, ran.err
    return peak


def within(megabytes, command, *arguments):
    ran, peak = measured(*command.split(), *arguments, "--max-memory", f"{megabytes}M")
    assert peak <= bare_process(command) + megabytes
    if ran.status:
        assert ran.status == 2
        assert "--max-memory" in ran.err.splitlines()[-1]
    return ran


@functools.cache
def genome():
    return random_letters(random.Random(1), 1_000_000)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_primer_in_a_genome(command):
    files = fasta("a.fa", genome=genome()), fasta("b.fa", primer=genome()[600_000:600_020])
    within(24, command, *files, "--mode", "fit")
    assert within(80, command, *files, "--mode", "fit").status == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_an_alignment_of_many_columns(command):
    a = genome()[:100_000]
    b = a[:150] + mutated(random.Random(2), a[-150:], 0.02)
    files = fasta("a.fa", a=a), fasta("b.fa", b=b)
    statuses = [within(megabytes, command, *files, "--preset", "blastn").status for megabytes in (4, 48, 400)]
    assert statuses in ([2, 2, 0], [2, 0, 0])


def test_a_large_sample():
    pair = fasta("pair.fa", a="A" * 60, b="A" * 30), "--gap-open", 0, "--end-gaps", "charge"
    ran = within(16, "run --within 0 -f tsv", *pair, "--sample", 1_000_000)
    ran.refused("lower --sample")


@pytest.mark.parametrize("limit", ["1M", "4M", "12M"])
def test_a_command_without_a_band_does_not_advise_one(cli, limit):
    ran = cli("confidence", fasta("pair.fa", a=genome()[:60_000], b=genome()[:300]), "--max-memory", limit)
    ran.refused("raise --max-memory")
    assert "band" not in ran.err.splitlines()[-1]
    assert "--within" not in ran.err


def test_the_alternatives_in_a_repeat_take_little_more_than_its_network():
    pair = fasta("pair.fa", a="CAG" * 1000, b="CAG" * 800)
    ran = within(100, "alternatives -f tsv", pair)
    # The deletion can lie anywhere, and gives ten new pairs for every ten letters that it moves.
    assert ran.column("cigar") == [f"{2399 - moved}=600D{1 + moved}=" for moved in range(0, 100, 10)]


@pytest.mark.parametrize("command", ["sites", "run --limit 1 -f sam", "count --within 0 -f tsv"])
def test_many_reads(command):
    letters = genome()
    reads = "".join(f"@read{index}\n{letters[index : index + 30]}\n+\n{'I' * 30}\n" for index in range(40_000))
    files = fasta("a.fa", a=letters[:40]), write("reads.fq", reads)
    assert within(16, command, *files, "--mode", "local").status == 0


@pytest.mark.parametrize("options", ["", "--per-read --min-share 0.001", "--alleles", "-f vcf"])
def test_the_variants_of_many_distinct_reads(options):
    generator = random.Random(3)
    amplicon = genome()[:80]
    reads = {f"read{index}": mutated(generator, amplicon, 0.05) for index in range(18_000)}
    files = fasta("a.fa", a=amplicon), fasta("reads.fa", **reads)
    statuses = [within(megabytes, f"variants {options}", *files).status for megabytes in (8, 400)]
    assert statuses == [2, 0]


def test_files_that_are_read_whole():
    table = write("reads.csv", "".join(f"read{index},{genome()[index : index + 30]}\n" for index in range(100_000)))
    within(16, "count", PAIR[0], table).refused("reading reads.csv")


def test_a_long_edge_list():
    edges = write("edges.tsv", "".join(f"n{node}\tn{node + 1}\t{node % 7}\n" for node in range(50_000)))
    _, bare = measured("paths", FIGURE_1)
    for megabytes, status in ((16, 2), (40, 2), (64, 0)):
        ran, peak = measured("paths", edges, "-f", "tsv", "--max-memory", f"{megabytes}M")
        assert ran.status == status
        assert peak <= bare + megabytes
