"""How well `trust` judges the columns of MAFFT's alignments, beside T-Coffee's TCS. It also fits the calibrations.

The folder holds reference alignments as aligned FASTA, in which upper-case letters are trusted. A pair of letters is
trusted if either of them is. A column is judged if it has a trusted pair, and is right if all of those are right.
"""

import argparse
import itertools
import logging
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from accuracy import TUNING_FAMILIES, area_under_curve, calibration_error
from families import Family, by_mafft, coding_family, codons_by_mafft, nucleotide_family, reference_families
from harness import print_head, print_row

from nearalign.analysis.trust.calibration import terms_of
from nearalign.analysis.trust.consistency import Measures
from nearalign.analysis.trust.pairs import choose_pairs
from nearalign.batch.start import start_workers
from nearalign.core.records import Record
from nearalign.inputs.prepare_alignment import prepare_alignment
from nearalign.library.trust_result import measure, trust_result
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.settings import Choices

ALIGNERS = {"`mafft`": (), "`mafft --auto`": ("--auto",)}
SIZES_OF_SUBSETS = (3, 6, 15)  # the fit sees small families too
SIMULATED_SIZES = (3, 6, 15, 40)
HEIGHTS = {"blastn": (0.05, 0.15, 0.3, 0.5), "codons": (0.5, 1, 2, 4)}
FAMILIES_OF_A_KIND = 3
STEPS_OF_THE_FIT = 25


class Case(NamedTuple):
    """It is one alignment of a family. The arrays are by row and column."""

    family: Family
    rows: list[str]
    measures: Measures
    probabilities: np.ndarray  # by column
    trusted_pairs: np.ndarray  # of each letter
    right_pairs: np.ndarray  # among those

    @property
    def is_judged(self) -> np.ndarray:
        return self.trusted_pairs.any(axis=0)

    @property
    def right_shares(self) -> np.ndarray:
        return self.right_pairs.sum(axis=0)[self.is_judged] / self.trusted_pairs.sum(axis=0)[self.is_judged]


