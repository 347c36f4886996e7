"""How well probabilities, margins and supports tell right columns from wrong ones, and how much is recovered.

The folder holds reference alignments as aligned FASTA, in which upper-case letters are trusted. A column is judged if
it holds a trusted letter, and is right if the reference has the same column.
"""

import argparse
import io
import itertools
import logging
import math
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from Bio import AlignIO
from harness import print_head, print_row
from inputs import BASES, descent

from nearalign import Neighborhood, map_pairs

Positions = tuple[int | None, int | None]
Rows = tuple[str, str]

BINS = 10
SIMULATED_PAIRS = 100
SIMULATED_LENGTH = 500
DISTANT_IDENTITY = 0.2
# The weights of the preset esm2 were chosen on these, and on no others.
TUNING_FAMILIES = (
    *("PF00037", "PF00079", "PF00155", "PF00313", "PF00538"),
    *("PF01355", "PF02777", "PF04908", "PF09173", "PF13561"),
)


def area_under_curve(scores: Sequence[float], is_right: Sequence[bool]) -> float:
    """The chance that a right column outscores a wrong one, with ties as halves."""
    values = np.array(scores)
    right = np.array(is_right)
    wrong = np.sort(values[~right])
    beaten = np.searchsorted(wrong, values[right], "left") + np.searchsorted(wrong, values[right], "right")
    return float(beaten.sum() / (2 * len(wrong) * right.sum()))


def bins(probabilities: np.ndarray, outcomes: np.ndarray) -> list[tuple[float, float, int]]:
    """For each tenth of probability: its mean, the share that is right, and the number of columns."""
    index = np.minimum((probabilities * BINS).astype(int), BINS - 1)
    chosen = [index == each for each in np.unique(index)]
    return [(probabilities[each].mean(), outcomes[each].mean(), each.sum()) for each in chosen]


def calibration_error(probabilities: np.ndarray, outcomes: np.ndarray) -> float:
    return sum(abs(said - right) * size for said, right, size in bins(probabilities, outcomes)) / len(probabilities)


def reference_pairs(folder: Path, most: int) -> dict[str, list[Rows]]:
    """A seeded sample from each family, so that the large ones do not decide the result."""
    by_family = {}
    for file in sorted(path for path in folder.iterdir() if path.suffix in (".afa", ".fa", ".fasta")):
        rows = [str(record.seq).replace(".", "-") for record in AlignIO.read(file, "fasta")]
        pairs = list(itertools.combinations(rows, 2))
        by_family[file.stem] = random.Random(file.name).sample(pairs, min(most, len(pairs)))
    return by_family


def identity_of(rows: Rows) -> float:
    """Among the pairs of letters in the reference."""
    pairs = [(x, y) for x, y in zip(*(row.upper() for row in rows), strict=True) if "-" not in (x, y)]
    return sum(x == y for x, y in pairs) / max(1, len(pairs))


def columns_of(row_a: str, row_b: str) -> set[Positions]:
    used_a, used_b = (itertools.accumulate(letter != "-" for letter in row) for row in (row_a, row_b))
    columns = zip(used_a, used_b, row_a, row_b, strict=True)
    return {(None if x == "-" else i, None if y == "-" else j) for i, j, x, y in columns}


def simulated_pairs(divergence: float) -> Iterator[Rows]:
    """Every letter is trusted, since the history is known."""
    generator = random.Random(divergence)
    for _ in range(SIMULATED_PAIRS):
        a = "".join(generator.choices(BASES, k=SIMULATED_LENGTH))
        pieces = descent(generator, a, divergence, BASES)
        row_a = "".join(letter.ljust(len(piece), "-") for letter, piece in zip(a, pieces, strict=True))
        yield row_a, "".join(piece or "-" for piece in pieces)


def neighborhood(rows: Rows, preset: str, **options: Any) -> Neighborhood:
    alphabet = "protein" if preset in ("blosum62", "gonnet") else "nucleotide"
    return Neighborhood(*(row.replace("-", "") for row in rows), preset, alphabet=alphabet, **options)


