"""The alignments that `run` selects, as a text report, as rows or as FASTA."""

from collections.abc import Iterator

from nearalign.alignment import Alignment
from nearalign.bands import Standing
from nearalign.exact import integer_text, number_text
from nearalign.lattice._spell import FIELDS
from nearalign.neighborhood import Neighborhood
from nearalign.network.selection import Selection
from nearalign.output.blocks import Blocks, Step, steps
from nearalign.output.reports import band_lines, excess_text, optional_text, pair_heading, plural, unshown_lines
from nearalign.output.rows import RowFormat
from nearalign.output.terminal import Look, as_bytes, visible

# Small enough to stay in the processor's cache on its way out.
_PIECE_BYTES = 128 << 10


def report(look: Look, near: Neighborhood, selection: Selection) -> Iterator[bytes]:
    bands = band_lines(look, near, "alignments")
    alignments = near._selected(selection)
    blocks = Blocks(look, near.a, near.b, near._setting)
    best = set(steps(near._best_route()))
    heading = pair_heading(look, near.a, near.b, near._setting, near.optimum)
    yield as_bytes([*heading, "", *bands, "", *look.remark(f"{blocks.legend}, ^ differs from rank 1")])
    for alignment in alignments:
        yield as_bytes(["", *_alignment_lines(look, blocks, near, alignment, best)])
    yield as_bytes(unshown_lines(look, near.count - selection.size(near.count), "alignment"))


def rows(row_format: RowFormat | None, near: Neighborhood, selection: Selection) -> Iterator[bytes]:
    """FASTA if there is no row format."""

    def template_for(depth: int) -> list[bytes | int]:
        standing = near._scale.standing(near._bands, depth)
        if row_format is None:
            return _fasta_template(near, standing)
        return row_format.template({"a": near.a.name, "b": near.b.name, **standing._asdict()}, FIELDS)

    for walk, indexes in selection.batches(near._ranking):
        speller, remaining = near._speller(walk), iter(indexes)
        while piece := speller.next_rows(remaining, template_for, _PIECE_BYTES):
            yield piece


def _fasta_template(near: Neighborhood, standing: Standing) -> list[bytes | int]:
    scores = f" score={number_text(standing.score)} excess={number_text(standing.excess)} start="
    template: list[bytes | int] = []
    for side, record in (("a", near.a), ("b", near.b)):
        rank, start, end, row = map(FIELDS.index, ("rank", f"start_{side}", f"end_{side}", f"aligned_{side}"))
        template += [f">{visible(record.name)} rank=".encode(), rank, scores.encode(), start, b" end=", end]
        template += [b"\n", row, b"\n"]
    return template


def _alignment_lines(
    look: Look, blocks: Blocks, near: Neighborhood, alignment: Alignment, best: set[Step]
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
        *(look.styled(line, "bold") for line in look.wrapped(title)),
        *look.remark(summary),
        *blocks.lines(route, track),
    ]
