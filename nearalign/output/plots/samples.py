"""This module draws samples or assemblies: a row for each along its reference, with its variants and its verdict."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from nearalign.core.feedback import note
from nearalign.core.pair import Stretch
from nearalign.output.plots.features import inches_of_a_track, with_a_track
from nearalign.output.plots.style import COLOURS_OF_VARIANTS, new_figure, shortened
from nearalign.results.coverage import sides_on_the_reference
from nearalign.results.samples import ReferenceResult, SampleResult

_MOST_ROWS = 100
_LEAST_SHARE_DRAWN = 0.005
_SPARE_ROWS = 2  # that an axis gets beyond its own
_MOST_REFERENCES = 12
_INCHES_OF_A_ROW = 0.17
_ROWS_FOR_AN_AXIS = 4  # the room that its title and its labels take
_COLOURS = {**COLOURS_OF_VARIANTS, "not covered": "0.75"}


class _Row(NamedTuple):
    result: SampleResult
    reference: ReferenceResult


def draw_samples(results: list[SampleResult], title: str | None) -> Figure:
    groups = _by_reference(results)
    inches = _INCHES_OF_A_ROW * sum(len(group) + _ROWS_FOR_AN_AXIS for group in groups)
    inches += sum(inches_of_a_track(group[0].reference.features) for group in groups)
    figure = new_figure(9, 0.8 + inches, title)
    panels = figure.subplots(len(groups), 1, height_ratios=[len(group) for group in groups], squeeze=False)
    for group, (axes,) in zip(groups, panels, strict=True):
        _draw_rows(axes, group)
        with_a_track(axes, group[0].reference.features, _INCHES_OF_A_ROW * (len(group) + _SPARE_ROWS))
    has_reads = results[0].assembly is None
    labels = [label for label in _COLOURS if not (has_reads and label == "inversion")]
    handles = [Patch(color=_COLOURS[label], label=label) for label in labels]
    remark = "The deeper a colour, the larger the variant's share of the reads." if has_reads else None
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), title=remark)
    return figure


def _by_reference(results: list[SampleResult]) -> list[list[_Row]]:
    rows = [_Row(result, reference) for result in results for reference in result.references_with_reads]
    by_name: defaultdict[str, list[_Row]] = defaultdict(list)
    for row in rows[:_MOST_ROWS]:
        by_name[row.reference.record.name].append(row)
    groups = list(by_name.values())[:_MOST_REFERENCES]
    drawn = {row.result.name for group in groups for row in group}
    if len(drawn) < len(results) or sum(map(len, groups)) < len(rows):
        nouns = "samples" if results[0].assembly is None else "assemblies"
        note(
            f"the plot has {len(drawn):,} of the {len(results):,} {nouns}; it takes the first {_MOST_ROWS} "
            f"that are aligned, on up to {_MOST_REFERENCES} references"
        )
    return groups


def _draw_rows(axes: Axes, group: list[_Row]) -> None:
    record = group[0].reference.record
    length = len(record.letters)
    for row, (result, reference) in enumerate(group):
        axes.hlines(row, 0.5, length + 0.5, color="0.6", linewidth=0.6, zorder=0)
        _draw_stretches(axes, row, dict.fromkeys(reference.not_covered, 1), length, "not covered")
        # Substitutions come last, so that no long variant hides them.
        for kind in reversed(COLOURS_OF_VARIANTS):
            shares: defaultdict[Stretch, float] = defaultdict(float)
            for variant in reference.variants:
                if variant.kind == kind:
                    # An insertion with an empty stretch is drawn on the letter after it.
                    stretch = Stretch(variant.start, max(variant.start, variant.end))
                    shares[stretch] += 1 if result.assembly else float(variant.share)
            _draw_stretches(axes, row, shares, length, kind)

    rows = range(len(group))
    axes.set_title(shortened(record.name), loc="left", fontsize=9, parse_math=False)
    margin = 0.5 + length / 200  # so that the first letter is not hidden by the axis
    axes.set(xlim=(1 - margin, length + margin), ylim=(len(group) - 0.4, -0.6), xlabel="position in the reference")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=(1, 2, 5, 10)))
    axes.set_yticks(rows, [shortened(row.result.name) for row in group], fontsize=7, parse_math=False)
    axes.secondary_yaxis("right").set_yticks(rows, list(map(_verdict_text, group)), fontsize=7)


def _draw_stretches(axes: Axes, row: int, shares: Mapping[Stretch, float], length: int, label: str) -> None:
    """The outline keeps one letter of a long reference in sight."""
    bars = []
    colours = []
    for stretch, share in shares.items():
        if share < _LEAST_SHARE_DRAWN:
            continue
        for side in sides_on_the_reference(stretch, length):
            bars.append((side.start - 0.5, side.length))
            colours.append(to_rgba(_COLOURS[label], min(1, math.sqrt(share))))
    if bars:
        axes.broken_barh(bars, (row - 0.35, 0.7), color=colours, linewidth=0.9)


def _verdict_text(row: _Row) -> str:
    """It names the reasons that have no place on the reference."""
    result, reference = row
    (summary,) = [each for each in result.summary if each.a == reference.record.name]
    if result.assembly is None:
        return summary.verdict if summary.aligned == 1 else f"{float(summary.modified or 0):.0%} modified"
    parts: list[str] = [summary.verdict]
    if (result.copies or 1) > 1:
        parts.append(f"{result.copies} copies")
    if result.assembly.unplaced:
        parts.append("extra letters")
    return ", ".join(parts)
