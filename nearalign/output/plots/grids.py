"""This module draws results on a grid: curves against one penalty, and heat maps for two."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from operator import attrgetter
from typing import TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from nearalign.core.numbers import number_text
from nearalign.core.values import Range
from nearalign.output.plots import check_axes
from nearalign.output.plots.style import (
    AXIS_LABELS,
    BEST,
    KNOWN,
    KNOWN_IS_OPTIMAL,
    LINE,
    new_figure,
    shade_known,
    show_powers_of_ten,
    use_log_scale,
)
from nearalign.results.summary import Summary
from nearalign.results.sweeps import PENALTIES, Penalties, SweepPoint
from nearalign.scoring.bands import width_label

# Both have every penalty as an attribute.
_Point: TypeAlias = Penalties | SweepPoint

_MOST_CURVES = 10
_MOST_MARKED_POINTS = 50
_MOST_TICKS = 12
_RECOVERED = "share of known pairs recovered"


def draw_grid(points: list[SweepPoint], title: str | None) -> Figure:
    varied = _varied(points)
    has_two_maps = len(varied) == 2 and points[0].known_score is not None
    figure = new_figure(9.6 if has_two_maps else 6.8, 4.4, title)
    if len(varied) == 1:
        _draw_curves(figure, points, varied[0])
    elif has_two_maps:
        count_axes, excess_axes = figure.subplots(1, 2)
        _draw_count_map(figure, count_axes, points, _HeatMap(points, varied))
        _draw_excess_map(figure, excess_axes, count_axes, points, _HeatMap(points, varied))
    else:
        _draw_count_map(figure, figure.subplots(), points, _HeatMap(points, varied))
    return figure


def draw_summary(summary: Summary, title: str | None) -> Figure:
    points = [row.penalties for row in summary.rows]
    shares = [float(row.recovered or 0) for row in summary.rows]
    best = summary.best
    best_share = float(best.recovered or 0)
    varied = _varied(points)
    figure = new_figure(6.8, 4.4, title)
    axes = figure.subplots()

    best_place: tuple[float, float]
    if len(varied) == 2:
        heat_map = _HeatMap(points, varied)
        figure.colorbar(heat_map.draw(axes, shares, "viridis"), label=_RECOVERED)
        best_place = heat_map.cell_of(best.penalties)
    else:
        value_of = attrgetter(varied[0])
        share_by_value = {float(value_of(point)): share for point, share in zip(points, shares, strict=True)}
        xs = sorted(share_by_value)
        axes.plot(xs, [share_by_value[x] for x in xs], "o-", color=LINE, markersize=3)
        axes.set(xlabel=AXIS_LABELS[varied[0]], ylabel=_RECOVERED)
        best_place = (float(value_of(best.penalties)), best_share)
    axes.plot(*best_place, "*", color=BEST, markersize=13, markeredgecolor="white", label=f"best: {best_share:.3f}")
    figure.legend(loc="outside lower center")
    return figure


def _varied(points: Sequence[_Point]) -> list[str]:
    values = {name: {getattr(point, name) for point in points} for name in PENALTIES}
    varied = {name: its_values for name, its_values in values.items() if len(its_values) > 1}
    check_axes(varied)
    return list(varied) or ["gap_extend"]


def _draw_curves(figure: Figure, points: list[SweepPoint], penalty: str) -> None:
    """Draw a curve for each band, or for some that are evenly spread if there are many."""
    axes = figure.subplots()
    value_of = attrgetter(penalty)
    points = sorted(points, key=value_of)
    xs = [float(value_of(point)) for point in points]
    last_band = len(points[0].bands) - 1
    bands = {round(step * last_band / (_MOST_CURVES - 1)) for step in range(_MOST_CURVES)}
    for band in sorted(bands, reverse=True):
        axes.plot(
            xs,
            [math.log10(point.counts[band]) for point in points],
            marker="o" if len(points) <= _MOST_MARKED_POINTS else "",
            markersize=3,
            color=matplotlib.colormaps["viridis"](0.88 * band / max(last_band, 1)),
            label=f"within {_band_label(points[0], band)}",
        )
    axes.set(xlabel=AXIS_LABELS[penalty], ylabel="alignments")
    use_log_scale(axes, max(math.log10(point.counts[-1]) for point in points))

    where_known_is_optimal = []
    for is_optimal, run in itertools.groupby(points, lambda point: point.known_score == point.optimum):
        if is_optimal:
            values = list(map(value_of, run))
            where_known_is_optimal.append(Range(values[0], values[-1]))
    shade_known(axes, where_known_is_optimal)
    figure.legend(loc="outside right center")


class _HeatMap:
    """It has a cell for each point. The first of the two penalties goes across."""

    def __init__(self, points: Sequence[_Point], varied: list[str]) -> None:
        self._points = points
        self._across, self._up = varied
        self._columns = _numbered_values(points, self._across)
        self._rows = _numbered_values(points, self._up)

    def cell_of(self, point: _Point) -> tuple[int, int]:
        """Its x and y."""
        return self._columns[getattr(point, self._across)], self._rows[getattr(point, self._up)]

    def draw(self, axes: Axes, values: list[float], colours: str) -> AxesImage:
        grid = np.full((len(self._rows), len(self._columns)), np.nan)
        for point, value in zip(self._points, values, strict=True):
            column, row = self.cell_of(point)
            grid[row, column] = value
        _label_axis(axes.xaxis, self._across, list(self._columns))
        _label_axis(axes.yaxis, self._up, list(self._rows))
        return axes.imshow(grid, origin="lower", aspect="auto", interpolation="none", cmap=colours)


def _numbered_values(points: Sequence[_Point], penalty: str) -> dict[Fraction, int]:
    values = sorted({getattr(point, penalty) for point in points})
    return {value: index for index, value in enumerate(values)}


def _label_axis(axis: Axis, penalty: str, values: list[Fraction]) -> None:
    ticks = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    axis.set_ticks(ticks, [number_text(values[tick]) for tick in ticks])
    axis.set_label_text(AXIS_LABELS[penalty])


def _draw_count_map(figure: Figure, axes: Axes, points: list[SweepPoint], heat_map: _HeatMap) -> None:
    powers = [math.log10(point.counts[-1]) for point in points]
    image = heat_map.draw(axes, powers, "Purples")
    colour_bar = figure.colorbar(image, label=f"alignments within {_band_label(points[0], -1)}")
    image.set_clim(0, max(1, math.ceil(max(powers))))
    show_powers_of_ten(colour_bar.ax.yaxis, max(powers))


def _draw_excess_map(
    figure: Figure, axes: Axes, count_axes: Axes, points: list[SweepPoint], heat_map: _HeatMap
) -> None:
    """Both maps have an outline around the cells in which the known alignment is optimal.

    If that is nowhere, its best point gets a star.
    """
    excesses = [float(abs((point.known_score or 0) - point.optimum)) for point in points]
    figure.colorbar(heat_map.draw(axes, excesses, "Oranges"), label="excess of the known alignment")
    optimal_cells = {heat_map.cell_of(point) for point in points if point.known_score == point.optimum}
    if optimal_cells:
        _outline(count_axes, optimal_cells)
        _outline(axes, optimal_cells)
        key = Line2D([], [], color=KNOWN, linewidth=2, label=KNOWN_IS_OPTIMAL)
    else:
        least_excess = min(excesses)
        x, y = heat_map.cell_of(points[excesses.index(least_excess)])
        (key,) = axes.plot(x, y, "*", color=KNOWN, markersize=12)
        key.set_label(f"known alignment comes closest, by {least_excess:.4g}")
    figure.legend(handles=[key], loc="outside lower center")


def _outline(axes: Axes, cells: set[tuple[int, int]]) -> None:
    """Draw each side of a cell that has no neighbour among them."""
    for x, y in sorted(cells):
        for step_x, step_y in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            if (x + step_x, y + step_y) in cells:
                continue
            # The side lies half a step away, and reaches half a cell to either hand.
            xs = [x + (step_x - step_y) / 2, x + (step_x + step_y) / 2]
            ys = [y + (step_y - step_x) / 2, y + (step_y + step_x) / 2]
            axes.plot(xs, ys, color=KNOWN, linewidth=2, clip_on=False, zorder=3)


def _band_label(point: SweepPoint, band: int) -> str:
    return width_label(point.relative, point.bands[band])
