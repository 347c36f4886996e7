"""Runs `trust` beside T-Coffee's TCS, and on ten times the rows. The families are simulated, and aligned by MAFFT."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

import jobs
from families import by_mafft, protein_family
from harness import print_head, print_machine
from speed import Comparison, report

RESIDUES = 400
HEIGHT = 2  # the outermost members are then about 50% identical


def simulated_alignment(size: int, folder: Path) -> Path:
    path = folder / f"family_{size}.afa"
    rows = by_mafft([member.letters for member in protein_family("speed", size, RESIDUES, HEIGHT).members])
    path.write_text("".join(f">p{index}\n{row}\n" for index, row in enumerate(rows)))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        thirty, hundred, thousand = (simulated_alignment(size, Path(scratch)) for size in (30, 100, 1000))
        whole_process = partial(jobs.whole_program, "trust", thirty)
        comparisons = [
            Comparison("trust, 30 rows, whole process", whole_process, "TCS", partial(jobs.tcs, thirty), 3),
            Comparison(
                "trust, 1,000 rows",
                partial(jobs.trust, thousand),
                "100 rows",
                partial(jobs.trust, hundred),
                least_speedup=1 / 15,
                most_megabytes=500,
            ),
        ]
        print_head("job", "nearalign", "peer", "speed against the peer", "target")
        met = [report(comparison, arguments.rounds) for comparison in comparisons]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
