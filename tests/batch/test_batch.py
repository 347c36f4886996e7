"""Many pairs: which they are, and the same output from one process, several, or a cluster."""

import itertools
import operator
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from Bio.Align import PairwiseAligner
from cases import mutated, random_letters
from running import (
    ALPHA,
    ALPHA_ROW,
    BETA,
    BETA_ROW,
    KNOWN,
    PAIR,
    ROOT,
    dask_cluster,
    fasta,
    in_new_process,
    start,
    wait_until,
    write,
)
from spies import spy_on

from nearalign import Neighborhood, NoAlignmentError, Paths, map_pairs
from nearalign.batch import ordered


def family(size, length=40):
    generator = random.Random(size)
    ancestor = random_letters(generator, length)
    return {f"s{index}": mutated(generator, ancestor, 0.25) for index in range(size)}


@pytest.mark.parametrize(
    ("arguments", "pairs"),
    [
        (["xyz.fa"], "xy xz yz"),
        (["xyz.fa", "uvw.fa"], "xu xv xw yu yv yw zu zv zw"),
        (["xyz.fa", "uvw.fa", "--paired"], "xu yv zw"),
        (["xyz.fa", "uvw.fa", "--b-id", "v"], "xv yv zv"),
        (["xyz.fa", "--a-id", "y"], "yx yz"),
        (["xyz.fa", "--b-id", "y"], "xy zy"),
        (["xyz.fa", "--a-id", "z", "--b-id", "x"], "zx"),
    ],
)
def test_which_pairs(cli, arguments, pairs):
    for names in ("xyz", "uvw"):
        fasta(f"{names}.fa", **dict.fromkeys(names, "ACGT"))
    assert [row["a"] + row["b"] for row in cli("count", *arguments, "--pct", 0, "-f", "tsv").rows] == pairs.split()


def test_pairs_that_cannot_be_formed(cli):
    three = fasta("three.fa", HBA_HUMAN="ACGT", y="ACGT", z="ACGT")
    cli("count").refused("no sequences")
    cli("count", PAIR[0]).refused("only one record")
    cli("count", *PAIR, three).refused("3 sequence files")
    cli("count", three, PAIR[0], "--paired").refused("has 3", "has 1")
    cli("count", three, "--a-id", "HBA").refused("did you mean HBA_HUMAN?")


def test_counts_of_all_pairs_match_biopython(cli):
    records = family(12)
    aligner = PairwiseAligner(scoring="blastn")
    counts = cli("count", fasta("many.fa", **records), "--preset", "blastn", "--pct", 0, "-f", "tsv", "-j", 2).column(
        "count"
    )
    assert counts == [str(len(aligner.align(a, b))) for a, b in itertools.combinations(records.values(), 2)]


COMMANDS = [
    ["count"],
    ["run", "--limit", 3],
    ["run", "--sample", 2, "--seed", 1, "-f", "fasta"],
    ["confidence", "--consensus", "-f", "stockholm"],
    ["sites", "-f", "bed"],
    ["alternatives", "--mode", "local", "--strand", "both", "-f", "paf"],
    ["support", "-f", "tsv", "--preset", "blastn", "--mode", "local"],
    ["sweep", "--gap-open", "1..3"],
    ["sweep", "--gap-open", "1..3", "--exact", "-f", "jsonl"],
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: " ".join(map(str, command)))
@pytest.mark.slow
def test_jobs_change_nothing(cli, command):
    many = fasta("many.fa", **family(9))
    alone = cli(*command, many)
    assert len(alone.lines) > 36
    assert cli(*command, many, "--jobs", 3) == alone


