"""Output files, interruptions, terminals and names that must stay text."""

import json
import os
import random
import re
import resource
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from cases import mutated, random_letters
from running import (
    BETA,
    KNOWN,
    PAIR,
    PAPERS_COUNTS,
    fasta,
    in_new_process,
    on_a_terminal,
    read_terminal,
    start,
    wait_until,
    write,
)

from nearalign.cli.app import COMMANDS
from nearalign.core import limits

pytestmark = pytest.mark.slow

ENDLESS = "run", *PAIR, "--pct", 100, "--all", "-f", "tsv"


def slow_pairs(count=2):
    """Each pair keeps one kernel busy for minutes, so a test that ends has interrupted it."""
    generator = random.Random(0)
    records = {f"s{index}": random_letters(generator, 600_000) for index in range(count)}
    return fasta("slow.fa", **records), "--preset", "blastn", "--mode", "local", "--max-memory", "1000G"


def leftovers():
    return sorted(Path().glob(".nearalign*"))


def test_a_failed_run_leaves_the_earlier_file_whole(cli):
    out = write("out.tsv", "earlier")
    cli("run", *PAIR, "--rank", 9999, "-o", out).refused("no rank")
    assert cli("count", fasta("short.fa", x="A"), fasta("long.fa", y="AC", z="AG"), "-o", out).status == 1
    assert (out.read_text(), leftovers()) == ("earlier", [])


def test_a_replaced_file_keeps_its_mode_and_its_links(cli):
    out = write("out.txt", "earlier")
    out.chmod(0o640)
    Path("link.txt").symlink_to(out)
    cli("count", *PAIR, "-o", "link.txt")
    assert (out.read_text(), stat.S_IMODE(out.stat().st_mode)) == (PAPERS_COUNTS + "\n", 0o640)
    assert Path("link.txt").is_symlink()


def test_an_output_never_overwrites_an_input(cli):
    sequence = fasta("beta.fa", beta=BETA)
    known = write("known.svg", KNOWN.read_text())
    matrix = write("unit.txt", "A C G T\n0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n")
    preset = write("mine.yaml", "kind: distance\nmatrix: unit.txt\ngap: {extend: 1}\n")
    Path("soft").symlink_to(sequence)
    Path("hard").hardlink_to(sequence)
    before = [file.read_text() for file in (sequence, known, matrix, preset)]
    command = "support", sequence, PAIR[1], "--known", known, "--preset", preset, "-f", "text"
    for target in (sequence, "./beta.fa", "soft", "hard", known, matrix, preset):
        cli(*command, "-o", target).refused("also an input")
    cli(*command, "--plot", known).refused("also an input")
    cli(*command, "--plot", "x.png", "-o", "x.png").refused("both name")
    with sequence.open("a") as appending, start(*command, stdout=appending) as run:
        assert b"also an input" in run.stderr.read()
    assert [file.read_text() for file in (sequence, known, matrix, preset)] == before


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - {"paths", "presets", "trust"}))
def test_every_sequence_command_guards_its_inputs(cli, command):
    sequence = write("beta.txt", BETA)
    needed = {"locate": ["--known", KNOWN], "sweep": ["--gap-open", "1,2"]}.get(command, [])
    cli(command, sequence, PAIR[1], *needed, "-o", sequence).refused("also an input")
    assert sequence.read_text() == BETA


@pytest.mark.parametrize("flag", ["-o", "--table"])
def test_trust_guards_its_alignment(cli, flag):
    alignment = write("known.fa", KNOWN.read_text())
    cli("trust", alignment, "--mask", 0.5, flag, alignment).refused("also an input")
    assert alignment.read_text() == KNOWN.read_text()


