"""Figures of the library's results."""

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING

from nearalign.basics.exact import Number, share
from nearalign.basics.feedback import flag
from nearalign.errors import InputError
from nearalign.library.support import Support
from nearalign.output import plots
from nearalign.results.sweeps import Interval, SweepPoint

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Support | Iterable[SweepPoint] | Iterable[Interval],
    *,
    title: str | None = None,
    min_support: Number = "0.95",
) -> "Figure":
    """A Matplotlib figure of what `support`, `sweep` or `sweep_exact` returned. `min_support` is for support."""
    with plots.drawing():
        from nearalign.output.plots import support, sweeps

        if isinstance(result, Support):
            whole = dataclasses.replace(result.result, cells=result.cells())
            return support.draw(whole, title, share(min_support, flag("min_support")))
        items = list(result)
        if intervals := [item for item in items if isinstance(item, Interval)]:
            return sweeps.draw_intervals(intervals, title)
        if points := [item for item in items if isinstance(item, SweepPoint)]:
            return sweeps.draw_grid(points, title)
    raise InputError("there is nothing to plot; pass what support, sweep or sweep_exact returned")
