"""This module draws figures of the library's results."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING

from nearalign.core.feedback import flag
from nearalign.core.numbers import Number, read_share
from nearalign.core.values import read_positions
from nearalign.errors import InputError
from nearalign.library.confidence import Confidence
from nearalign.library.sample_variants import SampleVariants
from nearalign.library.support import Support
from nearalign.library.sweeps import SweptSiteRows
from nearalign.output import plots
from nearalign.results.sweeps import ExactRegion, Interval, SweepPoint

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from nearalign.library.trusted_columns import Trust


def plot(
    result: Support
    | Confidence
    | Trust
    | SampleVariants
    | SweptSiteRows
    | Iterable[SweepPoint]
    | Iterable[Interval | ExactRegion],
    *,
    title: str | None = None,
    min_support: Number = "0.95",
    min_probability: Number = "0.95",
    plot_range: str | tuple[int, int] | None = None,
) -> Figure:
    """Draw a result, as the commands' --plot does.

    Parameters
    ----------
    result : Support, Confidence, or what `trust`, `variants` or a sweep returned
        The first two are drawn as a map of the pairs of letters, over a track along a. A sweep is drawn as curves for
        one penalty, and as a map for two. Variants and the `sites()` of a sweep are drawn along a, and a Trust along
        its columns.
    title : str, optional
        By default, a support or a confidence is headed by the names of its sequences, and a Trust by its file. The
        others have no title.
    min_support, min_probability : number, default 0.95
        Where to draw the line from which a column is trusted, for a support, and for a confidence or a Trust.
    plot_range : str or (int, int), optional
        The positions of a to draw for those two, such as "200..450". The default is all that the alignment covers.

    Returns
    -------
    matplotlib.figure.Figure
        Save it with its `savefig`.

    Raises
    ------
    InputError
        If Matplotlib is not installed, if there is nothing to draw, or if a sweep varies more than two penalties.
    """
    stretch = None if plot_range is None else read_positions(plot_range, flag("plot_range"))
    with plots.drawing():
        from nearalign.library.trusted_columns import Trust
        from nearalign.output.plots import columns, envelopes, grids, swept_sites, trust, variants

        if isinstance(result, Support):
            with_cells = dataclasses.replace(result.result, cells=result.supported_cells)
            threshold = read_share(min_support, flag("min_support"))
            return columns.draw_support(with_cells, title, threshold, stretch)
        if isinstance(result, Confidence):
            threshold = read_share(min_probability, flag("min_probability"))
            return columns.draw_confidence(result.result, title, threshold, stretch)
        if isinstance(result, Trust):
            return trust.draw_trust(result.result, title, read_share(min_probability, flag("min_probability")))
        if isinstance(result, SampleVariants):
            if not any(sample.references_with_reads for sample in result.results):
                raise InputError("there is nothing to plot, since no read is aligned; check the reference")
            return variants.draw_variants(result.results, title)
        if isinstance(result, SweptSiteRows):
            return swept_sites.draw_swept_sites(result.result, title)
        items = list(result)
        if pieces := [item for item in items if isinstance(item, Interval | ExactRegion)]:
            return envelopes.draw_exact(pieces, title, presets={}, closest=None)
        if points := [item for item in items if isinstance(item, SweepPoint)]:
            return grids.draw_grid(points, title)
    raise InputError("there is nothing to plot; pass what support, confidence, trust, variants or a sweep returned")
