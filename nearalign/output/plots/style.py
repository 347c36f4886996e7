"""This module has what all figures share.

The colours are Okabe and Ito's, which colour-blind readers can tell apart.
"""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from nearalign.core.values import Range
from nearalign.output.text.style import visible
from nearalign.results.sweeps import PENALTIES

BEST = "#D55E00"
KNOWN = "#009E73"
LINE = "#0072B2"
COLOURS_OF_VARIANTS = {
    "substitution": "#009E73",
    "insertion": "#D55E00",
    "deletion": "#0072B2",
    "complex": "#CC79A7",
    "inversion": "#E69F00",
}
KNOWN_IS_OPTIMAL = "known alignment is optimal"
AXIS_LABELS = {penalty: penalty.replace("_", " ") for penalty in PENALTIES}

_LONGEST_NAME = 48
_LONGEST_TITLE_LINE = 72


def new_figure(width: float, height: float, title: str | None) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        lines = [textwrap.fill(visible(line), _LONGEST_TITLE_LINE, max_lines=2) for line in title.split("\n")]
        figure.suptitle("\n".join(lines), fontsize=10, parse_math=False)
    return figure


def shortened(name: str) -> str:
    text = visible(name)
    if len(text) <= _LONGEST_NAME:
        return text
    half = _LONGEST_NAME // 2
    return f"{text[:half]}\N{HORIZONTAL ELLIPSIS}{text[-half:]}"


def show_powers_of_ten(axis: Axis, highest: float) -> int:
    """Count outgrow floats, so their logarithms are drawn, on an axis labelled as a log scale. Returns its top."""
    top = max(1, math.ceil(highest))
    axis.set_major_locator(MaxNLocator(integer=True, nbins=7))
    axis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))
    if top <= 7:
        axis.set_ticks([power + math.log10(digit) for power in range(top) for digit in range(2, 10)], minor=True)
    return top


def shade_known(axes: Axes, ranges: list[Range]) -> None:
    for index, (low, high) in enumerate(ranges):
        edge = 4 if low == high else 0  # keeps a range of one point in sight
        label = KNOWN_IS_OPTIMAL if index == 0 else None
        axes.axvspan(float(low), float(high), color=KNOWN, alpha=0.18, linewidth=edge, label=label)


def use_log_scale(axes: Axes, highest: float) -> None:
    top = show_powers_of_ten(axes.yaxis, highest)
    axes.set_ylim(-0.04 * top, 1.04 * top)
