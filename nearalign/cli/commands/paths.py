"""nearalign paths"""

from collections.abc import Iterator
from typing import Annotated

import typer

from nearalign.basics.exact import integer_text, number_text
from nearalign.cli.options import BandOptions, MaxMemory, Text, option
from nearalign.cli.output_options import OutputOptions
from nearalign.cli.selecting import RankOptions, refuse_flood, rows_or_bound
from nearalign.errors import InputError
from nearalign.library.paths import Paths
from nearalign.output.reports import band_lines, optional_text, percent_text, unshown_lines
from nearalign.output.rows import RowFormat, path_text
from nearalign.output.terminal import Table, TextStyle, as_bytes, visible
from nearalign.search.selection import Selection

COLUMNS = ("rank", "length", "excess", "pct", "band", "path")

_SECTION = "Network"

Edges = Annotated[
    Text,
    typer.Argument(
        show_default=False,
        metavar="EDGES",
        help="Rows of from, to and weight, as TSV or CSV, with or without a header. - is standard input.",
        rich_help_panel=_SECTION,
    ),
]


def paths(
    band_options: BandOptions,
    selecting: RankOptions,
    output: OutputOptions,
    edges: Edges = None,
    source: Annotated[Text, option(_SECTION, "--source", "NODE", "Default: the only node without arcs in.")] = None,
    target: Annotated[Text, option(_SECTION, "--target", "NODE", "Default: the only node without arcs out.")] = None,
    maximize: Annotated[bool, option(_SECTION, "--maximize", None, "Find the near-longest paths.")] = False,
    max_memory: MaxMemory = None,
) -> None:
    """Count and list the near-shortest paths of any acyclic network.

    \b
    Examples:
      nearalign paths data/figure1.tsv --pct 20
      nearalign paths data/figure1.tsv --maximize --within 3 --format tsv
    """
    if edges is None:
        raise InputError("no network is given; name a file with rows of from, to and weight")
    form = output.form(COLUMNS)
    selection = selecting.read(isinstance(form, TextStyle))
    found = Paths(
        edges,
        source=source,
        target=target,
        maximize=maximize,
        pct=band_options.pct,
        within=band_options.within,
        max_memory=max_memory,
    )
    with output.open(form) as results:
        if selecting.may_flood(selection):
            refuse_flood(*rows_or_bound(selection, found), "paths")
        for piece in _rows(form, found, selection) if isinstance(form, RowFormat) else _report(form, found, selection):
            results.write(piece)


def _rows(row_format: RowFormat, found: Paths, selection: Selection) -> Iterator[bytes]:
    rows = (
        (path.rank, path.length, path.excess, path.pct, path.band, path.nodes) for path in found._selected(selection)
    )
    return row_format.rows({}, COLUMNS, rows)


def _report(style: TextStyle, found: Paths, selection: Selection) -> Iterator[bytes]:
    bands, selected = band_lines(style, found, "paths"), found._selected(selection)
    winner = "shortest" if found._scale.sign > 0 else "longest"
    facts = [
        ("source", visible(found.source)),
        ("target", visible(found.target)),
        ("optimum", f"{number_text(found.optimum)}, the {winner} length"),
    ]
    shown = selection.size(found.count)
    last_rank = integer_text(shown if selection == Selection(selection.limit) else found.count)
    table = Table.fitting(COLUMNS, ">>>>><", [(last_rank, number_text(found.limit), "", "0.0000%", "", "")])
    yield as_bytes([*style.facts(facts), "", *bands, *(["", table.header(style)] if shown else [])])
    for path in selected:
        band = optional_text(path.band) + "%" * found._bands.relative
        cells = (
            integer_text(path.rank),
            number_text(path.length),
            number_text(path.excess),
            percent_text(path.pct),
            band,
        )
        yield as_bytes([table.line([*cells, path_text(path.nodes)])])
    yield as_bytes(unshown_lines(style, found.count - shown, "path"))
