"""Tables of many pairs fit the terminal, also with the long names that sequencers give their reads."""

import random

import pytest
from cases import random_letters
from running import fasta

from nearalign.output.text.names import cut_short

GENERATOR = random.Random(4)
AMPLICON = random_letters(GENERATOR, 220)
RUN = "M06879:15:000000000-DFF22:1:1101:"
READS = {
    f"{RUN}25894:23776": AMPLICON,
    f"{RUN}25894:23777": AMPLICON[:100] + AMPLICON[107:],
    f"{RUN}15894:23776": AMPLICON[:60] + "ACGTT" + AMPLICON[60:150] + AMPLICON[153:],
}
COMMANDS = ["run", "run --limit 2", "count", "alternatives --limit 2", "sites"]


@pytest.fixture
def files():
    return fasta("a.fa", amplicon=AMPLICON), fasta("b.fa", **READS)


@pytest.mark.parametrize("width", [80, 100])
@pytest.mark.parametrize("options", ["--within 1", "--mode local --strand best", "--circular --strand best"])
@pytest.mark.parametrize("command", COMMANDS)
def test_no_line_is_wider_than_the_terminal(cli, monkeypatch, files, command, options, width):
    monkeypatch.setenv("COLUMNS", str(width))
    lines = cli(*command.split(), *files, *options.split()).lines
    assert max(map(len, lines)) <= width
    assert any("25894:23777" in line for line in lines)


@pytest.mark.parametrize("command", ["run", "count --within 0", "alternatives --limit 2"])
def test_the_same_holds_with_long_names_on_both_sides(cli, files, command):
    lines = cli(*command.split(), files[1], "--mode", "local", "--strand", "best").lines
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("options", ["--preset blastn", "--mode fit", "--circular"])
@pytest.mark.parametrize("command", ["run", "run --limit 2", "count"])
def test_large_counts_fit_too(cli, command, options):
    """Each of nine runs of six A loses one, in any of six places."""
    spacers = [f"C{AMPLICON[start : start + 14]}G" for start in range(0, 140, 14)]
    read = "AAAAA".join(spacers)
    files = fasta("a.fa", a="AAAAAA".join(spacers)), fasta("b.fa", **dict.fromkeys(READS, read))
    lines = cli(*command.split(), *files, *options.split()).lines
    assert max(map(len, lines)) <= 80
    assert any(str(6**9) in line for line in lines)


def test_counts_that_take_several_lines_are_whole(cli, files):
    reads = fasta("junk.fa", first=AMPLICON[::-1], second=AMPLICON)
    words = "count", files[0], reads, "--preset", "blastn", "--pct", "0..12"
    lines = cli(*words).lines
    assert max(map(len, lines)) <= 80
    assert "/".join(cli(*words, "-f", "tsv").column("count")[:13]) in "".join(map(str.strip, lines))


def test_what_does_not_fit_is_named_and_a_wide_terminal_has_it(cli, monkeypatch, files):
    options = *files, "--mode", "local", "--strand", "best"
    assert cli("run", *options).lines[-1] == "A wider terminal shows whole names and more columns."
    monkeypatch.setenv("COLUMNS", "160")
    wide = cli("run", *options).out
    assert "wider terminal" not in wide
    assert all(name in wide for name in READS)
    assert "b strand score identity covers a/b E-value in a in b count cigar" in " ".join(wide.split())


def test_the_names_of_primers_stay_whole(cli):
    primers = {"nCoV-2019_14_RIGHT_alt2": AMPLICON[10:32], "nCoV-2019_15_LEFT": AMPLICON[50:72]}
    table = cli("run", fasta("a.fa", a=AMPLICON), fasta("b.fa", **primers), "--mode", "fit", "--strand", "best").out
    assert all(name in table for name in primers)


def test_a_name_keeps_the_part_that_tells_it_from_the_others():
    assert cut_short("short", 10) == "short"
    assert cut_short("NODE_12_length_5000_cov_31.5", 24) == "NODE_12..._5000_cov_31.5"
    assert cut_short(f"{RUN}25894:23776", 16, shared_start=len(RUN)) == "...1:25894:23776"
    assert cut_short("配列" * 10, 12) == "配...列配列"
