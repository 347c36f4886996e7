"""This module writes alignments as blocks of rows, with positions, a line of marks between the rows, and a track
underneath.

beta   1 TTTGCGTCCTTTGGG 15
         |||.|...|||.|.
alpha  1 TTTCCCCACTTCGA- 14
         **********98637
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.genetic_code import STOP
from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.output.text.folds import Dull, Fold, find_folds
from nearalign.output.text.gene_features import feature_sentences, new_feature_sentences
from nearalign.output.text.marks import INTRON, MATCH, Marker, Marks
from nearalign.output.text.phrases import number_in
from nearalign.output.text.style import TextStyle, cell_width, padded, visible
from nearalign.settings import Settings

# On a track.
DIFFERS = "^"
TRUSTED = "*"

# Each group is named for the style of its characters.
_TRACK_RUN = re.compile(r"(?P<changed>\^+)|(?P<green>\*+)|(?P<yellow>[5-9]+)|(?P<red>[0-4]+)")

_FLANK = 5
_FLANK_WITH_CODONS = 12


def width_of_a_flank(pair: Pair) -> int:
    """Return the most columns to draw on each side of a site."""
    return _FLANK_WITH_CODONS if pair.frame else _FLANK


def tenths(share: float | Fraction) -> str:
    """Return a column's digit on a track."""
    return str(min(int(10 * share), 9))


def track_legend(trusted: str, measure: str) -> str:
    return f"Under each column, {TRUSTED} means {trusted}. A digit gives the {measure} in tenths: 7 is 0.7 to 0.8."


def coloured_track(style: TextStyle, track: str) -> str:
    def coloured(run: re.Match[str]) -> str:
        assert run.lastgroup is not None
        return style.styled(run[0], run.lastgroup)

    return _TRACK_RUN.sub(coloured, track)


class _Marked(NamedTuple):
    """It holds an alignment, its marks, and its track, which may be empty."""

    alignment: BareAlignment
    marks: Marks
    track: str

    def part(self, start: int, end: int | None = None) -> "_Marked":
        end = len(self.marks.between) if end is None else end
        return _Marked(self.alignment.part(start, end), self.marks.part(slice(start, end)), self.track[start:end])


