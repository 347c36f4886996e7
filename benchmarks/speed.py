"""Runs each job beside its peer, and prints median ratios and peak memory as a Markdown table."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import jobs
from harness import Prepare, in_turn, print_head, print_machine, print_row
from inputs import Inputs

ROWS, PEER_ROWS = 1_000_000, 20_000


@dataclass(frozen=True)
class Comparison:
    name: str
    ours: Prepare
    peer_name: str
    peer: Prepare
    least_speedup: float
    most_megabytes: float | None = None
    work_ratio: float = 1  # how many times the peer's work ours does


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    ribosomal, mitochondrial, family = inputs.pair("16S"), inputs.pair("mitochondrial"), inputs.family()
    long_pair = inputs.simulated_pair(165_000, 0.05)
    first_name = family.read_text().split(maxsplit=1)[0][1:]
    others = family.read_text().count(">") - 1
    one_job = partial(jobs.command, "count", family, "--pct", 0)

    yield Comparison(
        "optimum, mitochondrial pair",
        partial(jobs.optimum, mitochondrial),
        "parasail",
        partial(jobs.parasail_optimum, mitochondrial),
        1 / 1.5,
    )
    for name, files, pct, speedup, megabytes in (
        ("16S", ribosomal, "0..5", 2, None),
        ("mitochondrial", mitochondrial, "0..1", 4, 400),
        ("mitochondrial", mitochondrial, "0..5", 1 / 2.5, 1000),
    ):
        ours, peer = partial(jobs.counts, files, "count", pct=pct), partial(jobs.biopython_counts, files)
        yield Comparison(f"count {pct}%, {name} pair", ours, "Biopython", peer, speedup, megabytes)
    yield Comparison(
        f"count 0%, {others * (others + 1) // 2:,} protein pairs",
        one_job,
        "Biopython",
        partial(jobs.biopython_counts, [family], protein=True),
        15,
    )
    yield Comparison("the same with two jobs", partial(one_job, "--jobs", 2), "one job", one_job, 1.7)
    yield Comparison(
        f"support within 8, {others} of those pairs",
        partial(jobs.command, "support", family, "--a-id", first_name, "--within", 8),
        "Biopython",
        partial(jobs.biopython_counts, [family], protein=True, most_pairs=others),
        1,
    )
    yield Comparison(
        "a million 16S alignments as TSV",
        partial(jobs.command, "run", *ribosomal, "--end-gaps", "charge", "--limit", ROWS),
        f"Biopython, {PEER_ROWS:,} rows",
        partial(jobs.biopython_rows, ribosomal, PEER_ROWS),
        20,
        work_ratio=ROWS / PEER_ROWS,
    )
    yield Comparison(
        "count within 0..5, simulated 165 kb pair",
        partial(jobs.counts, long_pair, "optimum", within="0..5"),
        "parasail",
        partial(jobs.parasail_optimum, long_pair),
        1,
        1000,
    )
    program = Path(sys.executable).with_name("nearalign")
    yield Comparison(
        "the paper's example, whole process",
        partial(jobs.process, program, "run", *jobs.PAPERS_PAIR, "--pct", "0..5"),
        "importing its libraries",
        partial(jobs.process, sys.executable, "-c", "import typer, yaml, rich.console, Bio.SeqIO"),
        1 / 1.25,
    )


def report(comparison: Comparison, rounds: int) -> bool:
    ours, peer = in_turn([comparison.ours, comparison.peer], rounds)
    if None not in (ours.answer, peer.answer) and ours.answer != peer.answer:
        sys.exit(f"{comparison.name}: nearalign says {ours.answer}, but {comparison.peer_name} says {peer.answer}")
    speedup = peer.ratio_to(ours) * comparison.work_ratio
    most = comparison.most_megabytes
    is_met = speedup >= comparison.least_speedup and (most is None or ours.megabytes <= most)
    target = f"{comparison.least_speedup:.2g}x" + (f", {most} MB" if most else "")
    cells = comparison.name, ours, f"{comparison.peer_name}: {peer}", f"{speedup:.3g}x"
    print_row(*cells, f"{target}: {'met' if is_met else 'MISSED'}")
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="sequence files, named as in inputs.py; default: simulated"
    )
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", metavar="TEXT", help="run the jobs whose name holds this text")
    arguments = parser.parse_args()
    print_machine("biopython", "parasail")
    with tempfile.TemporaryDirectory() as scratch:
        chosen = [each for each in comparisons(Inputs(arguments.folder, Path(scratch))) if arguments.only in each.name]
        print_head("job", "nearalign", "peer", "speed against the peer", "target")
        met = [report(comparison, arguments.rounds) for comparison in chosen]
    sys.exit(0 if met and all(met) else 1)


if __name__ == "__main__":
    main()
