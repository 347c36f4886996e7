"""This module takes a multiple alignment from its pairs of rows to its result, for the command and the library."""

from collections.abc import Callable

from nearalign.advice.multiple_alignments import note_what_may_mislead
from nearalign.analysis.trust.calibration import CALIBRATIONS, calibrated_preset, letter_probabilities
from nearalign.analysis.trust.consistency import Measures, Profiles
from nearalign.analysis.trust.misfits import find_misfits
from nearalign.analysis.trust.pairs import RowPair, is_a_sample, pairs_to_align
from nearalign.analysis.trust.posteriors import FindLikelyPairs
from nearalign.batch.ordered import run_in_order
from nearalign.batch.workers import Workers
from nearalign.inputs.prepare_alignment import PreparedAlignment
from nearalign.results.trust import LetterProbabilities, TrustResult
from nearalign.scoring.temperature import choose_temperature


def measure(
    prepared: PreparedAlignment,
    row_pairs: list[RowPair],
    workers: Workers | None,
    count_done: Callable[[int], None] = lambda done: None,
) -> Measures:
    """Align the pairs of rows, and gather their posterior probabilities."""
    settings = prepared.settings
    job = FindLikelyPairs(choose_temperature(None, settings.scheme, settings.costs))
    pairs = pairs_to_align(prepared, row_pairs)
    has_tables = prepared.scorer is not None
    outcomes = run_in_order(job, settings, pairs, workers, task_count=len(row_pairs), tasks_are_large=has_tables)
    profiles = Profiles(prepared, row_pairs)
    for done, (_, (likely_pairs,)) in enumerate(outcomes):
        count_done(done)
        profiles.add(row_pairs[done], likely_pairs)
    return profiles.measures()


def trust_result(prepared: PreparedAlignment, row_pairs: list[RowPair], measures: Measures) -> TrustResult:
    preset = calibrated_preset(prepared.settings)
    of_letters = letter_probabilities(measures, CALIBRATIONS[preset])
    probabilities = LetterProbabilities(of_letters, known_letters=prepared.is_judged.sum(axis=0))
    result = TrustResult(
        alignment=prepared.alignment,
        settings=prepared.settings,
        codons=prepared.codons,
        probabilities=probabilities,
        misfits=find_misfits(prepared, probabilities.of_rows),
        aligned_pairs=len(row_pairs),
        is_a_sample=is_a_sample(prepared),
        calibrated_for=preset,
    )
    note_what_may_mislead(result)
    return result
