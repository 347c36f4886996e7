"""This module writes many pairs as one table, under the scheme that they share.

The table is made to fit the terminal.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nearalign.core.pair import Pair
from nearalign.inputs.workload import Workload
from nearalign.output.text.evidence import DIVISOR_TEXTS
from nearalign.output.text.names import LEAST_WIDTH_OF_A_NAME, RecordSizes, cut_short
from nearalign.output.text.phrases import reference_fact, scheme_facts
from nearalign.output.text.report import Report
from nearalign.output.text.style import Fact, TextStyle, as_bytes, cell_width
from nearalign.output.text.table import Heading, Table, fit_to_width, left, right
from nearalign.output.writer import Result_contra

# Names that fit in this, such as those of primers, matter more than the optional columns.
_WIDTH_OF_WHOLE_NAMES = 26


class PairSizes(NamedTuple):
    a: RecordSizes
    b: RecordSizes

    @classmethod
    def of(cls, workload: Workload) -> "PairSizes":
        return cls(RecordSizes.of(workload.pairing.records_a), RecordSizes.of(workload.pairing.records_b))


class PairColumns(NamedTuple):
    """It holds the columns that follow a pair's names. `optional` and `full_widths` are as for fit_to_width."""

    headings: Sequence[Heading]
    optional: Sequence[str]
    full_widths: Mapping[str, int]
    legend: Fact  # explains a column, above the table


class PairTable(Report[Result_contra]):
    """If all pairs have the same a, it is named once, above the table."""

    shows_identities = False
    shows_effect = False
    between_pairs = b""
    advice = ""  # below the table

    def __init__(self, style: TextStyle, workload: Workload, sizes: PairSizes, columns: PairColumns) -> None:
        super().__init__(style)
        settings = workload.settings
        records_a = workload.pairing.records_a
        self._sizes = sizes
        self._facts = [Fact("alphabet", settings.alphabet), *scheme_facts(settings), columns.legend]
        if divisor := DIVISOR_TEXTS[settings.identity_over]:
            self._facts.append(Fact("identity", f"counted{divisor}"))

        widths_of_names = {"a": sizes.a.widest_name, "b": sizes.b.widest_name}
        if len(records_a) == 1:
            self._facts.insert(0, reference_fact(records_a.first, settings))
            del widths_of_names["a"]
        headings = []
        for title, width in widths_of_names.items():
            stays_whole = width <= _WIDTH_OF_WHOLE_NAMES // len(widths_of_names)
            headings.append(left(title, width if stays_whole else min(width, LEAST_WIDTH_OF_A_NAME)))
        if settings.strand is not None:
            headings.append(left("strand"))
        if settings.circular:
            self._facts.append(Fact("cut", "the position at which the opened circle starts"))
            headings.append(right("cut", len(str(sizes.a.most_letters))))
        headings += columns.headings

        fitted = fit_to_width(style.width, headings, columns.optional, {**widths_of_names, **columns.full_widths})
        self._table = Table(fitted)
        self._widest_line = max(style.width, self._table.width)
        self.widths = {heading.title: heading.width for heading in fitted}
        self._missing = []
        if any(width > self.widths[title] for title, width in widths_of_names.items()):
            self._missing.append("whole names")
        if len(fitted) < len(headings):
            self._missing.append("more columns")

    def begin(self) -> bytes:
        return as_bytes([*self.style.facts(self._facts), "", self._table.header(self.style)])

    def line(self, pair: Pair, cells: Mapping[str, str], narrower_by: int = 0) -> str:
        """`cells` are by the titles of their columns."""
        cells = {**cells, "strand": pair.strand, "cut": str(pair.cut)}
        if "a" in self.widths:
            cells["a"] = cut_short(pair.a.name, self.widths["a"], self._sizes.a.shared_start)
        cells["b"] = cut_short(pair.b.name, self.widths["b"], self._sizes.b.shared_start)
        return self._table.line([cells[title] for title in self.widths], narrower_by)

    def overflow(self, line: str) -> int:
        """Return by how much a line is too wide, as it can be if a number is wider than its column."""
        return max(0, cell_width(line) - self._widest_line)

    def squeezed_line(self, pair: Pair, cells: Mapping[str, str]) -> str:
        """Return the line, with as much less padding as it takes to fit."""
        return self.line(pair, cells, narrower_by=self.overflow(self.line(pair, cells)))

    def end(self) -> bytes:
        lines = self.style.remark(self.advice)
        if self._missing:
            lines += self.style.remark(f"A wider terminal shows {' and '.join(self._missing)}.")
        return as_bytes(["", *lines]) if lines else b""
