"""This module draws assemblies: a row for each along its reference, with its variants and its verdict."""

from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from nearalign.core.feedback import note
from nearalign.core.pair import Stretch
from nearalign.output.plots.style import COLOURS_OF_VARIANTS, new_figure, shortened
from nearalign.results.coverage import sides_on_the_reference
from nearalign.results.samples import SampleResult

_MOST_ASSEMBLIES = 100
_MOST_REFERENCES = 12
_INCHES_OF_A_ROW = 0.17
_ROWS_FOR_AN_AXIS = 4  # the room that its title and its labels take
_COLOURS = {**COLOURS_OF_VARIANTS, "not covered": "0.75"}


def draw_assemblies(results: list[SampleResult], title: str | None) -> Figure:
    groups = _by_reference(results)
    rows = sum(len(group) + _ROWS_FOR_AN_AXIS for group in groups)
    figure = new_figure(9, 0.8 + _INCHES_OF_A_ROW * rows, title)
    panels = figure.subplots(len(groups), 1, height_ratios=[len(group) for group in groups], squeeze=False)
    for group, (axes,) in zip(groups, panels, strict=True):
        _draw_rows(axes, group)
    handles = [Patch(color=colour, label=label) for label, colour in _COLOURS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def _by_reference(results: list[SampleResult]) -> list[list[SampleResult]]:
    aligned = [result for result in results if result.references_with_reads]
    by_name: defaultdict[str, list[SampleResult]] = defaultdict(list)
    for result in aligned[:_MOST_ASSEMBLIES]:
        by_name[result.references[0].record.name].append(result)
    groups = list(by_name.values())[:_MOST_REFERENCES]
    if (drawn := sum(map(len, groups))) < len(results):
        note(
            f"the plot has {drawn:,} of the {len(results):,} assemblies; it takes the first {_MOST_ASSEMBLIES} "
            f"that are aligned, on up to {_MOST_REFERENCES} references"
        )
    return groups


def _draw_rows(axes: Axes, results: list[SampleResult]) -> None:
    record = results[0].references[0].record
    length = len(record.letters)
    for row, result in enumerate(results):
        (reference,) = result.references
        axes.hlines(row, 0.5, length + 0.5, color="0.6", linewidth=0.6, zorder=0)
        _draw_stretches(axes, row, reference.not_covered, length, "not covered")
        # Substitutions come last, so that no long variant hides them.
        for kind in reversed(COLOURS_OF_VARIANTS):
            # An insertion with an empty stretch is drawn on the letter after it.
            variants = [each for each in reference.variants if each.kind == kind]
            _draw_stretches(
                axes, row, [Stretch(each.start, max(each.start, each.end)) for each in variants], length, kind
            )

    rows = range(len(results))
    axes.set_title(shortened(record.name), loc="left", fontsize=9, parse_math=False)
    margin = 0.5 + length / 200  # so that the first letter is not hidden by the axis
    axes.set(xlim=(1 - margin, length + margin), ylim=(len(results) - 0.4, -0.6), xlabel="position in the reference")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=(1, 2, 5, 10)))
    axes.set_yticks(rows, [shortened(result.name) for result in results], fontsize=7, parse_math=False)
    axes.secondary_yaxis("right").set_yticks(rows, [_verdict_text(result) for result in results], fontsize=7)


def _draw_stretches(axes: Axes, row: int, stretches: list[Stretch], length: int, label: str) -> None:
    """The outline keeps one letter of a long reference in sight."""
    sides = [side for stretch in stretches for side in sides_on_the_reference(stretch, length)]
    if sides:
        bars = [(side.start - 0.5, side.length) for side in sides]
        axes.broken_barh(bars, (row - 0.35, 0.7), color=_COLOURS[label], linewidth=0.9)


def _verdict_text(result: SampleResult) -> str:
    """It names the reasons that have no place on the reference."""
    assert result.assembly is not None
    parts: list[str] = [result.summary[0].verdict]
    if (result.copies or 1) > 1:
        parts.append(f"{result.copies} copies")
    if result.assembly.unplaced:
        parts.append("extra letters")
    return ", ".join(parts)
