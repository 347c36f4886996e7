"""Figures of sweeps and of support. Matplotlib is imported only when one is drawn."""

import importlib.util
import io
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from nearalign.analysis.parametric import Interval
from nearalign.analysis.sweep import SweepPoint
from nearalign.basics.exact import Number
from nearalign.errors import InputError
from nearalign.library.support import Support, read_min_support

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_FORMATS = ("png", "svg", "pdf")

# Text stays text, whatever the user's own matplotlibrc says: editable in SVG, embedded in PDF, and never TeX.
_SETTINGS: dict[Any, Any] = {
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "nearalign",
    "pdf.fonttype": 42,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
_WITHOUT_DATES: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError('plots need Matplotlib; in nearalign\'s folder, run: pip install ".[plot]"')


def plot(
    result: Support | Iterable[SweepPoint] | Iterable[Interval],
    *,
    title: str | None = None,
    min_support: Number = "0.95",
) -> "Figure":
    """A Matplotlib figure of what `support`, `sweep` or `sweep_exact` returned. `min_support` is for support."""
    require_matplotlib()
    import matplotlib

    from nearalign.output.plots import support, sweeps

    with matplotlib.rc_context(_SETTINGS):
        if isinstance(result, Support):
            return support.draw(result, title, read_min_support(min_support))
        items = list(result)
        if intervals := [item for item in items if isinstance(item, Interval)]:
            return sweeps.draw_intervals(intervals, title)
        if points := [item for item in items if isinstance(item, SweepPoint)]:
            return sweeps.draw_grid(points, title)
    raise InputError("there is nothing to plot; pass what support, sweep or sweep_exact returned")


def render(figure: "Figure", format_name: str) -> bytes:
    import matplotlib

    picture = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(picture, format=format_name, dpi=200, metadata=_WITHOUT_DATES[format_name])
    return picture.getvalue()
