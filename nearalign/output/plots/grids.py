"""Counts against one penalty, a heat map for two, and the exact optimum with its breakpoints."""

import itertools
import math
from fractions import Fraction

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nearalign.basics.exact import fraction_text, number_text
from nearalign.errors import InputError
from nearalign.output.plots.style import BEST, KNOWN, KNOWN_IS_OPTIMAL, LINE, new_figure, show_powers_of_ten
from nearalign.results.sweeps import PENALTIES, Interval, SweepPoint

_AXIS_LABELS = {"gap_open": "gap open", "gap_extend": "gap extend", "mismatch": "mismatch"}
_MOST_CURVES = 10
_MOST_MARKED_POINTS = 50
_MOST_MARKED_CELLS = 1000
_MOST_TICKS = 12
# Breakpoints closer than this share of the axis cannot both be labelled.
_LABEL_SPACING = 0.025


def draw_grid(points: list[SweepPoint], title: str | None) -> Figure:
    varied = [name for name in PENALTIES if len({getattr(point, name) for point in points}) > 1]
    if len(varied) > 2:
        raise InputError("a plot shows one or two penalties, and three vary; give one of them a single value")
    figure = new_figure(6.8, 4.4, title)
    if len(varied) == 2:
        _heat_map(figure, points, *varied)
    else:
        _curves(figure, points, varied[0] if varied else "gap_extend")
    return figure


def draw_intervals(intervals: list[Interval], title: str | None) -> Figure:
    figure = new_figure(6.8, 4.8, title)
    optimum, counts = figure.subplots(2, sharex=True, height_ratios=(3, 1.2))
    edges = [intervals[0].low, *(interval.high for interval in intervals)]
    lines = [intervals[0], *intervals]
    xs = [float(edge) for edge in edges]
    ys = [float(line.intercept + line.slope * edge) for line, edge in zip(lines, edges, strict=True)]
    optimum.plot(xs, ys, color=LINE, label="optimum")
    if len(edges) > 2:
        optimum.plot(xs[1:-1], ys[1:-1], "o", color=BEST, markersize=4, label="breakpoint")
    optimum.set(ylabel="optimal score", xlim=(xs[0], xs[-1]))
    _label_breakpoints(optimum, edges)

    powers = [math.log10(interval.count) for interval in intervals]
    counts.stairs(powers, xs, baseline=None, color=LINE, linewidth=1.5)
    counts.set(xlabel=_AXIS_LABELS[intervals[0].parameter], ylabel="optimal\nalignments")
    _use_log_scale(counts, max(powers))
    for axes in (optimum, counts):
        for x in xs[1:-1]:
            axes.axvline(x, color="0.8", linewidth=0.6, zorder=0)
        _shade_known(axes, [(interval.low, interval.high) for interval in intervals if interval.known_optimal])
    figure.legend(*optimum.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _label_breakpoints(axes: Axes, edges: list[Fraction]) -> None:
    labelled: list[Fraction] = []
    for edge in edges[1:-1]:
        if not labelled or edge - labelled[-1] >= _LABEL_SPACING * (edges[-1] - edges[0]):
            labelled.append(edge)
    if labelled:
        top = axes.secondary_xaxis("top")
        top.set_xticks([float(edge) for edge in labelled], [fraction_text(edge) for edge in labelled])
        top.tick_params(labelrotation=90 if len(labelled) > 3 else 0, labelsize=8)


def _curves(figure: Figure, points: list[SweepPoint], name: str) -> None:
    axes = figure.subplots()
    points = sorted(points, key=lambda point: getattr(point, name))
    values = [getattr(point, name) for point in points]
    last = len(points[0].bands) - 1
    bands = sorted({round(step * last / (_MOST_CURVES - 1)) for step in range(_MOST_CURVES)}, reverse=True)
    for band in bands:
        axes.plot(
            [float(value) for value in values],
            [math.log10(point.counts[band]) for point in points],
            marker="o" if len(points) <= _MOST_MARKED_POINTS else "",
            markersize=3,
            color=matplotlib.colormaps["viridis"](0.88 * band / max(last, 1)),
            label=f"within {_band_label(points[0], band)}",
        )
    axes.set(xlabel=_AXIS_LABELS[name], ylabel="alignments")
    _use_log_scale(axes, max(math.log10(point.counts[-1]) for point in points))
    runs = itertools.groupby(points, lambda point: point.known_score == point.optimum)
    optimal = [[getattr(point, name) for point in run] for is_optimal, run in runs if is_optimal]
    _shade_known(axes, [(run[0], run[-1]) for run in optimal])
    figure.legend(loc="outside right center")


def _heat_map(figure: Figure, points: list[SweepPoint], across: str, up: str) -> None:
    axes = figure.subplots()
    columns, rows = (
        {value: index for index, value in enumerate(sorted({getattr(point, name) for point in points}))}
        for name in (across, up)
    )
    powers = np.full((len(rows), len(columns)), np.nan)
    optimal = set()
    for point in points:
        column, row = columns[getattr(point, across)], rows[getattr(point, up)]
        powers[row, column] = math.log10(point.counts[-1])
        if point.known_score == point.optimum:
            optimal.add((column, row))
    highest = float(np.nanmax(powers))
    image = axes.imshow(
        powers,
        origin="lower",
        aspect="auto",
        interpolation="none",
        cmap="Purples",
        vmin=0,
        vmax=max(1, math.ceil(highest)),
    )
    bar = figure.colorbar(image, label=f"alignments within {_band_label(points[0], -1)}")
    show_powers_of_ten(bar.ax.yaxis, highest)
    for axis, name, values in ((axes.xaxis, across, list(columns)), (axes.yaxis, up, list(rows))):
        ticks = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
        axis.set_ticks(ticks, [number_text(values[tick]) for tick in ticks])
        axis.set_label_text(_AXIS_LABELS[name])
    if optimal:
        _outline(axes, optimal)
        if len(points) <= _MOST_MARKED_CELLS:
            axes.plot(*zip(*optimal, strict=True), ".", color=KNOWN, markersize=4)
        key = Line2D([], [], color=KNOWN, marker=".", linewidth=2, label=KNOWN_IS_OPTIMAL)
        figure.legend(handles=[key], loc="outside lower center")


def _outline(axes: Axes, cells: set[tuple[int, int]]) -> None:
    for (x, y), (step_x, step_y) in itertools.product(sorted(cells), ((1, 0), (-1, 0), (0, 1), (0, -1))):
        if (x + step_x, y + step_y) not in cells:
            xs = [x + (step_x + side * step_y) / 2 for side in (-1, 1)]
            ys = [y + (step_y + side * step_x) / 2 for side in (-1, 1)]
            axes.plot(xs, ys, color=KNOWN, linewidth=2, clip_on=False, zorder=3)


def _shade_known(axes: Axes, spans: list[tuple[Fraction, Fraction]]) -> None:
    for index, (low, high) in enumerate(spans):
        # An edge keeps a span of one point in sight.
        edge, label = 4 if low == high else 0, None if index else KNOWN_IS_OPTIMAL
        axes.axvspan(float(low), float(high), color=KNOWN, alpha=0.18, linewidth=edge, label=label)


def _use_log_scale(axes: Axes, highest: float) -> None:
    top = show_powers_of_ten(axes.yaxis, highest)
    axes.set_ylim(-0.04 * top, 1.04 * top)


def _band_label(point: SweepPoint, band: int) -> str:
    return number_text(point.bands[band]) + "%" * point.relative