def count_pairs(family: Family, rows: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Return the trusted pairs of each letter, and how many of those are right."""
    has_letter = np.array([list(row) for row in rows]) != "-"
    true_columns = np.full(has_letter.shape, -1)
    true_columns[has_letter] = np.concatenate([member.true_columns for member in family.members])
    is_trusted = np.zeros_like(has_letter)
    is_trusted[has_letter] = np.concatenate([member.is_trusted for member in family.members])

    trusted_pairs = np.zeros(has_letter.shape, int)
    right_pairs = np.zeros(has_letter.shape, int)
    for row in range(len(rows)):
        is_a_pair = has_letter & has_letter[row] & (is_trusted | is_trusted[row])
        is_a_pair[row] = False
        trusted_pairs[row] = is_a_pair.sum(axis=0)
        right_pairs[row] = (is_a_pair & (true_columns == true_columns[row])).sum(axis=0)
    return trusted_pairs, right_pairs


class Judge:
    def __init__(self, preset: str, jobs: int) -> None:
        self.preset = preset
        self._jobs = jobs

    def cases(self, families: list[Family], aligners: Iterable[tuple[str, ...]]) -> Iterator[Case]:
        """The first family must hold the sequences of all the others. So a language model embeds each only once."""
        scorer = None
        align = codons_by_mafft if self.preset == "codons" else by_mafft
        for family, options in itertools.product(families, aligners):
            rows = align([member.letters for member in family.members], *options)
            records = [Record(str(index), row) for index, row in enumerate(rows)]
            prepared = prepare_alignment(records, Choices(bands=OPTIMAL_ONLY, scheme=self.preset, cores=self._jobs))
            scorer = scorer or prepared.scorer
            prepared = replace(prepared, scorer=scorer)
            row_pairs = choose_pairs(prepared)
            with start_workers(self._jobs, None) as workers:
                measures = measure(prepared, row_pairs, workers)
            probabilities = trust_result(prepared, row_pairs, measures).probabilities.of_columns
            yield Case(family, rows, measures, probabilities, *count_pairs(family, rows))


def simulated(preset: str, seed: str, heights: Iterable[float]) -> Iterator[Family]:
    for size, height, copy in itertools.product(SIMULATED_SIZES, heights, range(FAMILIES_OF_A_KIND)):
        if preset == "codons":
            yield coding_family(f"{seed} {copy}", size, 150, height)
        else:
            yield nucleotide_family(f"{seed} {copy}", size, 400, height)


def cases_to_fit(judge: Judge, references: list[Family]) -> Iterator[Case]:
    if judge.preset in HEIGHTS:
        for family in simulated(judge.preset, "fit", HEIGHTS[judge.preset]):
            yield from judge.cases([family], ALIGNERS.values())
        return
    for family in references:
        if family.name in TUNING_FAMILIES:
            subsets = [family.sample(size) for size in SIZES_OF_SUBSETS if size < len(family.members)]
            yield from judge.cases([family, *subsets], ALIGNERS.values())


def fit(cases: Iterable[Case]) -> np.ndarray:
    """Each column weighs the same. The last term is left out if it would get a negative weight."""
    terms, shares, weights = [], [], []
    for case in cases:
        is_used = (case.trusted_pairs > 0) & ~np.isnan(case.measures.posteriors)
        _, columns = np.nonzero(is_used)
        of_the_letters = [np.broadcast_to(term, is_used.shape)[is_used] for term in terms_of(case.measures)]
        terms.append(np.column_stack([np.ones(len(columns)), *of_the_letters]))
        shares.append(case.right_pairs[is_used] / case.trusted_pairs[is_used])
        weights.append(case.trusted_pairs[is_used] / case.trusted_pairs.sum(axis=0)[columns])
    terms, shares, weights = map(np.concatenate, (terms, shares, weights))
    calibration = logistic_regression(terms, shares, weights)
    return calibration if calibration[-1] > 0 else np.append(logistic_regression(terms[:, :-1], shares, weights), 0)


def logistic_regression(terms: np.ndarray, shares: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """It is fitted by Newton's method."""
    calibration = np.zeros(terms.shape[1])
    for _ in range(STEPS_OF_THE_FIT):
        fitted = 1 / (1 + np.exp(-terms @ calibration))
        gradient = terms.T @ (weights * (shares - fitted))
        curvature = (terms.T * (weights * fitted * (1 - fitted))) @ terms
        calibration += np.linalg.solve(curvature, gradient)
    return calibration


def plain_means(case: Case) -> np.ndarray:
    posteriors = case.measures.posteriors
    return np.nansum(posteriors, axis=0) / np.maximum(np.count_nonzero(~np.isnan(posteriors), axis=0), 1)


def tcs_means(case: Case, kept_in: Path) -> np.ndarray:
    """Return the mean of T-Coffee's scores for the pairs of each column. They are slow to get, and so are kept."""
    alignment = kept_in / f"{case.family.name}.afa"
    scores = alignment.with_suffix(".sp_ascii")
    text = "".join(f">s{number}\n{row}\n" for number, row in enumerate(case.rows, 1))
    if not scores.exists() or alignment.read_text() != text:
        alignment.write_text(text)
        command = ["t_coffee", "-infile", alignment.name, "-evaluate", "-output", "sp_ascii", "-quiet"]
        subprocess.run(command, cwd=kept_in, capture_output=True, check=True)
    columns, _, _, values = np.loadtxt(scores, comments="!", unpack=True)
    columns = columns.astype(int) - 1
    width = len(case.rows[0])
    return np.bincount(columns, values, width) / np.maximum(np.bincount(columns, minlength=width), 1)


def print_figures(labels: tuple[object, ...], cases: list[Case], values: Iterable[np.ndarray]) -> None:
    said = np.concatenate([each[case.is_judged] for case, each in zip(cases, values, strict=True)])
    shares = np.concatenate([case.right_shares for case in cases])
    figures = area_under_curve(said, shares == 1), calibration_error(said, shares)
    print_row(*labels, f"{len(shares):,}", f"{np.mean(shares == 1):.1%}", *(f"{figure:.3f}" for figure in figures))


def print_proteins(judge: Judge, references: list[Family], tcs_folder: Path | None) -> None:
    print_head("aligner", "families", "judged by", "columns", "right", "AUC", "calibration error")
    every_case = [list(judge.cases([family], ALIGNERS.values())) for family in references]
    for aligner, of_the_aligner in zip(ALIGNERS, zip(*every_case, strict=True), strict=True):
        for label, is_tuned in (("the other nine", False), ("the ten", True)):
            cases = [case for case in of_the_aligner if (case.family.name in TUNING_FAMILIES) == is_tuned]
            print_figures((aligner, label, f"`{judge.preset}`"), cases, (case.probabilities for case in cases))
            print_figures((aligner, label, "its plain mean"), cases, map(plain_means, cases))
            if tcs_folder and not ALIGNERS[aligner]:
                print_figures((aligner, label, "TCS"), cases, (tcs_means(case, tcs_folder) for case in cases))


def print_simulated(judge: Judge) -> None:
    print_head("scheme", "height", "identity", "columns", "right", "AUC", "calibration error")
    for height in HEIGHTS[judge.preset]:
        families = simulated(judge.preset, "report", [height])
        cases = [case for family in families for case in judge.cases([family], [()])]
        identity = np.mean([identity_of_the_outermost(case.family) for case in cases])
        print_figures((f"`{judge.preset}`", height, f"{identity:.0%}"), cases, (case.probabilities for case in cases))


def identity_of_the_outermost(family: Family) -> float:
    """The first and the last member meet only at the root."""
    first, *_, last = (dict(zip(each.true_columns, each.letters, strict=True)) for each in family.members)
    return np.mean([first[column] == last[column] for column in first.keys() & last.keys()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--preset", action="append", help="repeatable; default: gonnet, blastn and codons")
    parser.add_argument("--fit", action="store_true", help="print the weights of each calibration instead")
    parser.add_argument("--tcs", type=Path, metavar="FOLDER", help="run T-Coffee too, and keep its scores there")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    logging.getLogger("nearalign").setLevel(logging.ERROR)
    references = reference_families(arguments.folder)
    for preset in arguments.preset or ("gonnet", *HEIGHTS):
        judge = Judge(preset, arguments.jobs)
        if arguments.fit:
            print(preset, fit(cases_to_fit(judge, references)).round(2))
        elif preset in HEIGHTS:
            print_simulated(judge)
        else:
            print_proteins(judge, references, arguments.tcs)


if __name__ == "__main__":
    main()
