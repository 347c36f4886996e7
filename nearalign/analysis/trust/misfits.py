"""This module finds the rows that fit badly, and says whether their other strand would fit."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from nearalign.analysis.trust.pairs import sequence_of
from nearalign.core.feedback import progress
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.engine.search.aligning import align
from nearalign.errors import NoAlignmentError
from nearalign.inputs.prepare_alignment import PreparedAlignment
from nearalign.results.trust import Misfit
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import LOCAL
from nearalign.scoring.presets import DEFAULT_PRESETS_FOR_TRUST
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Settings

# A row fits badly if its probability is under this share of the median row's.
_LEAST_SHARE_OF_THE_MEDIAN = 0.5
# With half of the rows on the other strand, no row stands out, and each has a probability near 0.5.
_PROBABILITY_WITHOUT_A_DOUBT_OF_THE_STRAND = 0.7
_MOST_EVALUE_OF_THE_OTHER_STRAND = 1e-4
_LETTERS_TO_TRY = 3000


def find_misfits(prepared: PreparedAlignment, probabilities: NDArray[np.float64]) -> list[Misfit]:
    """`probabilities` are those of the rows, with NaN for one that was not judged."""
    least = _LEAST_SHARE_OF_THE_MEDIAN * float(np.nanmedian(probabilities))
    typical_row = int(np.nanargmax(probabilities * prepared.is_judged.sum(axis=1)))
    typical = sequence_of(prepared, typical_row)
    settings = _settings_for_strands(prepared.settings) if prepared.settings.alphabet == "nucleotide" else None

    misfits = []
    for row in np.flatnonzero(probabilities < _PROBABILITY_WITHOUT_A_DOUBT_OF_THE_STRAND).tolist():
        progress("checking strands")
        sequence = sequence_of(prepared, row)
        probability = float(probabilities[row])
        if settings is not None and row != typical_row and _fits_on_the_other_strand(settings, typical, sequence):
            misfits.append(Misfit(sequence.name, probability, other_strand_of=typical.name))
        elif probability < least:
            misfits.append(Misfit(sequence.name, probability, other_strand_of=None))
    return misfits


def _settings_for_strands(settings: Settings) -> Settings:
    scheme = Scheme.load(DEFAULT_PRESETS_FOR_TRUST["nucleotide"])
    costs = costs_of(scheme, "nucleotide", None, n_is_unknown=True)
    return dataclasses.replace(settings, scheme=scheme, costs=costs, ends=LOCAL)


def _fits_on_the_other_strand(settings: Settings, typical: Record, sequence: Record) -> bool:
    """Only the middle of a long sequence is tried."""
    start = max(0, (len(sequence.letters) - _LETTERS_TO_TRY) // 2)
    middle = Record(sequence.name, sequence.letters[start : start + _LETTERS_TO_TRY])
    try:
        minus = align(settings, Pair(typical, middle, strand="-"))
        if minus.evidence.evalue > _MOST_EVALUE_OF_THE_OTHER_STRAND:
            return False
        return minus.optimum > align(settings, Pair(typical, middle)).optimum
    except NoAlignmentError:
        return False
