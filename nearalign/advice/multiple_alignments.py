"""This module gives the notes on a multiple alignment that has been judged."""

from nearalign.advice.reading_frames import are_open_reading_frames
from nearalign.core.feedback import first_of, flag, note
from nearalign.core.records import ready_to_align
from nearalign.results.trust import TrustResult
from nearalign.scoring.genes import CODON_PRESET

# Rows without a gap may be rightly aligned, as amplicons often are. They then do better than this.
_LEAST_PROBABILITY_WITHOUT_GAPS = 0.8
_MOST_ROWS_NAMED = 5


def note_what_may_mislead(result: TrustResult) -> None:
    alignment = result.alignment
    if not alignment.has_inner_gaps and result.probabilities.of_all_pairs < _LEAST_PROBABILITY_WITHOUT_GAPS:
        note(
            f"no row of {alignment.label} has a gap before or between its letters, and the rows fit each other badly; "
            "if they were never aligned, first align them with a program such as MAFFT or MUSCLE"
        )
    if result.settings.scheme.name != result.calibrated_for:
        note(
            f"the probabilities are calibrated for {result.calibrated_for}, "
            f"so with {result.settings.scheme.name} they may be too high or too low"
        )
    _note_stops(result)


def note_the_sample(result: TrustResult) -> None:
    if result.is_a_sample:
        note(f"the probabilities come from a sample of {result.aligned_pairs:,} pairs of rows, the same on every run")


def note_misfits(result: TrustResult) -> None:
    """A text report names them itself."""
    reversed_rows = [misfit.name for misfit in result.misfits if misfit.other_strand_of]
    other_rows = [misfit.name for misfit in result.misfits if not misfit.other_strand_of]
    if reversed_rows:
        note(
            f"on the other strand: {first_of(reversed_rows, _MOST_ROWS_NAMED)}; such a row lowers the probability of "
            "every column, so reverse and complement it, and align again"
        )
    if other_rows:
        note(
            f"unrelated or misaligned: {first_of(other_rows, _MOST_ROWS_NAMED)}; such a row lowers the probability of "
            "every column, so check it, or remove it and align again"
        )


def note_lost_reading_frame(result: TrustResult) -> None:
    """Dropping single columns from coding sequences breaks their frame."""
    settings = result.settings
    if settings.alphabet != "nucleotide" or result.codons is not None:
        return
    longest_first = result.alignment.has_letter.sum(axis=1).argsort()[::-1]
    a, b = (ready_to_align(result.alignment.rows[row]) for row in longest_first[:2])
    if are_open_reading_frames(a, b, settings.genetic_code):
        note(
            f"the rows look like coding sequences, and dropping single columns breaks their frame; "
            f"{flag('preset', CODON_PRESET)} keeps whole codons"
        )


def _note_stops(result: TrustResult) -> None:
    if result.codons is None:
        return
    rows = zip(result.alignment.rows, result.codons.inner_stops, strict=True)
    if names := [row.name for row, stops in rows if stops]:
        note(
            f"with a stop inside: {first_of(names, _MOST_ROWS_NAMED)}; such a row is a pseudogene, has a frameshift "
            f"or is on the other strand, or else needs another {flag('genetic_code')}"
        )