def test_output_too_large_for_a_worker_comes_from_the_parent(cli, monkeypatch):
    arguments = "run", fasta("many.fa", **family(9)), "--pct", 6, "-f", "tsv"
    alone = cli(*arguments)
    sizes = [len(list(rows)) for _, rows in itertools.groupby(alone.rows, operator.itemgetter("a", "b"))]
    monkeypatch.setattr(ordered, "CHUNK_BYTES", 150 * sorted(sizes)[len(sizes) // 2])
    chunks = spy_on(monkeypatch, ordered, "_next_size")
    assert cli(*arguments, "--jobs", 2) == alone
    left_to_the_parent = {pieces is None for call in chunks for pieces in call.arguments[0].pieces}
    assert left_to_the_parent == {True, False}


@pytest.mark.slow
def test_a_pair_too_large_for_a_share_of_the_memory_gets_all_of_it(cli):
    arguments = "count", fasta("many.fa", **family(5, 1000)), "--pct", 3, "-q"
    cli(*arguments, "--a-id", "s0", "--b-id", "s1", "--max-memory", "1.2M").refused("--max-memory")
    assert cli(*arguments, "--max-memory", "12M", "--jobs", 10).lines == cli(*arguments).lines


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_pair_that_fails_is_named_and_the_others_finish(cli, jobs):
    ran = cli(
        "count", fasta("three.fa", beta=BETA, tiny="A", alpha=ALPHA), "--pct", 0, "--jobs", jobs, "-q", "-o", "out.tsv"
    )
    assert ran.status == 1
    assert Path("out.tsv").read_text().splitlines()[1:] == ["beta\talpha\t41\t0\t41\t14"]
    assert [line.split(": ")[1] for line in ran.err.splitlines()[:2]] == ["beta and tiny", "tiny and alpha"]
    assert "2 of 3 pairs" in ran.err


def test_a_pair_missing_from_the_known_alignment_fails_alone(cli):
    three = fasta("three.fa", beta=BETA, alpha=ALPHA, other="GATTACAGATTACA")
    ran = cli("sweep", three, "--known", KNOWN, "--gap-open", "1..3", "--pct", 0, "--columns", "a,b", "-q")
    assert (ran.status, ran.out.splitlines()[1:]) == (1, ["beta\talpha"] * 3)
    assert ran.err.count("beta and other") == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_map_pairs(jobs):
    first, failed, last = map_pairs(
        operator.attrgetter("count"), [(BETA, ALPHA), ("A", BETA), (ALPHA, BETA)], jobs=jobs
    )
    assert (first, last) == (1317, 1317)
    assert isinstance(failed, NoAlignmentError)


@pytest.mark.parametrize("back_end", ["here", "jobs", "cluster"])
@pytest.mark.slow
def test_results_and_errors_look_the_same_on_every_back_end(request, back_end):
    class StubbornError(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def failing_with(make_error):
        def function(near):
            if near.a.letters == ALPHA:
                raise make_error()
            return near.count

        return function

    def everything_about(near):
        return (
            near,
            near[0],
            near.support(),
            near.locate(*known),
            Paths([("x", "y", 2)]),
            near.sites(),
            near.alternatives(),
            near.confidence(),
        )

    known = BETA_ROW, ALPHA_ROW
    where = (
        {"scheduler": request.getfixturevalue("cluster")[0]}
        if back_end == "cluster"
        else {"jobs": 1 + (back_end == "jobs")}
    )
    expected = Neighborhood(BETA, ALPHA)
    (near, best, support, location, paths, *others), empty = map_pairs(
        everything_about, [(BETA, ALPHA), ("", ALPHA)], **where
    )
    assert (near.count, best, location, paths[0].length) == (1317, expected[0], expected.locate(*known), 2)
    assert (list(support), support.cells()) == (list(expected.support()), expected.support().cells())
    assert list(map(list, others)) == [expected.sites(), expected.alternatives(), list(expected.confidence())]
    assert "no letters" in str(empty)
    for make_error in (lambda: KeyError("mine"), lambda: StubbornError(1, 2)):
        results = map_pairs(failing_with(make_error), [(BETA, ALPHA), (ALPHA, BETA)], **where)
        assert next(results) == 1317
        with pytest.raises(type(make_error())) as raised:
            next(results)
        assert raised.value.args == make_error().args


@pytest.mark.parametrize("has_threads", [False, True])
def test_a_caller_with_threads_is_not_forked_and_its_script_is_not_run_again(has_threads):
    script = f"""if True:
        import os, threading, nearalign
        print("started")
        os.register_at_fork(before=lambda: print("forked"))
        if {has_threads}:
            threading.Thread(target=threading.Event().wait, daemon=True).start()
        def count(near): return near.count
        print(*nearalign.map_pairs(count, [("{BETA}", "{ALPHA}")] * 2, jobs=2))
    """
    printed = subprocess.check_output([sys.executable, write("script.py", script)], text=True, timeout=60).split()
    forks = sys.platform == "linux" and not has_threads
    assert printed == ["started", *["forked"] * 2 * forks, "1317", "1317"]


@pytest.fixture
def cluster(tmp_path):
    with dask_cluster(tmp_path / "cluster", 2, "--no-nanny") as started:
        yield started


@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="the sanitizer alone passes the memory limit")
@pytest.mark.parametrize(("options", "phrase"), [([], "--max-memory is"), (["--max-memory", "8G"], "died")])
@pytest.mark.slow
def test_a_pair_too_large_for_a_dask_worker_is_named_and_the_others_finish(tmp_path, options, phrase):
    generator = random.Random(6)
    long = random_letters(generator, 6000)
    a = fasta("a.fa", x=BETA, big=long, y=BETA)
    b = fasta("b.fa", x=ALPHA, big=mutated(generator, long, 0.3), y=ALPHA)
    with dask_cluster(tmp_path / "cluster", 1, "--memory-limit", "300MB") as (address, *_):
        asked = "--paired", "--within", "0,1500", "--columns", "a,band", "--scheduler", address, *options
        ran = in_new_process("count", a, b, *asked)
    assert (ran.status, ran.out.split()[2::4]) == (1, ["x", "y"])
    (complaint,) = [line for line in ran.err.splitlines() if "big and big" in line and line.startswith("error")]
    assert phrase in complaint


@pytest.mark.slow
def test_a_cluster_gives_the_same_output_even_if_a_worker_stops(cli, cluster):
    address, scheduler, worker, _ = cluster
    small = "support", fasta("few.fa", **family(4), tiny="A"), "--regions"
    assert in_new_process(*small, "--scheduler", address) == cli(*small)
    circles = "sites", "few.fa", "--circular", "--preset", "long-gaps", "--strand", "best", "-f", "tsv"
    assert in_new_process(*circles, "--scheduler", address) == cli(*circles)
    reads = "variants", ROOT / "data" / "amplicon.fa", ROOT / "data" / "reads.fastq", "--per-read"
    assert in_new_process(*reads, "--scheduler", address) == cli(*reads)
    genes = "trust", ROOT / "data" / "genes.afa", "--preset", "codons"
    assert in_new_process(*genes, "--scheduler", address) == cli(*genes)

    arguments = "count", fasta("many.fa", **family(120)), "-f", "tsv", "--mode", "global"
    expected = cli(*arguments).out.encode()
    # Until its output is read, the run can get no further than the few chunks in flight.
    with start(*arguments, "--scheduler", address, bufsize=0) as run:
        first = run.stdout.read(1000)
        worker.kill()
        assert run.poll() is None
        rest, errors = run.communicate(timeout=120)
    # The pause and the lost worker can bring a note on the pace.
    complaints = [line for line in errors.splitlines() if b"will take about" not in line]
    assert (run.returncode, complaints, first + rest) == (0, [], expected)

    with start(*arguments, "--scheduler", address) as run:
        run.stdout.readline()
        scheduler.kill()
        wait_until(lambda: scheduler.poll() is not None)
        _, errors = run.communicate(timeout=120)
    assert run.returncode == 1
    assert errors.startswith(b"error: the cluster")
    assert errors.count(b"\n") == 1


@pytest.mark.slow
def test_a_result_that_cannot_be_fetched_is_an_error_not_a_hang(cluster):
    script = """if True:
        import sys, nearalign
        class Unreadable:
            def __init__(self, near): pass
            def __reduce__(self): return int, ("not a number",)
        try:
            list(nearalign.map_pairs(Unreadable, [("ACGT", "ACT")], scheduler=sys.argv[1]))
        except nearalign.NearalignError as error:
            print(error)
    """
    done = subprocess.run([sys.executable, "-c", script, cluster[0]], capture_output=True, text=True, timeout=60)
    assert "could not do the work" in done.stdout, done.stderr


def test_cluster_options_that_are_refused(cli, monkeypatch):
    cli("count", *PAIR, "--scheduler", "tcp://127.0.0.1:1", "--jobs", 2).refused("only one")
    for address in ("", "foo://127.0.0.1:1", "127.0.0.1", "127.0.0.1:port", "127.0.0.1:99999"):
        cli("count", *PAIR, "--scheduler", address).refused("tcp://HOST:8786")
    monkeypatch.setitem(sys.modules, "distributed", None)
    cli("count", *PAIR, "--scheduler", "tcp://127.0.0.1:1").refused("-m pip install 'dask[distributed]'")
