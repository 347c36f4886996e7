"""This module writes the text of `count` and `locate`."""

import textwrap

from nearalign.core.feedback import note
from nearalign.core.numbers import integer_text, number_text
from nearalign.inputs.workload import Workload
from nearalign.output.text.evidence import DIVISOR_TEXTS, EVIDENCE_HEADINGS, evidence_cells, identity_range_text
from nearalign.output.text.heading import effect_sentence, pair_heading
from nearalign.output.text.pair_table import PairColumns, PairSizes, PairTable
from nearalign.output.text.phrases import counts_fact, counts_text, excess_text, in_a_series
from nearalign.output.text.report import Report
from nearalign.output.text.style import Fact, TextStyle
from nearalign.output.text.table import left, right
from nearalign.results.counts import BandCount, BandWithIdentities, LocatedRow
from nearalign.results.pair import PairResult
from nearalign.scoring.identity import IdentityRange

_USUAL_WIDTH_OF_A_COUNT = 4


class CountsLine(Report[PairResult[BandCount | BandWithIdentities]]):
    """It writes the counts of one pair. Scripts read it, so it never changes."""

    shows_rank_1 = False

    def __init__(self, style: TextStyle, *, notes_identities_of_ties: bool) -> None:
        super().__init__(style)
        self.shows_identities = notes_identities_of_ties

    def lines(self, result: PairResult[BandCount | BandWithIdentities]) -> list[str]:
        bands = result.settings.bands
        if result.effect:
            note(effect_sentence(result.effect))
        ranges = [
            f"{identity_range_text(IdentityRange(row.min_identity, row.max_identity))} within {bands.label(row.band)}"
            for row in result.rows
            if isinstance(row, BandWithIdentities)
        ]
        if not ranges and result.identities and result.identities.varies:
            ranges = [f"{identity_range_text(result.identities)} among the optimal alignments"]
        if ranges:
            note(f"the identity{DIVISOR_TEXTS[result.settings.identity_over]} is {in_a_series(ranges)}")
        return [counts_text(result.rows)]


class CountsTable(PairTable[PairResult[BandCount]]):
    shows_identities = True

    def __init__(self, style: TextStyle, workload: Workload) -> None:
        bands = workload.settings.bands
        counts = left("counts", _USUAL_WIDTH_OF_A_COUNT * len(bands.values))
        columns = PairColumns(
            headings=[right("optimum"), right("identity", len("29.4-32.3%")), *EVIDENCE_HEADINGS[1:], counts],
            optional=["E-value", "identity", "covers a/b"],
            full_widths={},
            legend=counts_fact(bands),
        )
        super().__init__(style, workload, PairSizes.of(workload), columns)

    def lines(self, result: PairResult[BandCount]) -> list[str]:
        cells = evidence_cells(result.evidence)
        if result.identities and result.identities.varies:
            cells["identity"] = identity_range_text(result.identities, between="-")
        cells["optimum"] = number_text(result.optimum)
        cells["counts"] = counts_text(result.rows)
        line = self.line(result.pair, cells)
        if not self.overflow(line):
            return [line]
        # Counts are never cut short, so long ones go below their row.
        row = self.squeezed_line(result.pair, {**cells, "counts": ""})
        return [row, *self._on_lines_of_their_own(cells["counts"])]

    def _on_lines_of_their_own(self, counts: str) -> list[str]:
        """Lines break only after a slash, so a count that is wider than the terminal stays in one piece."""
        width = self.style.width
        lines = textwrap.wrap(counts.replace("/", "/ "), width, break_long_words=False)
        return [line.replace(" ", "").rjust(width) for line in lines]


class LocationReport(Report[PairResult[LocatedRow]]):
    def lines(self, result: PairResult[LocatedRow]) -> list[str]:
        bands = result.settings.bands
        location = result.rows[0].location
        facts = [
            Fact("score", number_text(location.score)),
            Fact("excess", f"{excess_text(location.excess, location.pct)}, which is its distance from the optimum"),
        ]
        if location.band is None or location.better is None or location.tied is None:
            advice = f"use --within {number_text(location.excess)} to count them"
            facts.append(Fact("better", f"not counted, since it is not within {bands.widest_label}; {advice}"))
        else:
            facts.append(Fact("within", bands.label(location.band)))
            facts.append(Fact("better", integer_text(location.better) if location.better else "0, so it is optimal"))
            facts.append(Fact("tied", f"{integer_text(location.tied)}, itself included"))
        return [*pair_heading(self.style, result), "", "the known alignment:", *self.style.facts(facts)]