def test_files_that_are_read_but_not_named_are_guarded_too(cli):
    Path("folder").mkdir()
    in_folder = write("folder/known.txt", KNOWN.read_text())
    cli("locate", "--known", "folder", "-o", in_folder).refused("also an input")

    scores = "A C G T\n0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n"
    preset = write("mine.yaml", "kind: distance\nmatrix: replaced.txt\ngap: {extend: 1}\n")
    for matrix in (write("replaced.txt", scores), write("given.txt", scores)):
        cli("count", *PAIR, "--preset", preset, "--matrix", "given.txt", "-o", matrix).refused("also an input")

    sequence = write("beta.txt", BETA)
    with sequence.open() as piped:
        in_new_process("count", "-", PAIR[1], "-o", sequence, stdin=piped).refused("also an input")
    assert sequence.read_text() == BETA


def test_paths_and_presets_guard_their_inputs(cli):
    edges = write("edges.tsv", "A\tB\t1\n")
    cli("paths", edges, "-o", edges).refused("also an input")
    preset = write("mine.yaml", cli("presets", "edit").out)
    with preset.open("a") as appending, start("presets", preset, stdout=appending) as run:
        assert b"also an input" in run.stderr.read()


def test_outputs_that_cannot_be_made(cli, tmp_path):
    cli("count", *PAIR, "-o", tmp_path).refused("is a folder")
    cli("count", *PAIR, "-o", "missing/out.tsv").refused("missing/out.tsv", "folder exists")


def test_devices_and_pipes_as_output(cli):
    assert cli("count", *PAIR, "-o", os.devnull).lines == []
    assert stat.S_ISCHR(Path(os.devnull).stat().st_mode)
    assert in_new_process("count", *PAIR, "-o", "/dev/stdout").lines == [PAPERS_COUNTS]
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE, text=True) as reader:
        assert cli("count", *PAIR, "-o", "pipe").status == 0
        assert reader.stdout.read() == PAPERS_COUNTS + "\n"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_one_line(cli):
    ran = cli("run", *PAIR, "-o", "/dev/full")
    assert (ran.status, ran.err.count("\n")) == (1, 1)
    assert "No space left" in ran.err
    with Path("/dev/full").open("w") as full, start("count", *PAIR, stdout=full) as run:
        assert run.stderr.read().count(b"\n") == 1
    assert run.returncode == 1


def test_a_write_that_fails_midway_leaves_the_earlier_file_whole():
    out = write("out.tsv", "earlier")
    ran = in_new_process(
        *ENDLESS, "-o", out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))
    )
    assert (ran.status, ran.err.count("\n"), out.read_text(), leftovers()) == (1, 1, "earlier", [])


def test_a_reader_that_leaves_ends_the_run_quietly():
    for arguments in (ENDLESS, ("count", *slow_pairs())):
        with start(*arguments) as run:
            run.stdout.close()
            assert (run.wait(60), run.stderr.read()) == (0, b"")


@pytest.mark.parametrize("megabytes", [0, 3, 9])
def test_a_reader_that_leaves_while_workers_send_large_results(megabytes):
    copies = fasta("copies.fa", **{f"beta{index}": BETA for index in range(200)})
    with start("run", copies, PAIR[1], "--pct", 20, "--limit", 20_000, "-f", "tsv", "--jobs", 3) as run:
        assert len(run.stdout.read(1 + (megabytes << 20))) > megabytes << 20
        run.stdout.close()
        assert (run.wait(60), run.stderr.read()) == (0, b"")


def test_a_reader_that_leaves_does_not_cost_the_plot():
    pytest.importorskip("matplotlib")
    with start("sweep", *PAIR, "--gap-open", "0..5:0.01", "--plot", "out.png") as run:
        run.stdout.close()
        assert (run.wait(60), run.stderr.read()) == (0, b"")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(("records", "jobs", "shown"), [(2, 1, b"aligning"), (3, 2, b"0 of 3 pairs")])
