"""Help screens speak the user's words, and the shell completes them."""

import os
import re

import pytest
from running import PAIR, ROOT, in_new_process

from nearalign.cli.app import COMMANDS

CHOICES = {
    ("run", "--mode"): "global local fit overlap",
    ("run", "--strand"): "plus minus best both",
    ("run", "--ties"): "right left",
    ("run", "--end-gaps"): "charge free forbid",
    ("run", "--alphabet"): "nucleotide protein",
    ("run", "--format"): "text tsv jsonl fasta sam paf",
    ("count", "--format"): "text tsv jsonl",
    ("sites", "--format"): "text tsv jsonl bed",
    ("variants", "--format"): "text tsv jsonl vcf",
    ("variants", "--strand"): "best plus minus",
    ("confidence", "--format"): "text tsv jsonl fasta stockholm",
    ("trust", "--format"): "text tsv jsonl fasta phylip stockholm",
}


def offered(words):
    asking = {"_NEARALIGN_COMPLETE": "complete_bash", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
    return in_new_process(env=os.environ | asking).lines


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_no_screen_shows_a_type_of_python(cli, command):
    screen = cli(*command.split(), "--help").out
    assert "Usage: nearalign" in screen
    assert re.findall(r"<[\w\[\]]+>|\bWORD\b|\bTEXT\b", screen) == []


@pytest.mark.parametrize(("command", "flag"), CHOICES)
def test_choices_are_shown_beside_their_flag(cli, command, flag):
    screen = cli(command, "--help").out
    shown = re.search(rf"│ {flag} +(?:-\w +)?((?:\w+\|)+)(?:(\w+)| .*\n│ +([\w|]+))", screen)
    assert "".join(filter(None, shown.groups())).split("|") == CHOICES[command, flag].split()


@pytest.mark.parametrize(("command", "flag"), CHOICES)
@pytest.mark.slow
def test_the_shell_completes_choices(command, flag):
    assert offered(f"nearalign {command} {flag} ") == CHOICES[command, flag].split()


@pytest.mark.slow
def test_the_shell_completes_the_start_of_a_word():
    assert offered("nearalign swe") == ["sweep"]
    assert offered("nearalign run --gap-") == ["--gap-open", "--gap-extend"]
    assert offered("nearalign run a.fa b.fa --strand b") == ["best", "both"]
    assert offered("nearalign run -f s") == ["sam"]


@pytest.mark.parametrize(
    ("flag", "spelling", "choice"),
    [
        ("--strand", "+", "plus"),
        ("--strand", "-", "minus"),
        ("--strand", "BEST", "best"),
        ("--ties", "Left", "left"),
        ("--format", "TSV", "tsv"),
        ("--end-gaps", "CHARGE", "charge"),
    ],
)
def test_spellings_that_are_not_shown_still_work(cli, flag, spelling, choice):
    ran = cli("run", *PAIR, "--limit", 1, flag, spelling)
    assert ran.lines
    assert ran == cli("run", *PAIR, "--limit", 1, flag, choice)


def flags_in(screen):
    return re.findall(r"^│ (--[\w-]+)", screen, re.MULTILINE)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_few_common_options_come_first_and_are_all_that_the_short_help_shows(cli, command):
    whole = cli(command, "--help").out
    first_section = whole.split("╭")[1]
    assert "Common options" in first_section
    assert 1 <= len(flags_in(first_section)) <= 9
    assert flags_in(cli(command, "-h").out) == flags_in(first_section)
    assert len(flags_in(whole)) == len(set(flags_in(whole)))


def test_the_common_options_are_those_of_the_readme(cli):
    table = re.findall(r"^\|.*`nearalign (\w+) (.*)` \|$", (ROOT / "README.md").read_text(), re.MULTILINE)
    assert 3 <= len(table) <= 12
    for command, arguments in table:
        assert set(re.findall(r"--[\w-]+", arguments)) <= set(flags_in(cli(command, "-h").out))
