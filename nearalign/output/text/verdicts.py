"""This module colours and adds up the verdicts in a table of assemblies or samples."""

from collections import Counter
from collections.abc import Sequence

from nearalign.output.text.style import TextStyle

UNREADABLE = "unreadable"
_COLOURS = {"identical": "green", "differs": "red", "incomplete": "yellow", "unaligned": "yellow", UNREADABLE: "red"}


def with_colour(style: TextStyle, line: str, cells: Sequence[str]) -> str:
    """The cells start with a name and a verdict."""
    name, verdict, *_ = cells
    return name + line[len(name) :].replace(verdict, style.styled(verdict, _COLOURS[verdict]), 1)


def totals_text(verdicts: Sequence[str], nouns: str) -> str:
    counts = Counter(verdicts)
    totals = []
    for verdict in _COLOURS:
        if count := counts[verdict]:
            is_or_are = "is" if count == 1 else "are"
            differs = "differs" if count == 1 else "differ"
            totals.append(f"{count:,} {differs}" if verdict == "differs" else f"{count:,} {is_or_are} {verdict}")
    return f"Of {len(verdicts):,} {nouns}, {', '.join(totals)}."
