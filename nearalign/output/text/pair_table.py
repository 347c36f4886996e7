"""Many pairs as one table, under the scheme that they share."""

from collections.abc import Iterable, Sequence

from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.inputs.prepare import Workload
from nearalign.output.text.phrases import reference_fact, scheme_facts
from nearalign.output.text.report import Report
from nearalign.output.text.style import Fact, TextStyle, as_bytes, cell_width, visible
from nearalign.output.text.table import Heading, Table, left, right
from nearalign.output.writer import Result_contra

_WIDEST_NAME_COLUMN = 48


class PairTable(Report[Result_contra]):
    """`headings` are those after the pair's own. If all pairs have the same a, it is named once, above the table."""

    between_pairs = b""

    def __init__(self, style: TextStyle, workload: Workload, headings: Sequence[Heading]) -> None:
        super().__init__(style)
        settings = workload.settings
        records_a = workload.pairing.records_a
        self._has_column_a = len(records_a) > 1
        self._has_column_strand = settings.strand is not None

        self._facts = [Fact("alphabet", settings.alphabet), *scheme_facts(settings)]
        pair_headings = []
        if self._has_column_a:
            pair_headings.append(left("a", _width_of_names(records_a)))
        else:
            self._facts.insert(0, reference_fact(records_a.first, settings))
        pair_headings.append(left("b", _width_of_names(workload.pairing.records_b)))
        if self._has_column_strand:
            pair_headings.append(left("strand"))
        if settings.circular:
            self._facts.append(Fact("cut", "the position at which the opened circle starts"))
            pair_headings.append(right("cut", max(len(str(len(record.letters))) for record in records_a)))
        self._table = Table([*pair_headings, *headings])

    def begin(self) -> bytes:
        return as_bytes([*self.style.facts(self._facts), "", self._table.header(self.style)])

    def line(self, pair: Pair, cells: list[str]) -> str:
        pair_cells = []
        if self._has_column_a:
            pair_cells.append(visible(pair.a.name))
        pair_cells.append(visible(pair.b.name))
        if self._has_column_strand:
            pair_cells.append(pair.strand)
        if pair.cut is not None:
            pair_cells.append(str(pair.cut))
        return self._table.line(pair_cells + cells)


def _width_of_names(records: Iterable[Record]) -> int:
    return max(cell_width(visible(record.name)[:_WIDEST_NAME_COLUMN]) for record in records)
