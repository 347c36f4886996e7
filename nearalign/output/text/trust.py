"""This module writes the text of `trust`."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from nearalign.core.numbers import number_text
from nearalign.output.text.doubtful_stretches import DoubtfulStretches, probability_text
from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import in_a_series, percent_of, plural
from nearalign.output.text.report import Report
from nearalign.output.text.style import Fact, TextStyle, visible
from nearalign.output.text.table import left, right, table_lines
from nearalign.results.filtering import Thresholds
from nearalign.results.trust import Misfit, TrustResult

_OTHER_THRESHOLDS = (Fraction(1, 2), Fraction(4, 5), Fraction(9, 10), Fraction(19, 20))
_MOST_MISFITS = 10
_WIDTH_BESIDE_A_NAME = 24


class TrustReport(Report[TrustResult]):
    def __init__(self, style: TextStyle, min_probability: Fraction, *, lists_rows: bool, shows_all: bool) -> None:
        super().__init__(style)
        self._min_probability = min_probability
        self._lists_rows = lists_rows
        self._shows_all = shows_all

    def lines(self, result: TrustResult) -> Iterator[str]:
        yield from self.style.facts(_facts(result))
        yield ""
        if self._lists_rows:
            yield from self._row_lines(result)
        else:
            yield from DoubtfulStretches(self.style, result, self._min_probability, self._shows_all).lines()
        yield from self._misfit_lines(result.misfits)
        yield from self._summary_lines(result)

    def _row_lines(self, result: TrustResult) -> Iterator[str]:
        width = self.style.width - _WIDTH_BESIDE_A_NAME
        rows = [
            [cut_short(row.name, width), str(row.letters), probability_text(row.probability)]
            for row in result.per_sequence
        ]
        yield from table_lines(self.style, [left("name"), right("letters"), right("probability")], rows)
        yield ""

    def _misfit_lines(self, misfits: list[Misfit]) -> Iterator[str]:
        if not misfits:
            return
        verb = "fits" if len(misfits) == 1 else "fit"
        yield from self.style.title(f"{plural(len(misfits), 'row')} {verb} badly:")
        worst_first = sorted(misfits, key=lambda misfit: (misfit.other_strand_of is None, misfit.probability))
        shown = worst_first if self._shows_all else worst_first[:_MOST_MISFITS]
        for misfit in shown:
            yield from self.style.wrapped(_misfit_text(misfit))
        if len(shown) < len(misfits):
            yield from self.style.remark(f"--full names the other {len(misfits) - len(shown):,}.")
        yield from self.style.remark("Such a row lowers every column. Mend or remove it, and align again.")
        yield ""

    def _summary_lines(self, result: TrustResult) -> Iterator[str]:
        is_judged = ~np.isnan(result.probabilities.of_columns)

        def trusted_at(threshold: Fraction) -> int:
            return _units_among(result.is_kept(threshold) & is_judged, result)

        judged = trusted_at(Fraction(0))
        trusted = trusted_at(self._min_probability)
        letters = result.alignment.has_letter.sum(axis=0)
        trusted_letters = letters[result.is_kept(self._min_probability) & is_judged]
        yield from self.style.title(
            f"{result.probabilities.of_all_pairs:.1%} of the pairs of letters are expected to be right. "
            f"{trusted:,} of {_with_its_unit(judged, result)} with such pairs can be trusted, with a probability of "
            f"{number_text(self._min_probability)} or more. "
            f"They hold {percent_of(int(trusted_letters.sum()), int(letters.sum()))} of the letters."
        )
        if trusted < judged:
            others = [other for other in _OTHER_THRESHOLDS if other != self._min_probability]
            counts = [f"{trusted_at(other):,} reach {number_text(other)}" for other in others]
            yield from self.style.remark(
                f"{in_a_series(counts)}. To drop the doubtful ones, add --min-probability P -o FILE.fa. "
                "To mask them, add --mask P."
            )


def _facts(result: TrustResult) -> list[Fact]:
    alignment = result.alignment
    settings = result.settings
    kind = "proteins" if settings.alphabet == "protein" else "nucleotides"
    if result.codons:
        kind = "coding sequences"
    size = f"{len(alignment.rows):,} rows of {kind}, {alignment.column_count:,} columns"
    scheme = visible(settings.scheme.name)
    if settings.source_of_scores:
        scheme += f", with scores by position from {visible(settings.source_of_scores)}"
    pairs = f"all {result.aligned_pairs:,} that overlap"
    if result.is_a_sample:
        pairs = f"a sample of {result.aligned_pairs:,}, which is the same on every run"
    return [Fact("alignment", f"{visible(alignment.label)} ({size})"), Fact("scheme", scheme), Fact("row pairs", pairs)]


def _misfit_text(misfit: Misfit) -> str:
    start = f"{visible(misfit.name)} has a probability of {probability_text(misfit.probability)}."
    if misfit.other_strand_of is None:
        return f"{start} It may be unrelated, or misaligned."
    return f"{start} It is on the other strand from {visible(misfit.other_strand_of)}."


def filtering_text(result: TrustResult, thresholds: Thresholds) -> str:
    """Say what became of the columns."""
    written = _units_among(result.is_kept(thresholds.min_probability), result)
    with_their_letters = _units_among(result.is_kept(max(thresholds)), result)
    text = f"wrote {written:,} of {_with_its_unit(_units_among(result.is_kept(Fraction(0)), result), result)}"
    if thresholds.mask:
        text += f", and masked {written - with_their_letters:,} of those"
    if outside := int((result.alignment.has_letter.any(axis=0) & ~result.is_kept(Fraction(0))).sum()):
        text += f"; left out {plural(outside, 'column')} outside any whole codon"
    return text


def _units_among(is_counted: NDArray[np.bool_], result: TrustResult) -> int:
    """Count columns, or with codons, whole codons."""
    if result.codons is None:
        return int(is_counted.sum())
    return int(is_counted[result.codons.columns].all(axis=1).sum())


def _with_its_unit(count: int, result: TrustResult) -> str:
    unit = "column" if result.codons is None else "codon"
    return f"{count:,} {unit}{'' if count == 1 else 's'}"
