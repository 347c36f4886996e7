"""Files for tests, and what a command printed."""

import contextlib
import csv
import io
import os
import pty
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAIR = [ROOT / "data" / "chicken_beta.fa", ROOT / "data" / "chicken_alpha.fa"]
KNOWN = ROOT / "data" / "chicken_known.fa"
FIGURE_1 = ROOT / "data" / "figure1.tsv"
PROGRAM = [sys.executable, "-m", "nearalign"]

BETA_ROW = "TTTGCGTCCTTTGGGAACCTCTCCAGCCCCACTGCCATCCTTGGCAACCCCATGGTC"
ALPHA_ROW = "TTTCCCCACTTCG---ATCTGTCACAC---------------GGCTCCGCTCAAATC"
BETA = BETA_ROW
ALPHA = ALPHA_ROW.replace("-", "")
PAPERS_COUNTS = "14/14/35/157/579/1317"
FITCH_SMITH = {"kind": "distance", "match": 0, "mismatch": 1, "gap_open": "2.5", "gap_extend": 1, "end_gaps": "forbid"}


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        assert self.status == 0, self.err
        return self.out.splitlines()

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out), delimiter="\t"))

    @property
    def other_notes(self):
        """Without the one on pairs at chance, which comes with many of the others."""
        return [line for line in self.err.splitlines() if "at chance" not in line]

    def column(self, name):
        return [row[name] for row in self.rows]

    def refused(self, *phrases):
        """One line on standard error that has all the phrases, no output, and the status of bad input."""
        assert (self.status, self.out) == (2, ""), self.err
        *_, error = self.err.splitlines()
        assert error.startswith("error: ")
        assert all(phrase in error for phrase in phrases), error


def table_of_a_grid(ran):
    """Return the line of each point in the text of a sweep. They follow the heading and the titles."""
    return ran.out.split("\n\n")[1].splitlines()[1:]


def write(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def fasta(file_name, /, **records):
    return write(file_name, "".join(f">{name}\n{letters}\n" for name, letters in records.items()))


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([*PROGRAM, *map(str, arguments)], **options)


def in_new_process(*arguments, **options):
    done = subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options)
    return Ran(done.returncode, done.stdout, done.stderr)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def run_tool(program, *arguments):
    """Another project's program. It must succeed, and the test is skipped if it is not installed."""
    if shutil.which(program) is None:
        assert not os.environ.get("NEARALIGN_REQUIRE_TOOLS"), f"{program} is not installed"
        pytest.skip(f"{program} does not check the output, since it is not installed")
    # The sanitizers are for Python alone.
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, env=environment, timeout=120)
    assert done.returncode == 0, done.stderr
    return Ran(done.returncode, done.stdout, done.stderr)


def read_terminal(descriptor, until=None):
    seen = b""
    with contextlib.suppress(OSError):
        while (until is None or until not in seen) and (piece := os.read(descriptor, 4096)):
            seen += piece
    return seen


@contextlib.contextmanager
def on_a_terminal(*arguments, **environment):
    screen, inner = pty.openpty()
    environment = os.environ | {"TERM": "xterm"} | environment
    with start(*arguments, stdout=inner, stderr=inner, env=environment, start_new_session=True) as run:
        os.close(inner)
        try:
            yield run, screen
        finally:
            run.kill()
            os.close(screen)


@contextlib.contextmanager
def dask_cluster(folder, workers, *options):
    """A scheduler and its workers on loopback. They run in a folder without the input files."""
    distributed = pytest.importorskip("distributed")
    folder.mkdir()
    processes = []

    def launch(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        # One death is enough to blame a task, which keeps the tests short.
        patience = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"} if workers == 1 else {}
        started = {"cwd": folder, "env": os.environ | patience, "start_new_session": True}
        processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, **started))

    try:
        launch("scheduler", "--port", "0")
        for _ in range(workers):
            launch("worker", "--nthreads", "1", *options)
        with distributed.Client(scheduler_file=str(folder / "scheduler.json"), timeout=60) as client:
            client.wait_for_workers(workers, timeout=60)
            address = client.scheduler.address
        yield address, *processes
    finally:
        for process in processes:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
