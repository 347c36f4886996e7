"""The near-optimal region as a dot plot, the same region with its diagonal laid flat, and the confidence track."""

from fractions import Fraction
from typing import TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from nearalign.basics.exact import number_text
from nearalign.output.plots.style import BEST, KNOWN, LINE, new_figure, shortened
from nearalign.results.support import SupportResult
from nearalign.sequences.route import Route

Numbers: TypeAlias = NDArray[np.float64]

# More cells than this along an axis are pooled, keeping the best supported, so that none falls between pixels.
_MOST_BINS = 400
# Even the least support is visibly darker than none.
_SHADES = ListedColormap(matplotlib.colormaps["Blues"](np.linspace(0.25, 1, 256)))


def draw(support: SupportResult, title: str | None, least: Fraction) -> Figure:
    name_a, name_b = shortened(support.pair.a.name), shortened(support.pair.b.name)
    default_title = f"{name_a} and {name_b}\nsupport within {support.settings.bands.widest_label} of the optimum"
    figure = new_figure(6.8, 8.2, default_title if title is None else title)
    dots, flat, track = figure.subplots(3, sharex=True, height_ratios=(4.2, 2, 1.1))
    cells = np.array([(cell.pos_a, cell.pos_b, cell.support) for cell in support.cells or ()], float).reshape(-1, 3)
    in_a, in_b, shares = cells.T
    length_a, length_b = len(support.pair.a.letters), len(support.pair.b.letters)

    routes = [(support.best, "rank 1", BEST, "-")]
    if support.known:
        routes.append((support.route, "known alignment", KNOWN, "--"))
    offsets = [in_b - in_a]
    for route, label, colour, dashes in routes:
        xs, ys = _corners(route)
        offsets.append(ys - xs)
        dots.plot(xs, ys, dashes, color=colour, linewidth=0.9, label=label)
        flat.plot(xs, ys - xs, dashes, color=colour, linewidth=0.9)
    every_offset = np.concatenate(offsets)
    image = _shade(dots, in_a, in_b, shares, (1, length_a), (1, length_b))
    _shade(flat, in_a, in_b - in_a, shares, (1, length_a), (int(every_offset.min()) - 1, int(every_offset.max()) + 1))
    dots.set_ylabel(f"position in {name_b}", parse_math=False)
    dots.legend(loc="upper left")
    flat.set_ylabel("diagonal\n(position in b less a)")
    figure.colorbar(image, ax=[dots, flat], label="support of a letter pair", shrink=0.6, aspect=30)

    _draw_track(track, support, least)
    track.set_xlabel(f"position in {name_a}", parse_math=False)
    track.set_xlim(0.5, length_a + 0.5)
    for axis in (track.xaxis, dots.yaxis, flat.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=[1, 2, 5, 10]))
    return figure


def _corners(route: Route) -> tuple[Numbers, Numbers]:
    """The route's line runs from corner to corner of the cells, so a pair's piece crosses its cell's centre."""
    corners = np.array([(route.before_a, route.before_b), *(step[:2] for step in route.steps())], float) + 0.5
    return corners[:, 0], corners[:, 1]


def _shade(
    axes: Axes, xs: Numbers, ys: Numbers, shares: Numbers, across: tuple[int, int], up: tuple[int, int]
) -> AxesImage:
    width, height = across[1] - across[0] + 1, up[1] - up[0] + 1
    pooled = np.full((min(height, _MOST_BINS), min(width, _MOST_BINS)), np.nan)
    rows = ((ys - up[0] + 0.5) * pooled.shape[0] / height).astype(int)
    columns = ((xs - across[0] + 0.5) * pooled.shape[1] / width).astype(int)
    np.fmax.at(pooled, (rows, columns), shares)
    extent = across[0] - 0.5, across[1] + 0.5, up[0] - 0.5, up[1] + 0.5
    return axes.imshow(
        pooled, origin="lower", extent=extent, aspect="auto", interpolation="none", cmap=_SHADES, vmin=0, vmax=1
    )


def _draw_track(axes: Axes, support: SupportResult, least: Fraction) -> None:
    """Along sequence a, so that it lines up with the panels above. Letters of b against a gap lie between positions."""
    placed = [(column.pos_a, float(column.support)) for column in support.rows if column.pos_a]
    edges = np.arange(placed[0][0], placed[-1][0] + 2) - 0.5
    axes.stairs([share for _, share in placed], edges, fill=True, color=LINE, alpha=0.55, linewidth=0)
    between = {
        (step[0] + 0.5, float(column.support))
        for step, column in zip(support.route.steps(), support.rows, strict=True)
        if not column.pos_a
    }
    if between:
        axes.plot(
            *zip(*sorted(between), strict=True), ".", color="0.15", markersize=2.5, label="letter of b against a gap"
        )
    axes.axhline(float(least), color="0.3", linewidth=0.7, linestyle=":", label=f"stable from {number_text(least)}")
    axes.set(ylim=(0, 1.05), ylabel=f"support of\n{'known' if support.known else 'rank 1'}")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, fontsize=8, borderaxespad=0)
