"""Measures each feature on a small job, then at ten times the length, and then with ten times the reads."""

import importlib.util
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import jobs
from harness import in_turn, options, print_head, print_machine, print_row
from inputs import AMINO_ACIDS, Inputs


class Feature(NamedTuple):
    """`simulate` takes a length and a number of reads, and gives the command's files. A single pair has no `reads`."""

    command: str
    simulate: Callable[[int, int], Sequence[object]]
    length: int
    reads: int | None
    format_name: str = "tsv"


def features(inputs: Inputs) -> Iterator[Feature]:
    whole_reads = partial(inputs.simulated_copies, divergence=0.03)
    assemblies = partial(inputs.simulated_copies, divergence=0.001)
    proteins = partial(inputs.simulated_copies, divergence=0.7, letters=AMINO_ACIDS)
    first = "--strand best --limit 1"

    yield Feature("variants", whole_reads, 250, 2000, "text")
    yield Feature("variants", assemblies, 100_000, 1, "text")
    yield Feature("variants --circular", inputs.simulated_long_reads, 3000, 10, "text")
    yield Feature(f"run --circular {first}", inputs.simulated_long_reads, 3000, 10)
    yield Feature("sites --mode overlap --preset long-gaps", whole_reads, 3000, 10)
    yield Feature("count --mode local --within 0 --max-evalue 0.001", whole_reads, 250, 2000)
    yield Feature(f"run --mode local {first}", inputs.simulated_short_reads, 3000, 2000, "sam")
    yield Feature(f"run --mode fit --iupac-in b {first}", inputs.simulated_primers, 500_000, 20)
    yield Feature("confidence --pair-scores", inputs.simulated_scores, 300, None)
    if importlib.util.find_spec("torch"):
        yield Feature("confidence --preset esm2", proteins, 100, 4)


def report(feature: Feature, rounds: int) -> None:
    sizes = [(feature.length, feature.reads or 1), (10 * feature.length, feature.reads or 1)]
    if feature.reads:
        sizes.append((feature.length, 10 * feature.reads))
    words = feature.command.split()
    small, *larger = in_turn(
        [partial(jobs.command, *words, *feature.simulate(*size), format_name=feature.format_name) for size in sizes],
        rounds,
    )
    grown = [f"{each} ({each.ratio_to(small):.1f}x)" for each in larger]
    print_row(feature.command, f"{feature.length:,}", f"{feature.reads or 1:,}", small, *grown)


def main() -> None:
    arguments = options(__doc__).parse_args()
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        print_head("command", "length", "reads", "at that size", "ten times the length", "ten times the reads")
        for feature in features(Inputs(arguments.folder, Path(scratch))):
            if arguments.only in feature.command:
                report(feature, arguments.rounds)


if __name__ == "__main__":
    main()
