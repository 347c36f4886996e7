"""The alignments that `run` selects, as a text report, as rows or as FASTA."""

from collections.abc import Iterator

from nearalign.basics.exact import integer_text, number_text
from nearalign.lattice._spell import FIELDS
from nearalign.library.neighborhood import Neighborhood
from nearalign.output.blocks import Blocks, Step, steps
from nearalign.output.reports import band_lines, excess_text, optional_text, pair_heading, plural, unshown_lines
from nearalign.output.rows import RowFormat
from nearalign.output.terminal import TextStyle, as_bytes, visible
from nearalign.results.alignments import Alignment
from nearalign.scoring.bands import BandPlace
from nearalign.search.selection import Selection

# Small enough to stay in the processor's cache on its way out.
_PIECE_BYTES = 128 << 10


def report(style: TextStyle, near: Neighborhood, selection: Selection) -> Iterator[bytes]:
    bands = band_lines(style, near, "alignments")
    alignments = near._selected(selection)
    blocks = Blocks(style, near.a, near.b, near._settings)
    best = set(steps(near._best_route()))
    heading = pair_heading(style, near.a, near.b, near._settings, near.optimum)
    yield as_bytes([*heading, "", *bands, "", *style.remark(f"{blocks.legend}, ^ differs from rank 1")])
    for alignment in alignments:
        yield as_bytes(["", *_alignment_lines(style, blocks, near, alignment, best)])
    yield as_bytes(unshown_lines(style, near.count - selection.size(near.count), "alignment"))


def rows(row_format: RowFormat | None, near: Neighborhood, selection: Selection) -> Iterator[bytes]:
    """FASTA if there is no row format."""

    def template_for(depth: int) -> list[bytes | int]:
        place = near._scale.place(near._bands, depth)
        if row_format is None:
            return _fasta_template(near, place)
        return row_format.template({"a": near.a.name, "b": near.b.name, **place._asdict()}, FIELDS)

    for walk, indexes in selection.batches(near._ranking):
        speller, remaining = near._speller(walk), iter(indexes)
        while piece := speller.next_rows(remaining, template_for, _PIECE_BYTES):
            yield piece


def _fasta_template(near: Neighborhood, place: BandPlace) -> list[bytes | int]:
    scores = f" score={number_text(place.score)} excess={number_text(place.excess)} start="
    template: list[bytes | int] = []
    for side, record in (("a", near.a), ("b", near.b)):
        rank, start, end, row = map(FIELDS.index, ("rank", f"start_{side}", f"end_{side}", f"aligned_{side}"))
        template += [f">{visible(record.name)} rank=".encode(), rank, scores.encode(), start, b" end=", end]
        template += [b"\n", row, b"\n"]
    return template


def _alignment_lines(
    style: TextStyle, blocks: Blocks, near: Neighborhood, alignment: Alignment, best: set[Step]
) -> list[str]:
    route = alignment._route()
    track = "".join([" " if step in best else "^" for step in steps(route)])
    band = optional_text(alignment.band) + "%" * near._bands.relative
    title = (
        f"rank {integer_text(alignment.rank)}: score {number_text(alignment.score)}, "
        f"excess {excess_text(alignment.excess, alignment.pct)}, band {band}"
    )
    summary = (
        f"{plural(alignment.matches, 'match', 'matches')}, {plural(alignment.mismatches, 'mismatch', 'mismatches')}, "
        f"{plural(alignment.gaps, 'gap')} ({plural(alignment.gap_letters, 'letter')})"
    )
    if alignment.rank > 1 and "^" not in track:
        summary += "; a shorter part of rank 1"
    return [
        *(style.styled(line, "bold") for line in style.wrapped(title)),
        *style.remark(summary),
        *blocks.lines(route, track),
    ]
