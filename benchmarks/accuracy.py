"""How well margin and support tell right columns of the rank-1 alignment from wrong ones.

The folder holds reference alignments as aligned FASTA, in which upper-case letters are trusted. A column of rank 1
is judged if it holds a trusted letter, and is right if the reference has the same column.
"""

import argparse
import itertools
import logging
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import numpy as np
from Bio import AlignIO
from Bio.Align import substitution_matrices
from harness import print_head, print_row

from nearalign import Neighborhood, Scheme
from nearalign.library.support import Column

Positions = tuple[int | None, int | None]

BANDS: dict[str, dict[str, int]] = {
    "--pct 5": {"pct": 5},
    **{f"--within {amount}": {"within": amount} for amount in (5, 10, 20, 30, 50)},
}
STABLE = Fraction("0.95")
MARGINS = (0, 1, 5, 10, 20, 30)
WINDOW = 9
BLOSUM62 = substitution_matrices.load("BLOSUM62")


@dataclass
class Judged:
    """Parallel lists over the judged columns of all pairs."""

    is_right: list[bool] = field(default_factory=list)
    margin: list[float] = field(default_factory=list)
    support: list[float] = field(default_factory=list)
    is_stable: list[bool] = field(default_factory=list)
    window_score: list[float] = field(default_factory=list)
    pairs_trusted_letters: list[bool] = field(default_factory=list)


def area_under_curve(scores: Sequence[float], is_right: Sequence[bool]) -> float:
    """The chance that a right column outscores a wrong one, with ties as halves."""
    values, right = np.array(scores), np.array(is_right)
    wrong = np.sort(values[~right])
    beaten = np.searchsorted(wrong, values[right], "left") + np.searchsorted(wrong, values[right], "right")
    return float(beaten.sum() / (2 * len(wrong) * right.sum()))


def reference_pairs(folder: Path, most: int) -> Iterator[tuple[str, str]]:
    """A seeded sample from each family, so that the large ones do not decide the result."""
    for file in sorted(path for path in folder.iterdir() if path.suffix in (".afa", ".fa", ".fasta")):
        rows = [str(record.seq).replace(".", "-") for record in AlignIO.read(file, "fasta")]
        pairs = list(itertools.combinations(rows, 2))
        yield from random.Random(file.name).sample(pairs, min(most, len(pairs)))


def columns_of(row_a: str, row_b: str) -> set[Positions]:
    used_a, used_b = (itertools.accumulate(letter != "-" for letter in row) for row in (row_a, row_b))
    columns = zip(used_a, used_b, row_a, row_b, strict=True)
    return {(None if x == "-" else i, None if y == "-" else j) for i, j, x, y in columns}


def window_scores(columns: Sequence[Column]) -> list[float]:
    """The baseline: the mean BLOSUM62 score around each column, with a gap as the matrix's least score."""
    scores = [BLOSUM62.get((column.letter_a.upper(), column.letter_b.upper()), -4) for column in columns]
    return [
        float(np.mean(scores[max(0, index - WINDOW // 2) : index + WINDOW // 2 + 1])) for index in range(len(scores))
    ]


def judge(judged: Judged, columns: Sequence[Column], reference: set[Positions]) -> None:
    for column, window_score in zip(columns, window_scores(columns), strict=True):
        if column.letter_a.isupper() or column.letter_b.isupper():
            judged.pairs_trusted_letters.append(column.letter_a.isupper() and column.letter_b.isupper())
            judged.is_right.append((column.pos_a, column.pos_b) in reference)
            judged.margin.append(math.inf if column.margin is None else float(column.margin))
            judged.support.append(float(column.support))
            judged.is_stable.append(column.support >= STABLE)
            judged.window_score.append(window_score)


def share_right(judged: Judged, chosen: Sequence[bool]) -> tuple[str, str]:
    picked = np.array(judged.is_right)[np.array(chosen)]
    return f"{np.mean(chosen):.1%}", f"{picked.mean():.1%}" if len(picked) else "-"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pairs", type=int, default=50, help="the most pairs from one family (default: 50)")
    arguments = parser.parse_args()
    logging.getLogger("nearalign").setLevel(logging.ERROR)
    scheme, results, reference_excesses = Scheme.load("blosum62"), {band: Judged() for band in BANDS}, []
    for rows in reference_pairs(arguments.folder, arguments.pairs):
        a, b = (row.replace("-", "") for row in rows)
        for band, width in BANDS.items():
            judge(results[band], Neighborhood(a, b, scheme, alphabet="protein", **width).support(), columns_of(*rows))
        near = Neighborhood(a, b, scheme, alphabet="protein", within=0)
        reference_excesses.append((near.locate(*rows).excess, abs(near.optimum)))

    wide = results["--within 30"]
    print(
        f"{len(reference_excesses):,} pairs, {len(wide.is_right):,} judged columns, {np.mean(wide.is_right):.1%} right"
    )
    print(f"AUC of a {WINDOW}-column average of BLOSUM62: {area_under_curve(wide.window_score, wide.is_right):.3f}")
    strict = [list(itertools.compress(values, wide.pairs_trusted_letters)) for values in (wide.margin, wide.is_right)]
    print(f"AUC of margin with --within 30, over pairs of two trusted letters only: {area_under_curve(*strict):.3f}\n")
    print_head("band", "AUC of margin", "AUC of support", "columns that are stable", "stable columns that are right")
    for band, judged in results.items():
        areas = (f"{area_under_curve(scores, judged.is_right):.3f}" for scores in (judged.margin, judged.support))
        print_row(f"`{band}`", *areas, *share_right(judged, judged.is_stable))
    print()
    print_head("margin with `--within 30`", "share of columns", "right")
    for low, high in itertools.pairwise((*MARGINS, math.inf)):
        label = f"{low} or more" if high == math.inf else f"{low}..{high - 1}" if high > low + 1 else str(low)
        print_row(label, *share_right(wide, [low <= min(margin, MARGINS[-1]) < high for margin in wide.margin]))
    print()
    print_head("the reference lies within", *(f"{pct}%" for pct in range(6)), "an excess of 30")
    inside = [[100 * excess <= pct * optimum for excess, optimum in reference_excesses] for pct in range(6)]
    inside.append([excess <= 30 for excess, _ in reference_excesses])
    print_row("share of pairs", *(f"{np.mean(flags):.1%}" for flags in inside))


if __name__ == "__main__":
    main()
