"""What all figures share. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

import math

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from nearalign.output.terminal import visible

BEST = "#D55E00"
KNOWN = "#009E73"
LINE = "#0072B2"
KNOWN_IS_OPTIMAL = "known alignment is optimal"

_LONGEST_NAME = 40
_LONGEST_TITLE_LINE = 96


def new_figure(width: float, height: float, title: str | None) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        lines = [shortened(line, _LONGEST_TITLE_LINE) for line in title.split("\n")]
        figure.suptitle("\n".join(lines), fontsize=10, parse_math=False)
    return figure


def shortened(text: str, most: int = _LONGEST_NAME) -> str:
    text = visible(text)
    return text if len(text) <= most else f"{text[: most // 2]}\N{HORIZONTAL ELLIPSIS}{text[1 - most // 2 :]}"


def show_powers_of_ten(axis: Axis, highest: float) -> int:
    """Counts outgrow floats, so their logarithms are drawn, on an axis labelled as a log scale. Returns its top."""
    top = max(1, math.ceil(highest))
    axis.set_major_locator(MaxNLocator(integer=True, nbins=7))
    axis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{round(power)}}}$"))
    if top <= 7:
        axis.set_ticks([power + math.log10(digit) for power in range(top) for digit in range(2, 10)], minor=True)
    return top