def recovered(rows: Rows, found: set[Positions]) -> float:
    """The share of the trusted pairs that were found; NaN if there are none."""
    a, b = (row.replace("-", "") for row in rows)
    trusted = {(i, j) for i, j in columns_of(*rows) if i and j and a[i - 1].isupper() and b[j - 1].isupper()}
    return len(trusted & found) / len(trusted) if trusted else math.nan


class Judged:
    """The judged columns of all pairs, each with the value that is meant to say whether it is right."""

    def __init__(self, pairs: Iterable[Rows], columns_for: Callable[[Rows], Any], measure: str = "probability") -> None:
        values = []
        is_right = []
        shares = []
        for rows in pairs:
            columns = columns_for(rows)
            reference = columns_of(*rows)
            shares.append(recovered(rows, {(column.pos_a, column.pos_b) for column in columns}))
            for column in columns:
                if column.letter_a.isupper() or column.letter_b.isupper():
                    value = getattr(column, measure)
                    values.append(math.inf if value is None else float(value))
                    is_right.append((column.pos_a, column.pos_b) in reference)
        self.values = np.array(values)
        self.is_right = np.array(is_right)
        self.recovers = np.nanmean(shares)
        self.area = area_under_curve(values, is_right)

    @property
    def calibration_error(self) -> float:
        return calibration_error(self.values, self.is_right)


def confidence(pairs: Iterable[Rows], preset: str, consensus: bool) -> Judged:
    return Judged(pairs, lambda rows: neighborhood(rows, preset).confidence(consensus=consensus))


def print_figures(*labels: str, judged: Judged) -> None:
    print_row(*labels, *(f"{figure:.3f}" for figure in (judged.area, judged.calibration_error, judged.recovers)))


def probcons(rows: Rows) -> Rows:
    with tempfile.NamedTemporaryFile("w") as file:
        print(
            *(f">{name}\n{row.replace('-', '').upper()}" for name, row in zip("ab", rows, strict=True)),
            sep="\n",
            file=file,
            flush=True,
        )
        printed = subprocess.run(["probcons", file.name], capture_output=True, text=True, check=True).stdout
    a, b = sorted(AlignIO.read(io.StringIO(printed), "fasta"), key=lambda record: record.id)
    return str(a.seq), str(b.seq)


def print_best_of(pairs: list[Rows]) -> None:
    lists: dict[str, Callable[[Neighborhood], Iterable[Any]]] = {
        "ranks 1 to 10": lambda near: near[:10],
        "ranks 1 to 100": lambda near: near[:100],
        "ten alternatives": lambda near: near.alternatives(),
    }
    print_head("the best of, under `blosum62`", "recovers")
    for name, listed in lists.items():
        shares = [
            max(
                recovered(rows, columns_of(each.aligned_a, each.aligned_b))
                for each in listed(neighborhood(rows, "blosum62", within=10**6))
            )
            for rows in pairs
        ]
        print_row(name, f"{np.nanmean(shares):.3f}")


def consensus_columns(pairs: list[Rows], jobs: int, **scoring: str) -> dict[Rows, Any]:
    sequences = [(row_a.replace("-", ""), row_b.replace("-", "")) for row_a, row_b in pairs]
    results = map_pairs(lambda near: list(near.confidence(consensus=True)), sequences, jobs=jobs, **scoring)
    return dict(zip(pairs, results, strict=True))


