"""This module draws the figure of a support or a confidence: two maps of the pairs of letters, over a track along a.

For a short pair, the maps are a dot plot, and the same with the diagonal laid flat. A long pair's dot plot would be a
bare diagonal. So there they are the flat diagonal, and the same with the alignment itself laid flat.
"""

import math
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from nearalign.core.feedback import flag
from nearalign.core.genetic_code import CODON
from nearalign.core.numbers import number_text
from nearalign.core.pair import Pair, Stretch
from nearalign.errors import InputError
from nearalign.output.plots.maps import (
    FAINTEST_FRAMED,
    MOST_BINS,
    NAME_OF_THE_BEST,
    Baseline,
    Cells,
    Judged,
    draw_map,
    is_long,
)
from nearalign.output.plots.style import LINE, new_figure, shortened
from nearalign.results.confidence import ConfidenceResult
from nearalign.results.support import SupportResult

_ROUND_STEPS = (1, 2, 5, 10)
_MOST_TICKS = 8


def draw_support(result: SupportResult, title: str | None, threshold: Fraction, stretch: Stretch | None) -> Figure:
    assert result.cells is not None
    cells = Cells(
        positions_a=np.array(result.cells.positions_a, float),
        positions_b=np.array(result.cells.positions_b, float),
        values=np.array([cell.support for cell in result.cells.rows], float),
    )
    judged = Judged(
        pair=result.pair,
        best=result.best,
        alignment=result.alignment,
        subject="known alignment" if result.known else NAME_OF_THE_BEST,
        measure="support",
        values=np.array([column.support for column in result.rows], float),
        cells=cells,
    )
    subtitle = f"support within {result.settings.bands.widest_label} of the optimum"
    return _draw(judged, _title(judged, subtitle) if title is None else title, threshold, stretch)


def draw_confidence(
    result: ConfidenceResult, title: str | None, threshold: Fraction, stretch: Stretch | None
) -> Figure:
    cells = Cells(
        positions_a=result.likely_pairs["pos_a"].astype(float),
        positions_b=result.likely_pairs["pos_b"].astype(float),
        values=result.likely_pairs["probability"].astype(float),
    )
    judged = Judged(
        pair=result.pair,
        best=result.best,
        alignment=result.alignment,
        subject=result.subject.removeprefix("the "),
        measure="probability",
        values=np.array([column.probability for column in result.rows]),
        cells=cells,
    )
    subtitle = f"probability at a temperature of {result.temperature.value:.3g}"
    return _draw(judged, _title(judged, subtitle) if title is None else title, threshold, stretch)


def _title(judged: Judged, subtitle: str) -> str:
    return f"{shortened(judged.pair.a.name)} and {shortened(judged.pair.b.name)}\n{subtitle}"


def _draw(judged: Judged, title: str, threshold: Fraction, asked: Stretch | None) -> Figure:
    pair = judged.pair
    stretch = _stretch_to_draw(judged, asked)
    figure = new_figure(6.8, 8.2, title)
    heights = (2.6, 3, 1.7) if is_long(stretch) else (4.2, 2, 1.1)
    upper, lower, track = figure.subplots(3, sharex=True, height_ratios=heights)

    position_in_b = "position in b, reversed," if pair.is_reverse_strand else "position in b"
    position_in_a = "a" if pair.cut is None else "a, from the cut"
    diagonal_label = f"diagonal\n({position_in_b} less {position_in_a})"
    if pair.protein_side:
        diagonal_label = "diagonal, in bases"
    if is_long(stretch):
        image = draw_map(upper, judged, stretch, Baseline.DIAGONAL)
        draw_map(lower, judged, stretch, Baseline.ALIGNMENT)
        upper.set_ylabel(diagonal_label, parse_math=False)
        lower.set_ylabel(f"letters of b\naway from {judged.subject}")
        upper.legend(loc="best")
    else:
        image = draw_map(upper, judged, stretch, Baseline.NONE)
        draw_map(lower, judged, stretch, Baseline.DIAGONAL)
        upper.set_ylabel(f"position in {shortened(pair.b.name)}", parse_math=False)
        upper.yaxis.set_major_formatter(FuncFormatter(lambda y, _: str(pair.position_in_b(round(y)))))
        lower.set_ylabel(diagonal_label)
        upper.legend(loc="upper left")
    figure.colorbar(image, ax=[upper, lower], label=f"{judged.measure} of a letter pair", shrink=0.6, aspect=30)

    _draw_track(track, judged, stretch, threshold)
    circle = "" if pair.cut is None else f", a circle cut {pair.cut_text}"
    track.set_xlabel(f"position in {shortened(pair.a.name)}{circle}", parse_math=False)
    track.set_xlim(stretch.start - 0.5, stretch.end + 0.5)
    for axis in (track.xaxis, upper.yaxis, lower.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=_ROUND_STEPS))
    if pair.cut is not None or pair.protein_side == "a":
        _number_a_as_given(track, pair, stretch)
    return figure


