"""This module writes variants as a table, each drawn against its reference.

reads   depth  share  variant
5,002  24,880  20.1%  deletion of 5  reference  GAGCTCCCAA[CGGGCCG]TGGTCTGGTT
                      at 76..82      read                 [CG-----]
"""

from nearalign.output.text.effects import effects_text
from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import percent_of, place_text
from nearalign.output.text.style import TextStyle, cell_width
from nearalign.output.text.table import Table, left, right
from nearalign.results.samples import SampleResult
from nearalign.results.variants import VariantCount

_LONGEST_NAME = 14
_MOST_FLANK = 10  # letters
_LEAST_FLANK = 6
_NARROWEST_DRAWING = 21
_FOLD = "..."


def lines_of_a_variant(result: SampleResult) -> int:
    return 3 if any(reference.effects for reference in result.references) else 2


class VariantDrawings:
    def __init__(self, style: TextStyle, result: SampleResult, circular: bool) -> None:
        self._style = style
        self._letters = {reference.record.name: reference.record.letters for reference in result.references}
        self._references = {reference.record.name: reference for reference in result.references}
        self._has_counts = result.reads_by_status.total() > 1
        self._noun = "read" if result.assembly is None else "assembly"
        self._circular = circular

    def lines(self, variants: list[VariantCount]) -> list[str]:
        headings = (
            [right("reads" if self._noun == "read" else "copies"), right("depth"), right("share")]
            if self._has_counts
            else []
        )
        headings += [left("variant"), left("")]
        rows = [self._cells(variant) for variant in variants]
        table = Table(headings, [cells for two_rows in rows for cells in two_rows])
        indent = table.width + 2
        room = max(_NARROWEST_DRAWING, self._style.width - indent)

        lines = [table.header(self._style)]
        for variant, two_rows in zip(variants, rows, strict=True):
            for cells, drawing in zip(two_rows, self._drawing(variant, room), strict=True):
                line = table.line(cells)
                lines.append(line + " " * (indent - cell_width(line)) + drawing)
            lines += self._effect_lines(variant, indent=table.start_of(""))
        return lines

    def _effect_lines(self, variant: VariantCount, indent: int) -> list[str]:
        text = effects_text(self._references[variant.a].effects_of(variant))
        return [" " * indent + self._style.styled(line, "bold") for line in self._style.wrapped(text, indent)]

    def _cells(self, variant: VariantCount) -> list[list[str]]:
        name = cut_short(variant.a, _LONGEST_NAME) if len(self._letters) > 1 else "reference"
        upper = [change_text(variant), name]
        lower = [place_text(variant.start, variant.end), self._noun]
        if not self._has_counts:
            return [upper, lower]
        counts = [f"{variant.reads:,}", f"{variant.depth:,}", percent_of(variant.reads, variant.depth)]
        return [[*counts, *upper], ["", "", "", *lower]]

    def _drawing(self, variant: VariantCount, room: int) -> list[str]:
        """Draw a row for the reference, and one for the read."""
        columns = max(len(variant.ref), len(variant.alt))
        most_columns = room - len("[]") - 2 * _LEAST_FLANK
        ref, alt = (_folded(letters.ljust(columns, "-"), most_columns) for letters in (variant.ref, variant.alt))
        flank = min(_MOST_FLANK, (room - len("[]") - len(ref)) // 2)
        before = self._letters_at(variant.a, variant.start - flank, variant.start - 1)
        after = self._letters_at(variant.a, variant.end + 1, variant.end + flank)
        return [
            f"{before}[{self._style.styled(ref, 'bold')}]{after}",
            f"{' ' * len(before)}[{self._style.styled(alt, 'changed')}]",
        ]

    def _letters_at(self, name: str, start: int, end: int) -> str:
        letters = self._letters[name]
        if self._circular:
            return "".join(letters[(position - 1) % len(letters)] for position in range(start, end + 1)).upper()
        return letters[max(0, start - 1) : end].upper()


def change_text(variant: VariantCount) -> str:
    if variant.kind == "inversion":
        return f"inversion of {len(variant.ref):,}"
    if variant.kind == "substitution":
        return "substitution"
    if variant.kind == "complex":
        return f"complex, {variant.shift:+,}" if variant.shift else "complex"
    return f"{variant.kind} of {abs(variant.shift):,}"


def _folded(row: str, most_columns: int) -> str:
    if len(row) <= most_columns:
        return row
    at_each_end = (most_columns - len(_FOLD)) // 2
    return row[:at_each_end] + _FOLD + row[-at_each_end:]