def print_models(by_family: dict[str, list[Rows]], models: list[str], jobs: int) -> None:
    """Beside gonnet, on the families that the preset was not tuned on, and then on those that it was."""
    pairs = [rows for family in by_family.values() for rows in family]
    residues = sum(map(len, {row.replace("-", "").upper() for rows in pairs for row in rows}))
    columns_by_scheme = {"`gonnet`": consensus_columns(pairs, jobs, scheme="gonnet")}
    for model in models:
        start = time.perf_counter()
        columns_by_scheme[f"`esm2`, {model}"] = consensus_columns(pairs, jobs, model=model)
        seconds = time.perf_counter() - start
        print(f"{model}: {seconds:.0f} s for {residues:,} residues in {len(pairs):,} pairs, with {jobs} jobs")

    for is_tuned in (False, True):
        names = [name for name in by_family if (name in TUNING_FAMILIES) == is_tuned]
        chosen = [rows for name in names for rows in by_family[name]]
        distant = [rows for rows in chosen if identity_of(rows) < DISTANT_IDENTITY]
        if not chosen:
            continue
        print(f"\n{len(chosen)} pairs from {len(names)} {'tuning' if is_tuned else 'other'} families; ", end="")
        print(f"{len(distant)} are under {DISTANT_IDENTITY:.0%} identity\n")
        print_head("consensus under", "AUC", "calibration error", "recovers", "of distant pairs")
        for name, columns in columns_by_scheme.items():
            judged = Judged(chosen, columns.get)
            of_distant = Judged(distant, columns.get).recovers if distant else math.nan
            figures = judged.area, judged.calibration_error, judged.recovers, of_distant
            print_row(name, *(f"{figure:.3f}" for figure in figures))


def draw_calibration(curves: dict[str, Judged], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.6, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.6", linewidth=0.8, linestyle=":", label="perfect")
    for (name, judged), colour, marker in zip(curves.items(), ("#0072B2", "#D55E00"), "os", strict=True):
        said, right, _ = zip(*bins(judged.values, judged.is_right), strict=True)
        axes.plot(said, right, marker=marker, markersize=4, color=colour, label=name)
    axes.set(xlabel="probability of a column", ylabel="share that is right", xlim=(0, 1.02), ylim=(0, 1.02))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(file, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pairs", type=int, default=50, help="the most pairs from one family (default: 50)")
    parser.add_argument("--plot", type=Path, help="draw the calibration here")
    parser.add_argument("--model", action="append", help="measure only the preset esm2, with this model; repeatable")
    parser.add_argument("--jobs", type=int, default=1, help="the cores for a model (default: 1)")
    arguments = parser.parse_args()
    logging.getLogger("nearalign").setLevel(logging.ERROR)
    by_family = reference_pairs(arguments.folder, arguments.pairs)
    if arguments.model:
        print_models(by_family, arguments.model, arguments.jobs)
        return
    pairs = [rows for family in by_family.values() for rows in family]
    figures = ("AUC", "calibration error", "recovers")

    print(f"{len(pairs):,} pairs of proteins\n")
    print_head("scheme and columns", *figures)
    curves = {}
    for preset, consensus in itertools.product(("blosum62", "gonnet"), (False, True)):
        name = f"{preset}, {'consensus' if consensus else 'rank 1'}"
        judged = confidence(pairs, preset, consensus)
        print_figures(name, judged=judged)
        if consensus == (preset == "gonnet"):
            curves[name] = judged
    if shutil.which("probcons"):
        print_row(
            "ProbCons", "", "", f"{np.nanmean([recovered(rows, columns_of(*probcons(rows))) for rows in pairs]):.3f}"
        )
    if arguments.plot:
        draw_calibration(curves, arguments.plot)

    print()
    print_head("`support` under `blosum62`", "AUC of margin", "AUC of support")
    for kind, width in (("pct", 5), ("within", 10), ("within", 30)):
        supports = {rows: list(neighborhood(rows, "blosum62", **{kind: width}).support()) for rows in pairs}
        print_row(
            f"`--{kind} {width}`", *(f"{Judged(pairs, supports.get, by).area:.3f}" for by in ("margin", "support"))
        )
    print()
    print_best_of(pairs)

    print("\nsimulated nucleotides\n")
    print_head("scheme", "divergence", *figures)
    for preset, divergence in itertools.product(("blastn", "fitch-smith"), (0.05, 0.15, 0.3)):
        print_figures(f"`{preset}`", f"{divergence:.0%}", judged=confidence(simulated_pairs(divergence), preset, False))


if __name__ == "__main__":
    main()
