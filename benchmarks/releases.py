"""Runs every job of speed.py and growth.py beside an earlier release, and fails if one has become slower."""

import sys
import tempfile
from functools import partial
from importlib.metadata import distributions
from pathlib import Path

import growth
import jobs
import speed
from harness import InRelease, Prepare, call_by_call, options, print_head, print_machine, print_row
from inputs import Inputs

MOST_TIME_RATIO = 1.1


def version_in(release: Path) -> tuple[int, ...]:
    for installed in distributions(name="nearalign", path=[str(release)]):
        return tuple(map(int, installed.version.split(".")[:2]))
    sys.exit(f"nearalign is not installed in {release}")


def every_job(inputs: Inputs, version: tuple[int, ...]) -> dict[str, Prepare]:
    """Those that a release of this version can do."""
    named: dict[str, Prepare] = {}
    for comparison in speed.comparisons(inputs):
        # One job may stand beside two peers.
        if comparison.since <= version and comparison.ours not in named.values():
            named[comparison.name] = comparison.ours
    named["count 0..5%, coronavirus pair"] = partial(jobs.counts, inputs.pair("coronavirus"), "count", pct="0..5")
    named["support 5%, EGFR pair"] = partial(jobs.command, "support", *inputs.pair("EGFR"))
    for group in (*growth.series(inputs), *growth.command_series(inputs, inputs.scratch)):
        named |= group
    return named


def report(name: str, job: Prepare, release: Path, rounds: int) -> bool:
    ours, earlier = call_by_call([job, InRelease(release, job)], rounds)
    if ours.answer != earlier.answer:
        sys.exit(f"{name}: this copy says {ours.answer}, but the release says {earlier.answer}")
    ratio = ours.ratio_to(earlier)
    is_met = ratio <= MOST_TIME_RATIO
    print_row(name, ours, earlier, f"{ratio:.2f}" if is_met else f"{ratio:.2f}: SLOWER")
    return is_met


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the folder in which pip install --target put it")
    arguments = parser.parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Inputs(arguments.folder, Path(scratch))
        possible = every_job(inputs, version_in(arguments.release))
        chosen = {name: job for name, job in possible.items() if arguments.only in name}
        print_head("job", "this copy", "the release", "time against the release")
        met = [report(name, job, arguments.release.resolve(), arguments.rounds) for name, job in chosen.items()]
    sys.exit(0 if met and all(met) else 1)


if __name__ == "__main__":
    main()
