"""This module draws the doubtful stretches of a multiple alignment as blocks.

columns 12..19
mouse  KLVEG--SAAGTKLV  0.91
frog   KLIEDPNGS-ASRLV  0.42
       ****63.2 1479***
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from nearalign.core.multiple_alignment import as_text
from nearalign.core.numbers import number_text
from nearalign.core.pair import Stretch
from nearalign.output.text.blocks import TRUSTED, coloured_track, tenths, track_legend
from nearalign.output.text.names import LEAST_WIDTH_OF_A_NAME, cut_short, shared_start_of
from nearalign.output.text.phrases import plural, positions_text
from nearalign.output.text.style import TextStyle, cell_width, padded, visible
from nearalign.results.trust import TrustResult

_MOST_STRETCHES = 3
_MOST_ROWS = 8
_BEST_ROWS_SHOWN = 3  # among those, to compare the worst with
_FLANK = 5
_LONGEST_BREAK = 3  # columns inside a stretch that are not doubtful
_NARROWEST_BLOCK = 10
_DOUBTFUL_LETTER = 0.5
_BETWEEN = "  "


def probability_text(probability: float | None) -> str:
    """It is rounded down, as a track's digit is."""
    if probability is None or np.isnan(probability):
        return ""
    return f"{min(int(round(100 * probability, 6)), 99) / 100:.2f}"


class DoubtfulStretches:
    """Unless it `shows_all`, it draws only the worst stretches, the worst part of each, and a few of the rows."""

    def __init__(self, style: TextStyle, result: TrustResult, min_probability: Fraction, shows_all: bool) -> None:
        self._style = style
        self._result = result
        self._min_probability = min_probability
        self._shows_all = shows_all
        self._is_doubtful = result.is_doubtful(min_probability)
        names = [row.name for row in result.alignment.rows]
        widest_name = max(cell_width(visible(name)) for name in names)
        self._name_width = min(widest_name, max(LEAST_WIDTH_OF_A_NAME, style.width // 4))
        self._shared_start = shared_start_of(names)
        self._block_width = max(_NARROWEST_BLOCK, style.width - self._name_width - 2 * len(_BETWEEN) - len("0.00"))

    def lines(self) -> Iterator[str]:
        stretches = self._stretches()
        if not stretches:
            return
        shown = stretches
        if not self._shows_all:
            shown = sorted(sorted(stretches, key=self._wrong_pairs_in, reverse=True)[:_MOST_STRETCHES])
        heading = plural(len(stretches), "doubtful stretch", "doubtful stretches")
        if len(shown) < len(stretches):
            heading += f"; these {len(shown)} have the most wrong pairs, and --full shows all"
        yield from self._style.wrapped(heading + ":")
        legend = track_legend(f"a probability of {number_text(self._min_probability)} or more", "probability")
        yield from self._style.remark(f"{legend} Beside each row is the probability of its letters there.")
        yield ""
        for stretch in shown:
            yield from self._stretch_lines(stretch)

    def _stretches(self) -> list[Stretch]:
        stretches: list[Stretch] = []
        for column in (np.flatnonzero(self._is_doubtful) + 1).tolist():
            if stretches and column - stretches[-1].end - 1 <= _LONGEST_BREAK:
                stretches[-1] = stretches[-1]._replace(end=column)
            else:
                stretches.append(Stretch(column, column))
        return stretches

    def _wrong_pairs_in(self, stretch: Stretch) -> float:
        return float(self._result.probabilities.wrong_pairs[_as_slice(stretch)].sum())

    def _stretch_lines(self, stretch: Stretch) -> Iterator[str]:
        column_count = self._result.alignment.column_count
        flanked = Stretch(max(1, stretch.start - _FLANK), min(column_count, stretch.end + _FLANK))
        if self._shows_all:
            starts = range(flanked.start, flanked.end + 1, self._block_width)
            blocks = [Stretch(start, min(start + self._block_width - 1, flanked.end)) for start in starts]
        else:
            blocks = [self._worst_part_of(flanked)]
        noun = "column" if stretch.length == 1 else "columns"
        yield from self._style.title(f"{noun} {positions_text(*stretch)}")
        for block in blocks:
            yield from self._block_lines(block)
            yield ""

    def _worst_part_of(self, stretch: Stretch) -> Stretch:
        width = min(self._block_width, stretch.length)
        wrong_pairs = self._result.probabilities.wrong_pairs[_as_slice(stretch)]
        start = stretch.start + int(np.convolve(wrong_pairs, np.ones(width), "valid").argmax())
        return Stretch(start, start + width - 1)

    def _block_lines(self, block: Stretch) -> Iterator[str]:
        columns = _as_slice(block)
        of_rows = self._result.probabilities.of_rows_in(columns)
        rows = np.flatnonzero(self._result.alignment.has_letter[:, columns].any(axis=1)).tolist()
        row_count = len(rows)
        if not self._shows_all and row_count > _MOST_ROWS:
            worst_first = sorted(np.flatnonzero(~np.isnan(of_rows)).tolist(), key=lambda row: of_rows[row])
            rows = sorted({*worst_first[: _MOST_ROWS - _BEST_ROWS_SHOWN], *worst_first[-_BEST_ROWS_SHOWN:]})

        indent = " " * self._name_width + _BETWEEN
        yield indent + self._style.styled(_ruler(block), "dim")
        for row in rows:
            name = cut_short(self._result.alignment.rows[row].name, self._name_width, self._shared_start)
            cells = [padded(name, self._name_width), self._letters(row, columns), probability_text(of_rows[row])]
            yield _BETWEEN.join(cells).rstrip()
        yield indent + coloured_track(self._style, self._track(columns).rstrip())
        if len(rows) < row_count:
            yield from self._style.remark(f"These are the worst and the best of {row_count:,} rows.")

    def _letters(self, row: int, columns: slice) -> str:
        letters = as_text(self._result.alignment.characters[row, columns])
        is_doubtful = self._result.probabilities.of_letters[row, columns] < _DOUBTFUL_LETTER
        marked = zip(letters, is_doubtful, strict=True)
        return "".join([self._style.styled(letter, "red") if doubtful else letter for letter, doubtful in marked])

    def _track(self, columns: slice) -> str:
        marks = []
        probabilities = self._result.probabilities.of_columns[columns]
        for probability, is_doubtful in zip(probabilities, self._is_doubtful[columns], strict=True):
            if np.isnan(probability):
                marks.append(" ")
            else:
                marks.append(tenths(probability) if is_doubtful else TRUSTED)
        return "".join(marks)


def _ruler(block: Stretch) -> str:
    """Give the first column's number, and the last's if there is room."""
    first = str(block.start)
    last = str(block.end)
    spaces = block.length - len(first) - len(last)
    return first + " " * spaces + last if spaces > 0 else first


def _as_slice(stretch: Stretch) -> slice:
    return slice(stretch.start - 1, stretch.end)