class Blocks:
    """It draws the alignments of one pair. If it `folds`, long dull stretches are left out."""

    def __init__(self, style: TextStyle, pair: Pair, settings: Settings, folds: bool) -> None:
        self._style = style
        self.pair = pair
        self.ends = settings.ends
        self._folds = folds
        self._marker = Marker(pair, settings)
        self.genes = self._marker.genes
        self.legend = self._marker.legend

        self._label_a = visible(pair.a.name)
        self._label_b = visible(pair.b.name)
        self._label_width = max(cell_width(self._label_a), cell_width(self._label_b))
        if pair.a.name == pair.b.name or self._label_width > style.width // 4:
            # The heading says which sequence is a and which is b.
            self._label_a = "a"
            self._label_b = "b"
            self._label_width = 1

        self._digits = max(_width_of_a_number_in(pair.a), _width_of_a_number_in(pair.b))
        self._indent = " " * (self._label_width + self._digits + 2)
        room = style.width - len(self._indent) - self._digits - 1
        step = 15 if pair.frame else 10  # so that a block holds whole codons
        self._block_columns = room // step * step if room >= 30 else max(room, 1)

    def features(self, alignment: BareAlignment, other: BareAlignment | None = None, other_name: str = "") -> list[str]:
        """Name its introns, frameshifts and stops, or those that another alignment lacks, if the scheme knows such."""
        if self.genes is None:
            return []
        reading = self.genes.read(alignment)
        if other is None:
            sentences = feature_sentences(reading, names_all=not self._folds)
        else:
            sentences = new_feature_sentences(reading, self.genes.read(other), other_name, names_all=not self._folds)
        return [line for sentence in sentences for line in self._style.wrapped(sentence)]

    def lines(self, alignment: BareAlignment, track: str = "") -> list[str]:
        marked = _Marked(alignment, self._marker.marks(alignment), track)
        return self._folded(marked, _dull_reasons(marked))

    def differences(self, alignment: BareAlignment, is_shared: list[bool], other_name: str) -> list[str]:
        """Return the alignment where it departs from another.

        `is_shared` says, by column, whether the other has it too.
        """
        marked = _Marked(alignment, self._marker.marks(alignment), track="")
        own_reasons = _dull_reasons(marked)
        reasons = [Dull.SHARED if shared else own for shared, own in zip(is_shared, own_reasons, strict=True)]
        # Where nothing is shared, a track would say nothing.
        if any(is_shared):
            marked = marked._replace(track="".join([" " if shared else DIFFERS for shared in is_shared]))
        return self._folded(marked, reasons, other_name)

    def _folded(self, marked: _Marked, reasons: list[Dull | None], other_name: str = "") -> list[str]:
        lines: list[str] = []
        rest = marked
        rest_start = 0
        for fold in find_folds(reasons) if self._folds else ():
            lines += self._blocks(rest.part(0, fold.start - rest_start))
            lines += self._style.remark(self._fold_text(fold, other_name))
            rest = rest.part(fold.end - rest_start)
            rest_start = fold.end
        lines += self._blocks(rest)
        return lines

    def _fold_text(self, fold: Fold, other_name: str) -> str:
        nouns = {
            Dull.DELETION: f"letters of {self._label_a} against a gap",
            Dull.INSERTION: f"letters of {self._label_b} against a gap",
            Dull.INTRON: "letters of an intron",
            Dull.MATCH: "matches",
            Dull.SHARED: f"columns as in {other_name}",
        }
        return f"... {fold.end - fold.start:,} {nouns[fold.reason]}, not shown ..."

    def _blocks(self, marked: _Marked) -> Iterator[str]:
        def in_a(position: int) -> str:
            return number_in(self.pair.a, self.pair.position_in_a(position))

        def in_b(position: int) -> str:
            return number_in(self.pair.b, self.pair.position_in_b(position))

        protein_side = self.pair.protein_side
        whole = marked.alignment
        block = whole.part(0, 0)
        for start in range(0, len(whole.row_a), self._block_columns):
            columns = slice(start, start + self._block_columns)
            block = BareAlignment(whole.row_a[columns], whole.row_b[columns], block.end_a, block.end_b)
            if start > 0:
                yield ""
            marks = marked.marks.part(columns)
            row_a, translation_a = (marks.residues_a, "") if protein_side == "a" else (block.row_a, marks.residues_a)
            row_b, translation_b = (marks.residues_b, "") if protein_side == "b" else (block.row_b, marks.residues_b)
            yield from self._translation(translation_a)
            yield self._row(self._label_a, row_a, in_a(block.start_a), in_a(block.end_a))
            yield (self._indent + marks.between).rstrip()
            yield self._row(self._label_b, row_b, in_b(block.start_b), in_b(block.end_b))
            yield from self._translation(translation_b)
            if track := marked.track[columns].rstrip():
                yield self._indent + coloured_track(self._style, track)

    def _translation(self, residues: str) -> Iterator[str]:
        if residues.strip():
            yield self._indent + residues.rstrip().replace(STOP, self._style.styled(STOP, "red"))

    def _row(self, label: str, row: str, first: str, last: str) -> str:
        """A row of nothing but gaps has no positions."""
        if not row.strip("-"):
            return f"{padded(label, len(self._indent))}{row}"
        return f"{padded(label, self._label_width)} {first:>{self._digits}} {row} {last}"


def _width_of_a_number_in(record: Record) -> int:
    return max(map(len, record.numbers or [str(len(record.letters))]))


def _dull_reasons(marked: _Marked) -> list[Dull | None]:
    """A match is dull only where the track, if there is one, trusts it."""
    track = marked.track or TRUSTED * len(marked.marks.between)
    columns = zip(marked.alignment.row_a, marked.alignment.row_b, marked.marks.between, track, strict=True)
    reasons: list[Dull | None] = []
    for letter_a, letter_b, mark, on_track in columns:
        if mark == INTRON:
            reasons.append(Dull.INTRON)
        elif letter_b == "-":
            reasons.append(Dull.DELETION)
        elif letter_a == "-":
            reasons.append(Dull.INSERTION)
        elif mark == MATCH and on_track == TRUSTED:
            reasons.append(Dull.MATCH)
        else:
            reasons.append(None)
    return reasons
