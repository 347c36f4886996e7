"""Many pairs as one table, under the scheme that they share."""

from collections.abc import Mapping

from nearalign.inputs.prepare import Workload
from nearalign.output.text.phrases import scheme_facts
from nearalign.output.text.report import Report
from nearalign.output.text.style import Table, TextStyle, as_bytes, visible
from nearalign.output.writer import Result_contra
from nearalign.sequences.pair import Pair

_WIDEST_NAME_COLUMN = 30


class PairTable(Report[Result_contra]):
    """`columns` follow the names. Each header has its side, < or >, and after that the width it needs, if more."""

    between_pairs = b""

    def __init__(self, style: TextStyle, workload: Workload, columns: Mapping[str, str]) -> None:
        super().__init__(style)
        settings = workload.settings
        self._facts = [("alphabet", settings.alphabet), *scheme_facts(settings)]
        names = [
            max((visible(record.name)[:_WIDEST_NAME_COLUMN] for record in side), key=len)
            for side in workload.pairing.sides
        ]
        self._table = Table.fitting(
            ["a", "b", *columns],
            "<<" + "".join(layout[0] for layout in columns.values()),
            [[*names, *(" " * int(layout[1:] or 0) for layout in columns.values())]],
        )

    def begin(self) -> bytes:
        return as_bytes([*self.style.facts(self._facts), "", self._table.header(self.style)])

    def line(self, pair: Pair, *cells: str) -> str:
        return self._table.line([visible(pair.a.name), visible(pair.b.name), *cells])
