"""This module draws the figure of `trust`: the probability of each column, over that of each letter."""

import math
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from nearalign.core.numbers import number_text
from nearalign.output.plots.style import BEST, LINE, new_figure, shortened
from nearalign.output.text.names import cut_short, shared_start_of
from nearalign.results.trust import TrustResult

_MOST_BINS_OF_COLUMNS = 1200
_MOST_BINS_OF_ROWS = 500
_MOST_NAMES = 40
_WIDTH_OF_A_NAME = 24
_INCHES_OF_A_ROW = 0.13
_INCHES_OF_THE_TRACK = 1.6


def draw_trust(result: TrustResult, title: str | None, threshold: Fraction) -> Figure:
    alignment = result.alignment
    if title is None:
        title = f"{shortened(alignment.label)}\n{len(alignment.rows):,} rows, judged by {result.settings.scheme.name}"
    map_inches = max(1.2, _INCHES_OF_A_ROW * min(len(alignment.rows), _MOST_NAMES))
    figure = new_figure(9, _INCHES_OF_THE_TRACK + map_inches + 1.3, title)
    track, letters = figure.subplots(2, sharex=True, height_ratios=(_INCHES_OF_THE_TRACK, map_inches))
    _draw_track(track, result, threshold)
    _draw_letters(figure, letters, result)
    letters.set(xlabel="column", xlim=(0.5, alignment.column_count + 0.5))
    letters.xaxis.set_major_locator(MaxNLocator(integer=True, steps=(1, 2, 5, 10)))
    return figure


def _draw_track(axes: Axes, result: TrustResult, threshold: Fraction) -> None:
    alignment = result.alignment
    starts = _starts_of_bins(alignment.column_count, _MOST_BINS_OF_COLUMNS)
    edges = np.append(starts, alignment.column_count) + 0.5
    lowest = np.fmin.reduceat(result.probabilities.of_columns, starts)
    is_doubtful = lowest < float(threshold)
    for is_drawn, colour, label in (
        (~is_doubtful, LINE, f"{number_text(threshold)} or more"),
        (is_doubtful, BEST, "less"),
    ):
        heights = np.nan_to_num(np.where(is_drawn, lowest, 0))
        axes.stairs(heights, edges, fill=True, color=colour, alpha=0.6, linewidth=0, label=label)
    occupancy = np.add.reduceat(alignment.has_letter.mean(axis=0), starts) / np.diff(edges)
    axes.stairs(occupancy, edges, baseline=None, color="0.2", linewidth=0.6, label="share of rows with a letter")
    bin_width = math.ceil(alignment.column_count / len(starts))
    label = "probability of\nthe column" if bin_width == 1 else f"lowest probability\nin {bin_width} columns"
    if bin_width > 1:  # a bar is then too thin to see
        axes.plot(edges[:-1][is_doubtful] + bin_width / 2, lowest[is_doubtful], ".", color=BEST, markersize=3)
    axes.set(ylim=(0, 1.05), ylabel=label)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, fontsize=8, borderaxespad=0)


def _draw_letters(figure: Figure, axes: Axes, result: TrustResult) -> None:
    """A gap is white."""
    probabilities = result.probabilities.of_letters
    row_count, column_count = probabilities.shape
    row_starts = _starts_of_bins(row_count, _MOST_BINS_OF_ROWS)
    column_starts = _starts_of_bins(column_count, _MOST_BINS_OF_COLUMNS)
    lowest = np.fmin.reduceat(np.fmin.reduceat(probabilities, column_starts, axis=1), row_starts, axis=0)
    extent = (0.5, column_count + 0.5, row_count + 0.5, 0.5)
    image = axes.imshow(lowest, cmap="viridis_r", vmin=0, vmax=1, aspect="auto", interpolation="none", extent=extent)
    figure.colorbar(image, ax=axes, label="probability of\nthe letter", aspect=12)

    if row_count > _MOST_NAMES:
        axes.set_ylabel("row")
        return
    names = [row.name for row in result.alignment.rows]
    shared_start = shared_start_of(names)
    labels = [cut_short(name, _WIDTH_OF_A_NAME, shared_start) for name in names]
    axes.set_yticks(range(1, row_count + 1), labels, fontsize=7, parse_math=False)


def _starts_of_bins(count: int, most_bins: int) -> NDArray[np.int64]:
    bins = min(count, most_bins)
    return np.arange(bins) * count // bins
