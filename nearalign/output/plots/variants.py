"""This module draws a sample: for each reference, where its reads differ, and the sizes of their indels."""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from nearalign.core.feedback import note
from nearalign.core.pair import Stretch
from nearalign.output.plots.features import inches_of_a_track, with_a_track
from nearalign.output.plots.samples import draw_samples
from nearalign.output.plots.style import COLOURS_OF_VARIANTS, new_figure, shortened
from nearalign.results.samples import ReferenceResult, SampleResult
from nearalign.results.variants import KINDS, VariantCount

_KINDS_IN_READS = [kind for kind in KINDS if kind != "inversion"]
_MOST_REFERENCES = 6
_INCHES_OF_THE_AXES = 2
_LONGEST_ON_A_PLAIN_AXIS = 30  # of an indel
_SIZES_ON_THE_PLAIN_PART = 10


def draw_variants(results: list[SampleResult], title: str | None) -> Figure:
    """The results are one of reads, or one for each file or assembly. Some reference must have an aligned read."""
    if len(results) > 1 or results[0].assembly is not None:
        return draw_samples(results, title)
    references = _references_to_draw(results[0])
    inches_of_the_tracks = sum(inches_of_a_track(reference.features) for reference in references)
    figure = new_figure(9, 0.6 + 2.5 * len(references) + inches_of_the_tracks, title)
    rows = figure.subplots(len(references), 2, width_ratios=(2.3, 1), squeeze=False)
    for reference, (along, sizes) in zip(references, rows, strict=True):
        _draw_along(along, reference)
        with_a_track(along, reference.features, _INCHES_OF_THE_AXES)
        _draw_sizes(sizes, reference)

    handles_by_label: dict[str, Artist] = {}
    for along, _ in rows:
        handles, labels = along.get_legend_handles_labels()
        handles_by_label.update(zip(labels, handles, strict=True))
    figure.legend(handles_by_label.values(), handles_by_label, loc="outside lower center", ncols=6)
    return figure


def _references_to_draw(result: SampleResult) -> list[ReferenceResult]:
    with_reads = result.references_with_reads
    if len(with_reads) <= _MOST_REFERENCES:
        return with_reads
    note(f"the plot has only the {_MOST_REFERENCES} references with the most reads, of {len(with_reads):,}")
    by_reads = sorted(with_reads, key=lambda reference: -reference.counts.aligned)
    names = {reference.record.name for reference in by_reads[:_MOST_REFERENCES]}
    return [reference for reference in with_reads if reference.record.name in names]


def _draw_along(axes: Axes, reference: ReferenceResult) -> None:
    length = len(reference.record.letters)
    highest = 0.0
    for kind in _KINDS_IN_READS:
        edges, shares = _shares_along([variant for variant in reference.variants if variant.kind == kind], length)
        highest = max(highest, *shares)
        axes.stairs(shares, edges, fill=True, color=COLOURS_OF_VARIANTS[kind], alpha=0.2, linewidth=0)
        # The outline keeps one letter of a long reference in sight. It stops where there is nothing.
        outline = [share or float("nan") for share in shares]
        axes.stairs(outline, edges, color=COLOURS_OF_VARIANTS[kind], linewidth=1, label=kind)

    _shade(axes, reference.not_covered, length, "not covered", color="0.5", alpha=0.25, linewidth=0.5)
    regions = [Stretch(region.start, region.end) for region in reference.regions]
    _shade(axes, regions, length, "region", fill=False, edgecolor="0.2", linewidth=0.7, linestyle=":")

    reads = reference.counts.aligned
    heading = f"{shortened(reference.record.name)}: {reads:,} aligned {'read' if reads == 1 else 'reads'}"
    axes.set_title(heading, loc="left", fontsize=9, parse_math=False)
    margin = 0.5 + length / 200  # so that the first letter is not hidden by the axis
    axes.set(xlim=(1 - margin, length + margin), ylim=(0, 1.05 * (highest or 1)), xlabel="position in the reference")
    axes.set_ylabel("reads with a variant\nthat could lie there")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _shares_along(variants: list[VariantCount], length: int) -> tuple[list[float], list[float]]:
    """The edges of some steps, and the sum of the variants' shares on each."""
    changes: defaultdict[int, float] = defaultdict(float, {1: 0.0, length + 1: 0.0})
    for variant in variants:
        # An insertion with an empty stretch is drawn on the letter after it.
        stretch = Stretch(variant.start, max(variant.start, variant.end))
        for start, end in stretch.sides_of_the_join(length):
            changes[start] += float(variant.share)
            changes[end + 1] -= float(variant.share)
    starts = sorted(changes)
    shares = [round(total, 9) for total in accumulate(changes[start] for start in starts[:-1])]
    return [start - 0.5 for start in starts], shares


def _shade(axes: Axes, stretches: list[Stretch], length: int, label: str, **look: Any) -> None:
    for stretch in stretches:
        for start, end in stretch.sides_of_the_join(length):
            axes.axvspan(start - 0.5, end + 0.5, label=label, zorder=0, **look)


def _draw_sizes(axes: Axes, reference: ReferenceResult) -> None:
    by_kind: dict[str, Counter[int]] = {kind: Counter() for kind in KINDS}
    for variant in reference.variants:
        if variant.shift:
            by_kind[variant.kind][variant.shift] += variant.reads
    longest = max((abs(shift) for counts in by_kind.values() for shift in counts), default=0)
    if not longest:
        axes.text(0.5, 0.5, "no indel", ha="center", color="0.4", transform=axes.transAxes)
        axes.set_axis_off()
        return

    below: Counter[int] = Counter()
    for kind, counts in by_kind.items():
        bottoms = [below[shift] for shift in counts]
        colour = COLOURS_OF_VARIANTS[kind]
        axes.bar(list(counts), list(counts.values()), bottom=bottoms, color=colour, edgecolor=colour, linewidth=0.6)
        below += counts
    if longest > _LONGEST_ON_A_PLAIN_AXIS:
        axes.set_xscale("symlog", linthresh=_SIZES_ON_THE_PLAIN_PART)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=6, steps=(1, 2, 5, 10)))
    axes.set_xlim(1.2 * min(0, *below) - 2, 1.2 * max(0, *below) + 2)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda shift, _: f"{shift:+.0f}" if shift else "0"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, nbins=5))
    axes.set(xlabel="change in length", ylabel="indels in the reads")
