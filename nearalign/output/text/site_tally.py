"""The text of `sites` for many reads against one reference: how many reads have each site."""

from collections import Counter
from decimal import ROUND_HALF_EVEN
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nearalign.core.numbers import rounded_text
from nearalign.inputs.prepare import Workload
from nearalign.output.text.phrases import plural, reference_fact, scheme_facts, short_cigar, short_count, stretch_text
from nearalign.output.text.report import Report
from nearalign.output.text.sites import change_text, members_text
from nearalign.output.text.style import Fact, TextStyle, as_bytes, visible
from nearalign.output.text.table import left, right, table_lines
from nearalign.results.sites import Site, SitesResult

_MOST_ROWS = 30
_LONGEST_CIGAR = 16
_HEADINGS = (
    right("reads"),
    right("share"),
    left("change"),
    left("in a"),
    right("ways"),
    left("cigar"),
    left("in the read"),
)

# Sites of different reads are the same if they have the same start and end in a, and the same shift.
_SiteKey: TypeAlias = tuple[int, int, int | None]


class _Example(NamedTuple):
    """The first read that had a site."""

    read: str
    site: Site


class SitesTally(Report[SitesResult]):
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
                self._examples[key] = _Example(result.pair.b.name, site)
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
        if self._settings.alphabet == "nucleotide":
            caveat += " `nearalign variants` counts every kind of change, and can write the tally as TSV or VCF."
        lines += style.remark(caveat)

        rows = [self._row(self._examples[key], count) for key, count in self._reads_by_site.most_common(_MOST_ROWS)]
        if rows:
            advice = "Use --format tsv for every site, or --b-id NAME to see one read's."
            if rarer := len(self._reads_by_site) - len(rows):
                advice = f"{plural(rarer, 'rarer site')} not shown. {advice}"
            lines += ["", *table_lines(style, _HEADINGS, rows)]
            lines += ["", *style.remark(advice)]
        return as_bytes(lines)

    def _row(self, example: _Example, reads: int) -> list[str]:
        site = example.site
        return [
            f"{reads:,}",
            rounded_text(Fraction(100 * reads, self._reads), ROUND_HALF_EVEN, digits=2) + "%",
            change_text(site.shift),
            stretch_text(site.start_a, site.end_a),
            short_count(site.count),
            short_cigar(site.cigar, _LONGEST_CIGAR),
            visible(example.read),
        ]
