"""This module gives the notes on a multiple alignment that has been judged."""

from collections.abc import Iterator
from itertools import islice

from nearalign.advice._seeds import Seeds
from nearalign.advice.reading_frames import are_open_reading_frames
from nearalign.advice.rotation import swapped_parts
from nearalign.core.feedback import first_of, flag, note
from nearalign.core.letters import encode
from nearalign.core.records import Record, ready_to_align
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
    _note_rotated_rows(result)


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
    a, b = islice(_longest_first(result), 2)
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


def _note_rotated_rows(result: TrustResult) -> None:
    """One part of such a row hangs over all the others. It has no wrong pairs there, so the row fits well."""
    settings = result.settings
    longest, *others = _longest_first(result)
    is_nucleotide = settings.alphabet == "nucleotide"
    seeds = Seeds(encode(longest.letters, settings.alphabet), is_nucleotide, settings.bytes_for_seeds)
    rotated = []
    like_the_longest = [longest.name]
    for row in others:
        parts = swapped_parts(seeds.matches(encode(row.letters, settings.alphabet)))
        if parts and parts.are_long(settings.alphabet):
            rotated.append(row.name)
        else:
            like_the_longest.append(row.name)
    if rotated:
        fewer = min(rotated, like_the_longest, key=len)
        note(
            f"with two parts in the opposite order: {first_of(fewer, _MOST_ROWS_NAMED)}; only one part of such a row "
            "is aligned, so if the rows are circles, make them all start at one place, and align again"
        )


def _longest_first(result: TrustResult) -> Iterator[Record]:
    """Yield the rows without their gaps."""
    alignment = result.alignment
    for row in alignment.has_letter.sum(axis=1).argsort()[::-1]:
        yield ready_to_align(alignment.rows[row])