def test_an_interruption_stops_kernels_and_workers_and_leaves_no_trace(stop, records, jobs, shown):
    out = write("out.tsv", "earlier")
    with on_a_terminal("count", *slow_pairs(records), "--jobs", jobs, "-o", out) as (run, screen):
        assert shown in read_terminal(screen, until=shown)
        os.killpg(run.pid, stop)
        # The terminal closes only when the workers have let go of it too.
        rest = read_terminal(screen)
        assert run.wait(60) == -stop
    assert b"Traceback" not in rest
    assert b"\x1b[?25h" in rest, "the cursor is shown again"
    assert (out.read_text(), leftovers()) == ("earlier", [])


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs /proc")
def test_a_killed_worker_is_a_clear_error():
    with start("count", *slow_pairs(3), "--jobs", 2) as run:
        children = Path(f"/proc/{run.pid}/task/{run.pid}/children")
        wait_until(lambda: len(children.read_text().split()) == 2)
        os.kill(int(children.read_text().split()[0]), signal.SIGKILL)
        assert run.communicate(timeout=60)[1].startswith(b"error: a worker was killed")
    assert run.returncode == 1


def test_colour_appears_on_a_terminal_unless_it_is_turned_off():
    for environment, has_colour in (({}, True), ({"NO_COLOR": "1"}, False)):
        with on_a_terminal("run", *PAIR, **environment) as (_, screen):
            report = read_terminal(screen)
        assert PAPERS_COUNTS.encode() in report
        assert (b"\x1b[" in report) == has_colour


HOSTILE = '[red]x[/]\x1b[2J\x9b\N{RIGHT-TO-LEFT OVERRIDE}"%s{0}'
SHOWN = '[red]x[/]\\x1b[2J\\x9b\\u202e"%s{0}'


@pytest.mark.parametrize(
    "command", [["run"], ["run", "-f", "fasta"], ["count"], ["support"], ["sweep", "--mismatch", 1]]
)
def test_names_stay_text(cli, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "200")
    ran = cli(*command, fasta("three.fa", **{HOSTILE: "GGGGACGTACGT", "b": "ACGTACGT", "c": "A"}))
    assert SHOWN in ran.out
    assert SHOWN in ran.err
    assert (ran.out + ran.err).replace("\n", "").isprintable()


@pytest.mark.parametrize("command", ["run", "count", "support"])
def test_names_in_tables(cli, command):
    for name, in_tsv in [(HOSTILE, SHOWN), *((f"{mark}SUM(1)", f"'{mark}SUM(1)") for mark in "=+-@")]:
        files = fasta("a.fa", **{name: BETA}), PAIR[1], "--pct", 0
        assert set(cli(command, *files, "-f", "tsv").column("a")) == {in_tsv}
        assert json.loads(cli(command, *files, "-f", "jsonl").lines[0])["a"] == name


def test_a_band_too_large_for_the_memory_is_refused_with_one_that_fits(cli):
    generator = random.Random(1)
    two = fasta("two.fa", x=random_letters(generator, 1500), y=random_letters(generator, 1500))
    ran = cli("count", two, "--pct", 50, "--max-memory", "8M")
    ran.refused("--max-memory is 8 MB", "fits")
    band = ran.err.partition("--within ")[2].split()[0]
    assert cli("count", two, "--within", band, "--max-memory", "8M").lines == cli("count", two, "--within", band).lines


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs /proc")
@pytest.mark.parametrize("seed", range(int(os.environ.get("NEARALIGN_KILLS", 5))))
def test_no_moment_of_a_workers_death_hangs_a_run(seed):
    generator = random.Random(seed)
    copies = fasta("copies.fa", **{f"beta{index}": BETA for index in range(2000)})
    with start("run", copies, PAIR[1], "--pct", 20, "--limit", 20_000, "-f", "tsv", "--jobs", 2, "-q") as run:
        run.stdout.read(generator.randrange(1, 20 << 20))
        workers = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
        os.kill(int(generator.choice(workers)), signal.SIGKILL)
        try:
            errors = run.communicate(timeout=30)[1]
        finally:
            run.kill()
    assert (run.returncode, errors.count(b"\n"), b"a worker was killed" in errors) == (1, 1, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["--version"]])
