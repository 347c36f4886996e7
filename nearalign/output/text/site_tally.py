"""This module writes the text of `sites` for many reads against one reference: how many reads have each site."""

from collections import Counter
from decimal import ROUND_HALF_EVEN
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nearalign.core.numbers import rounded_text
from nearalign.inputs.workload import Workload
from nearalign.output.text.names import LEAST_WIDTH_OF_A_NAME, cut_short, shared_start_of
from nearalign.output.text.phrases import (
    members_text,
    plural,
    reference_fact,
    scheme_facts,
    short_count,
    stretch_in,
)
from nearalign.output.text.report import Report
from nearalign.output.text.site_changes import change_text
from nearalign.output.text.style import Fact, TextStyle, as_bytes
from nearalign.output.text.table import Table, left, right, table_lines
from nearalign.results.sites import Site, SitesResult

_MOST_ROWS = 30
_HEADINGS = (
    right("reads"),
    right("share"),
    left("change"),
    left("in a"),
    right("alignments"),
)

# Sites of different reads are the same if they have the same start and end in a, and the same shift.
_SiteKey: TypeAlias = tuple[int, int, int | None]


class _Example(NamedTuple):
    """It holds the first read that had a site."""

    read: str
    site: Site
    change: str


class SitesTally(Report[SitesResult]):
    shows_identities = False
    shows_effect = False
    gathers = True

    def __init__(self, style: TextStyle, workload: Workload) -> None:
        super().__init__(style)
        self._settings = workload.settings
        self._reference = workload.pairing.records_a.first
        self._reads = 0  # that are aligned
        self._reads_at_chance = 0
        self._reads_without_a_site = 0
        self._reads_by_site: Counter[_SiteKey] = Counter()
        self._examples: dict[_SiteKey, _Example] = {}

    def lines(self, result: SitesResult) -> list[str]:
        if result.evidence.is_at_chance:
            self._reads_at_chance += 1
            return []
        self._reads += 1
        if not result.rows:
            self._reads_without_a_site += 1
        for site in result.rows:
            key = (site.start_a, site.end_a, site.shift)
            self._reads_by_site[key] += 1
            if key not in self._examples:
                self._examples[key] = _Example(result.pair.b.name, site, change_text(site, result.pair))
        return []

    def end(self) -> bytes:
        style = self.style
        reads = [
            Fact("b", plural(self._reads + self._reads_at_chance, "sequence")),
            Fact("at chance", f"{self._reads_at_chance:,}, which are not tallied"),
            Fact("aligned", f"{self._reads:,}, of which {self._reads_without_a_site:,} without a site"),
        ]
        sites = plural(len(self._reads_by_site), "distinct site")
        lines = style.facts([reference_fact(self._reference, self._settings), *reads, *scheme_facts(self._settings)])
        lines += ["", *style.wrapped(f"{sites} among the {members_text(self._settings.bands)}")]
        caveat = "Substitutions are left out, so a read without a site can still differ from a."
        if self._settings.alphabet == "nucleotide" and not self._settings.scheme.is_for_genes:
            caveat += " `nearalign variants` counts every kind of change, and can write the tally as TSV or VCF."
        lines += style.remark(caveat)

        commonest = [(self._examples[key], reads) for key, reads in self._reads_by_site.most_common(_MOST_ROWS)]
        if commonest:
            advice = "Use --format tsv for every site, or --b-id NAME to see one read's."
            if rarer := len(self._reads_by_site) - len(commonest):
                advice = f"{plural(rarer, 'rarer site')} not shown. {advice}"
            lines += ["", *self._table(commonest)]
            lines += ["", *style.remark(advice)]
        return as_bytes(lines)

    def _table(self, commonest: list[tuple[_Example, int]]) -> list[str]:
        """The name of a read comes last, and has the rest of the line."""
        rows = [self._row(example, reads) for example, reads in commonest]
        room_for_a_name = max(self.style.width - Table(_HEADINGS, rows).width - len("  "), LEAST_WIDTH_OF_A_NAME)
        shared_start = shared_start_of(example.read for example, _ in commonest)
        for row, (example, _) in zip(rows, commonest, strict=True):
            row.append(cut_short(example.read, room_for_a_name, shared_start))
        return table_lines(self.style, [*_HEADINGS, left("first in the read")], rows)

    def _row(self, example: _Example, reads: int) -> list[str]:
        site = example.site
        return [
            f"{reads:,}",
            rounded_text(Fraction(100 * reads, self._reads), ROUND_HALF_EVEN, digits=2) + "%",
            example.change,
            stretch_in(self._reference, site.start_a, site.end_a),
            short_count(site.count),
        ]
