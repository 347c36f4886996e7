"""These modules draw figures of support, confidence, trust, sweeps and variants.

Matplotlib is imported only when one is drawn.
"""

import contextlib
import io
import warnings
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from nearalign.core.extras import require_extra
from nearalign.core.feedback import flag
from nearalign.errors import InputError
from nearalign.scoring.genes import FORBID, Penalty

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


def check_axes(varied: Mapping[str, Collection[Penalty]]) -> None:
    """`varied` has the values of each penalty of a grid that has several."""
    if len(varied) > 2:
        number = {3: "three", 4: "four", 5: "five"}.get(len(varied), len(varied))
        raise InputError(f"a plot shows one or two penalties, and {number} vary; give all but two a single value")
    for name, values in varied.items():
        if FORBID in values:
            raise InputError(f"{FORBID} has no place on the axis of a plot; give {flag(name)} a large number for it")


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Figures are made inside this."""
    require_extra("plot")
    import matplotlib

    with matplotlib.rc_context(_SETTINGS):
        yield


def render(figure: "Figure", format_name: str) -> bytes:
    picture = io.BytesIO()
    with drawing(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(picture, format=format_name, dpi=200, metadata=_WITHOUT_DATES[format_name])
    return picture.getvalue()