def test_help_into_a_full_disk_is_one_line(arguments):
    with Path("/dev/full").open("w") as full, start(*arguments, stdout=full) as run:
        errors = run.stderr.read()
    assert (run.returncode, errors.count(b"\n"), b"No space left" in errors) == (1, 1, True)


@pytest.mark.parametrize("module", ["typer", "yaml", "nearalign.cli.execute"])
def test_ctrl_c_while_modules_load_prints_nothing(module):
    program = f"""if True:
        import os, runpy, sys
        stop = lambda: os.kill(os.getpid(), 2)
        sys.addaudithook(lambda event, about: event == "import" and about[0] == "{module}" and stop())
        sys.argv[1:] = ["count", "x.fa"]
        runpy.run_module("nearalign", run_name="__main__")
    """
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (done.returncode, done.stderr) == (-signal.SIGINT, b"")


@pytest.mark.parametrize(
    ("membership", "file"),
    [("0::/jobs/step\n", "jobs/memory.max"), ("4:cpu:/\n3:memory:/jobs/step\n", "memory/jobs/memory.limit_in_bytes")],
    ids=["version 2", "version 1"],
)
def test_the_default_memory_is_half_of_the_control_groups_limit(cli, monkeypatch, request, membership, file):
    files = {"/proc/self/cgroup": membership, f"/sys/fs/cgroup/{file}": f"{16 << 20}\n"}
    monkeypatch.setattr(limits, "_read_if_present", lambda path: files.get(str(path), "max\n"))
    limits._usable_memory.cache_clear()
    request.addfinalizer(limits._usable_memory.cache_clear)
    generator = random.Random(1)
    two = fasta("two.fa", x=random_letters(generator, 1500), y=random_letters(generator, 1500))
    cli("count", two, "--pct", 50).refused("--max-memory is 8 MB")


def wide_band():
    generator = random.Random(3)
    a = random_letters(generator, 40_000)
    return fasta("long.fa", a=a, b=mutated(generator, a, 0.3)), "--pct", 8, "--max-memory", "1000G"


@pytest.mark.parametrize(
    "command", [["count", "-f", "tsv"], ["support"], ["run", "--sample", 1, "--seed", 1, "-f", "fasta"]]
)
def test_a_slow_band_gets_a_note_that_names_a_quick_one(cli, command):
    with start(*command, *wide_band(), text=True) as run:
        note = next(line for line in run.stderr if "will take" in line)
        run.kill()
    rounding, band = re.fullmatch(r"note: counting will take about \d+ \w+; (.*, or )?(.*) is quick\n", note).groups()
    assert ("--digits 6" in (rounding or "")) == ("--sample" not in command)  # a sample needs exact counts
    assert "will take" not in cli("count", "long.fa", *band.split()).err


def test_on_a_terminal_the_best_alignment_comes_before_a_slow_count_and_its_time_left():
    with on_a_terminal("run", *wide_band(), "--limit", 1) as (_, screen):
        shown = read_terminal(screen, until=b"rank 1:") + read_terminal(screen, until=b" left")
    assert shown.index(b"optimum") < shown.index(b"rank 1:")
    assert b" left" in shown
    assert b"alignments within" not in shown


@pytest.mark.parametrize(
    ("options", "advice"), [(["--within", 0], "; --jobs 0 uses every core"), (["--within", 0, "--jobs", 2], "")]
)
def test_a_note_on_a_slow_batch_advises_only_what_would_help(options, advice):
    with start("count", *slow_pairs(6)[:1], "--mode", "local", *options, text=True) as run:
        note = next(line for line in run.stderr if "may take" in line)
        run.terminate()
    assert note.endswith(f" long{advice}\n")
