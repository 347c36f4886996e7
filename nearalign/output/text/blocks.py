"""Alignments as blocks, with coordinates, a match line and a track underneath."""

import re

from nearalign.inputs.settings import Settings
from nearalign.output.text.style import TextStyle, cell_width, padded, visible
from nearalign.sequences.letters import LETTERS, encode
from nearalign.sequences.pair import Pair
from nearalign.sequences.route import Route

_TRACK_STYLES = ((r"\^+", "changed"), (r"\*+", "green"), (r"[5-9]+", "yellow"), (r"[0-4]+", "red"))
_TRACK_RUN = re.compile("|".join(f"({pattern})" for pattern, _ in _TRACK_STYLES))


class Blocks:
    """Draws the alignments of one pair."""

    def __init__(self, style: TextStyle, pair: Pair, settings: Settings) -> None:
        a, b = pair.a, pair.b
        self._style, self._settings = style, settings
        self._labels = visible(a.name), visible(b.name)
        # The heading says which sequence is a and which is b.
        if a.name == b.name or max(map(cell_width, self._labels)) > style.width // 4:
            self._labels = "a", "b"
        self._label_width = max(map(cell_width, self._labels))
        self._digits = len(str(max(len(a.letters), len(b.letters))))
        self._indent = " " * (self._label_width + self._digits + 2)
        room = style.width - len(self._indent) - self._digits - 1
        self._columns = room // 10 * 10 if room >= 30 else max(room, 1)

    @property
    def legend(self) -> str:
        similar = ", : scores above 0" if self._marks_similar else ""
        return f"| match{similar}, . mismatch"

    def lines(self, route: Route, track: str = "") -> list[str]:
        match_line = self._match_line(route)
        used = [route.before_a, route.before_b]
        lines: list[str] = []
        for start in range(0, len(match_line), self._columns):
            part = slice(start, start + self._columns)
            rows = []
            for side, row in enumerate((route.row_a[part], route.row_b[part])):
                letters = len(row) - row.count("-")
                first, last = (str(used[side] + 1), str(used[side] + letters)) if letters else ("", "")
                rows.append(f"{padded(self._labels[side], self._label_width)} {first:>{self._digits}} {row} {last}")
                used[side] += letters
            lines += [*[""] * bool(start), rows[0], self._indent + match_line[part], rows[1]]
            if track[part].strip():
                lines.append(self._indent + _TRACK_RUN.sub(self._colour_run, track[part]))
        return [line.rstrip() for line in lines]

    @property
    def _marks_similar(self) -> bool:
        return self._settings.scheme.matrix is not None and self._settings.scheme.kind == "similarity"

    def _match_line(self, route: Route) -> str:
        costs, marks_similar = self._settings.costs.pairs, self._marks_similar
        marks = []
        for code_a, code_b in zip(
            *(encode(row, self._settings.alphabet) for row in (route.row_a, route.row_b)), strict=True
        ):
            if max(code_a, code_b) >= len(LETTERS):
                marks.append(" ")
            elif code_a == code_b:
                marks.append("|")
            else:
                marks.append(":" if marks_similar and costs[code_a * len(LETTERS) + code_b] < 0 else ".")
        return "".join(marks)

    def _colour_run(self, run: re.Match[str]) -> str:
        return self._style.styled(run[0], _TRACK_STYLES[(run.lastindex or 1) - 1][1])
