"""This module writes the text of `run` and `alternatives` for many pairs: a line for each alignment."""

from collections.abc import Iterator

from nearalign.core.numbers import number_text
from nearalign.core.pair import Pair
from nearalign.inputs.workload import Workload
from nearalign.output.text.evidence import EVIDENCE_HEADINGS, evidence_cells
from nearalign.output.text.pair_table import PairColumns, PairSizes, PairTable
from nearalign.output.text.phrases import members_text, short_cigar, short_count, stretch_in, stretch_text
from nearalign.output.text.style import Fact, TextStyle
from nearalign.output.text.table import left, right
from nearalign.results.alignments import Alignment, ListingPage, evidence_of
from nearalign.results.alternatives import AlternativePage
from nearalign.scoring.bands import Bands

_SHORTEST_CIGAR = 12
_LONGEST_CIGAR = 40
_USUAL_SCORE_OF_A_LETTER = -10  # at its widest
# The most useful come first. A global alignment is of the whole sequences, so there its place says little.
_OPTIONAL_IN_GLOBAL_MODE = ("E-value", "identity", "covers a/b", "cigar", "in a", "in b")
_OPTIONAL_IN_OTHER_MODES = ("in a", "E-value", "cigar", "identity", "covers a/b", "in b")


class AlignmentsTable(PairTable[ListingPage]):
    """Each line has a number of the kind that `count` explains. With a `number_title`, the lines are numbered too."""

    shows_rank_1 = False  # each line is about its own alignment
    advice = "Use --full to see the alignments, or --format tsv to list them for a script."

    def __init__(self, style: TextStyle, workload: Workload, *, number_title: str | None, count: Fact) -> None:
        self._number_title = number_title
        self._count_title = count.label
        sizes = PairSizes.of(workload)
        is_global = workload.settings.ends.mode == "global"
        lengths = (sizes.a.most_letters, sizes.b.most_letters)
        aligned_letters = max(lengths) if is_global else min(lengths)
        headings = [right(number_title)] if number_title else []
        headings += [
            right("score", len(str(_USUAL_SCORE_OF_A_LETTER * aligned_letters))),
            *EVIDENCE_HEADINGS,
            left("in a", _width_of_a_stretch(sizes.a.most_letters)),
            left("in b", _width_of_a_stretch(sizes.b.most_letters)),
            right(count.label),
            left("cigar", _SHORTEST_CIGAR),
        ]
        optional = _OPTIONAL_IN_GLOBAL_MODE if is_global else _OPTIONAL_IN_OTHER_MODES
        super().__init__(style, workload, sizes, PairColumns(headings, optional, {"cigar": _LONGEST_CIGAR}, count))

    def alignment_line(self, pair: Pair, alignment: Alignment, count: str) -> str:
        cells = evidence_cells(evidence_of(alignment))
        cells["score"] = number_text(alignment.score)
        cells["in a"] = stretch_in(pair.a, alignment.start_a, alignment.end_a)
        cells["in b"] = stretch_in(pair.b, alignment.start_b, alignment.end_b)
        cells[self._count_title] = count
        if self._number_title:
            cells[self._number_title] = short_count(alignment.rank)
        if "cigar" in self.widths:
            cells["cigar"] = short_cigar(alignment.cigar, self.widths["cigar"])
        line = self.line(pair, cells)
        overflow = self.overflow(line)
        if not overflow:
            return line
        if "cigar" in self.widths:
            room = len(cells["cigar"]) - overflow
            cells["cigar"] = short_cigar(alignment.cigar, max(room, len("...")))
        return self.squeezed_line(pair, cells)


class ListingTable(AlignmentsTable):
    def __init__(self, style: TextStyle, workload: Workload, counted: Bands, *, shows_ranks: bool) -> None:
        count = Fact("count", f"the number of {members_text(counted)} that the pair has")
        super().__init__(style, workload, number_title="rank" if shows_ranks else None, count=count)

    def lines(self, result: ListingPage) -> Iterator[str]:
        count = short_count(result.rows[0].count)
        for alignment in result.alignments:
            yield self.alignment_line(result.pair, alignment, count)


class AlternativesTable(AlignmentsTable):
    def __init__(self, style: TextStyle, workload: Workload) -> None:
        count = Fact("new", "the pairs of letters that no earlier alternative has")
        super().__init__(style, workload, number_title="no.", count=count)

    def lines(self, result: ListingPage) -> Iterator[str]:
        assert isinstance(result, AlternativePage)
        for alignment in result.alignments:
            yield self.alignment_line(result.pair, alignment, str(result.new_pairs))


def _width_of_a_stretch(letters: int) -> int:
    return len(stretch_text(letters, letters))
