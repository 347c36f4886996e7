"""This module estimates the share of a letter's pairs that are right, by a logistic regression on its measures.

A posterior alone is too low, since the multiple aligner had more evidence than two rows hold.
benchmarks/trust_accuracy.py fits the weights, and docs/accuracy.md says on what.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearalign.analysis.trust.consistency import Measures
from nearalign.settings import Settings

# These keep the logarithms finite.
_MARGIN_OF_A_CONSISTENCY = 0.001
_MARGIN_OF_A_POSTERIOR = 0.01


class Terms(NamedTuple):
    """Each is a logarithm. The first is by row and column, and the others are by column."""

    posterior: NDArray[np.float32]  # of the letter
    consistency: NDArray[np.float32]  # by how little it falls short of 1
    lowest_posterior: NDArray[np.float32]  # where one letter is misaligned, others in its column often are too


class Calibration(NamedTuple):
    """The log-odds are the intercept, plus each term times the weight of the same name."""

    intercept: float
    posterior: float
    consistency: float
    lowest_posterior: float


# By the preset that each was fitted for.
CALIBRATIONS = {
    "gonnet": Calibration(0.48, 1.92, 0.85, 0.28),
    "esm2": Calibration(0.08, 2.13, 0.69, 0.07),
    "blastn": Calibration(0.57, 1.00, 0.79, 0.00),
    "codons": Calibration(0.39, 1.88, 0.81, 0.00),
}


def calibrated_preset(settings: Settings) -> str:
    """Return the preset whose calibration comes closest to the user's scheme."""
    if settings.scheme.model is not None:
        return "esm2"
    if settings.scheme.codons:
        return "codons"
    return "gonnet" if settings.alphabet == "protein" else "blastn"


def terms_of(measures: Measures) -> Terms:
    of_letters = np.log(measures.posteriors + np.float32(_MARGIN_OF_A_POSTERIOR))
    lowest = np.fmin.reduce(of_letters, axis=0)
    consistency = -np.log(1 - measures.consistencies + _MARGIN_OF_A_CONSISTENCY)
    return Terms(of_letters, consistency.astype(np.float32), lowest)


def letter_probabilities(measures: Measures, calibration: Calibration) -> NDArray[np.float32]:
    """Return them by row and column, with NaN for a gap, and for a letter that was not judged."""
    terms = terms_of(measures)
    log_odds = calibration.intercept + calibration.posterior * terms.posterior
    log_odds += calibration.consistency * terms.consistency
    log_odds += calibration.lowest_posterior * terms.lowest_posterior
    probabilities: NDArray[np.float32] = 1 / (1 + np.exp(-log_odds))
    return probabilities
