"""This module draws where along a the alignment depends on the penalties, and at which of them it changes."""

import itertools
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from nearalign.core.pair import Stretch
from nearalign.output.plots.style import AXIS_LABELS, new_figure, shortened
from nearalign.results.comparison import ChangedSite
from nearalign.results.sweeps import ExactRegion, Interval
from nearalign.results.swept_sites import SweptSites
from nearalign.scoring.genes import penalty_text

_USUAL = "0.8"
_OTHERS = ("#D55E00", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
_MOST_LABELS = 21
_LEAST_WIDTH = 0.002  # as a share of a, so that a short site in a long sequence stays in sight


class _Row(NamedTuple):
    """It is where a point lies on the vertical axis."""

    bottom: float
    top: float


def draw_swept_sites(sweep: SweptSites, title: str | None) -> Figure:
    figure = new_figure(7.2, 4.6, title)
    axes = figure.subplots()
    length = len(sweep.pair.a.letters)
    rows = _lay_out_rows(axes, sweep)

    rectangles = []
    for site in sweep.comparison.sites:
        for colour, row in _coloured_rows(site, rows):
            for stretch in site.in_a.sides_of_the_join(length):
                left, width = _extent(stretch, length)
                rectangles.append(Rectangle((left, row.bottom), width, row.top - row.bottom, facecolor=colour))
    axes.add_collection(PatchCollection(rectangles, match_original=True, edgecolor="none"))
    if not rectangles:
        axes.text(0.5, 0.5, "The optimal alignments never change.", ha="center", transform=axes.transAxes)

    axes.set(xlim=(0.5, length + 0.5), ylim=(rows[0].bottom, rows[-1].top))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel(f"position in {shortened(sweep.pair.a.name)}", parse_math=False)
    legend = [
        Patch(facecolor="white", edgecolor="0.6", label="the same throughout"),
        Patch(facecolor=_USUAL, label="a site's most common version"),
        Patch(facecolor=_OTHERS[0], label="its other versions, a colour for each"),
    ]
    figure.legend(handles=legend, loc="outside lower center", ncols=len(legend))
    return figure


def _lay_out_rows(axes: Axes, sweep: SweptSites) -> list[_Row]:
    """Intervals are drawn to scale. Points and regions get a row each, in their own order."""
    if intervals := [point for point in sweep.rows if isinstance(point, Interval)]:
        axes.set_ylabel(AXIS_LABELS[sweep.varied[0]])
        return [_Row(float(interval.low), float(interval.high)) for interval in intervals]

    names = [AXIS_LABELS[name] for name in sweep.varied]
    if regions := [point for point in sweep.rows if isinstance(point, ExactRegion)]:
        axes.set_ylabel(f"region of {' and '.join(names)}")
        labels = [str(region.region) for region in regions]
    else:
        axes.set_ylabel(", ".join(names))
        labels = [", ".join(penalty_text(getattr(point, name)) for name in sweep.varied) for point in sweep.rows]
    labelled = range(0, len(labels), len(labels) // (_MOST_LABELS + 1) + 1)
    axes.set_yticks(labelled, [labels[index] for index in labelled])
    return [_Row(index - 0.5, index + 0.5) for index in range(len(labels))]


def _coloured_rows(site: ChangedSite, rows: list[_Row]) -> list[tuple[str, _Row]]:
    """Neighbours that have the same version become one row."""
    keys = [version.key for version in site.versions]
    heights = dict.fromkeys(keys, 0.0)
    for key, row in zip(keys, rows, strict=True):
        heights[key] += row.top - row.bottom
    usual = max(heights, key=lambda key: heights[key])
    others = [key for key in heights if key != usual]
    colours = {usual: _USUAL, **dict(zip(others, itertools.cycle(_OTHERS)))}

    coloured = []
    for key, group in itertools.groupby(range(len(rows)), keys.__getitem__):
        indexes = list(group)
        coloured.append((colours[key], _Row(rows[indexes[0]].bottom, rows[indexes[-1]].top)))
    return coloured


def _extent(stretch: Stretch, length: int) -> tuple[float, float]:
    """Return its left edge and its width. One that has no letters of a lies between two."""
    width = max(stretch.length, _LEAST_WIDTH * length)
    return (stretch.start + stretch.end - width) / 2, width
