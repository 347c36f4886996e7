"""This module writes the text of --at: the likely partners of some letters of a."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_FLOOR

from nearalign.core.numbering import number_of
from nearalign.core.numbers import rounded_text
from nearalign.core.records import Record
from nearalign.output.text.evidence import caveats
from nearalign.output.text.heading import pair_heading
from nearalign.output.text.phrases import optional_text, plural, temperature_fact
from nearalign.output.text.report import Report
from nearalign.output.text.style import TextStyle, visible
from nearalign.output.text.table import left, right, table_lines
from nearalign.results.confidence import BEST_ALIGNMENT, LEAST_LISTED, ConfidenceResult, LikelyColumn
from nearalign.results.support import Column, SupportResult


class PartnersReport(Report[ConfidenceResult | SupportResult]):
    def __init__(self, style: TextStyle, *, has_many_pairs: bool) -> None:
        super().__init__(style)
        self._has_many_pairs = has_many_pairs

    def lines(self, result: ConfidenceResult | SupportResult) -> Iterator[str]:
        style = self.style
        if isinstance(result, ConfidenceResult):
            heading = pair_heading(style, result, temperature_fact(result.temperature))
            title = f"partners with a probability of {LEAST_LISTED} or more:"
            measures = [right("probability")]
            subject = result.subject
        else:
            heading = pair_heading(style, result)
            title = (
                f"partners among the {plural(result.total, 'alignment')} within {result.settings.bands.widest_label}:"
            )
            measures = [right("support"), right("margin")]
            subject = "the known alignment" if result.known else BEST_ALIGNMENT

        # Such a pair is often just a small chain beside the one that was meant.
        is_brief = self._has_many_pairs and result.evidence.deserves_a_warning(result.settings.ends)
        partners: Sequence[Sequence[LikelyColumn | Column]] = result.partners
        rows = []
        for of_one_letter in partners:
            shown = of_one_letter[:1] if is_brief else filter(_is_worth_a_line, of_one_letter)
            for index, row in enumerate(shown):
                in_a = _letter_text(result.pair.a, row.letter_a, row.pos_a) if index == 0 else ""
                in_b = _letter_text(result.pair.b, row.letter_b, row.pos_b)
                rows.append([in_a, in_b, *_measure_cells(row), f"as in {subject}" if row.column else ""])

        yield from heading
        yield ""
        yield from style.wrapped("the first partner of each letter:" if is_brief else title)
        yield from table_lines(style, [left("in a"), left("in b"), *measures, left("")], rows)
        for sentence in caveats(result.evidence, result.settings.ends):
            yield from style.wrapped(sentence)


def _is_worth_a_line(row: LikelyColumn | Column) -> bool:
    return row.probability >= LEAST_LISTED if isinstance(row, LikelyColumn) else row.support > 0


def _letter_text(record: Record, letter: str, position: int | None) -> str:
    """Write it as in H57."""
    if position is None:
        return "none"
    number = number_of(record, position)
    text = visible(f"{letter}{number}" if number else f"{letter} at position {position}")
    return f"{text} (no coordinates)" if position in record.unobserved else text


def _measure_cells(row: LikelyColumn | Column) -> list[str]:
    if isinstance(row, LikelyColumn):
        return [f"{row.probability:.4f}"]
    return [rounded_text(row.support, ROUND_FLOOR, digits=4), optional_text(row.margin)]