def _number_a_as_given(axes: Axes, pair: Pair, stretch: Stretch) -> None:
    """The axis runs along an opened circle, or the codons of a protein. Its ticks are at round positions as given."""
    as_given = pair.stretch_of_a(*stretch)
    first_tick, second_tick, *_ = MaxNLocator(_MOST_TICKS, integer=True, steps=_ROUND_STEPS).tick_values(*as_given)
    step = max(1, round(second_tick - first_tick))
    round_positions = range(step, len(pair.a.letters) + 1, step)
    in_opened_a = map(pair.position_in_opened_a, round_positions)
    ticks = sorted(tick for tick in in_opened_a if stretch.start <= tick <= stretch.end)
    axes.set_xticks(ticks, [str(pair.position_in_a(tick)) for tick in ticks])


def _stretch_to_draw(judged: Judged, asked: Stretch | None) -> Stretch:
    """Return the stretch to draw, which by default is as much of a as the alignments and the likely pairs cover."""
    length = judged.pair.length_a
    if asked is not None:
        return _asked_stretch(judged.pair, asked)
    likely_positions = judged.cells.positions_a[judged.cells.values >= FAINTEST_FRAMED]
    start = int(likely_positions.min(initial=min(judged.best.start_a, judged.alignment.start_a)))
    end = int(likely_positions.max(initial=max(judged.best.end_a, judged.alignment.end_a)))
    # An alignment that has no letter of a starts past its end.
    start = min(start, length)
    return Stretch(start, max(start, end))


def _asked_stretch(pair: Pair, asked: Stretch) -> Stretch:
    """Turn the user's positions into those of the letters as they are aligned."""
    length = len(pair.a.letters)
    if asked.start > length:
        raise InputError(f"{flag('plot_range')} starts at {asked.start:,}, but a has only {length:,} letters")
    if pair.protein_side == "a":
        return Stretch(CODON * (asked.start - 1) + 1, CODON * min(asked.end, length))
    if pair.cut is None or pair.cut == 1:
        return Stretch(asked.start, min(asked.end, length))
    start = pair.position_in_opened_a(asked.start)
    end = start + asked.end - asked.start
    if end > length:
        raise InputError(f"{flag('plot_range')} crosses the circle's cut, {pair.cut_text}; draw one side of it")
    return Stretch(start, end)


def _draw_track(axes: Axes, judged: Judged, stretch: Stretch, threshold: Fraction) -> None:
    """Draw it along a, so that it lines up with the maps. Letters of b against a gap lie between positions."""
    steps = list(judged.alignment.steps())
    positions = np.array([step.used_a for step in steps])
    is_insertion = np.array([not step.has_a for step in steps])
    width = stretch.end - stretch.start + 1
    is_pooled = is_long(stretch)

    in_bars = (positions >= stretch.start) & (positions <= stretch.end)
    if not is_pooled:
        in_bars &= ~is_insertion
    bar_count = min(width, MOST_BINS)
    bars = (positions[in_bars] - stretch.start) * bar_count // width
    lowest = np.full(bar_count, np.nan)
    np.fmin.at(lowest, bars, judged.values[in_bars])
    edges = np.linspace(stretch.start - 0.5, stretch.end + 0.5, bar_count + 1)
    label = f"the lowest in each {math.ceil(width / bar_count)} letters" if is_pooled else None
    axes.stairs(np.nan_to_num(lowest), edges, fill=True, color=LINE, alpha=0.55, linewidth=0, label=label)

    if is_insertion.any() and not is_pooled:
        xs = positions[is_insertion] + 0.5
        ys = judged.values[is_insertion]
        axes.plot(xs, ys, ".", color="0.15", markersize=2.5, label="letter of b against a gap")
    label = f"trusted from {number_text(threshold)}"
    axes.axhline(float(threshold), color="0.3", linewidth=0.7, linestyle=":", label=label)
    axes.set(ylim=(0, 1.05), ylabel=f"{judged.measure} of\n{judged.subject}")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, fontsize=8, borderaxespad=0)
