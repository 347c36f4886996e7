"""This module gives the near-shortest and near-longest paths of any acyclic network."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from nearalign.core.numbers import Number, read_number
from nearalign.core.values import Values
from nearalign.engine.search.edges import EdgeSearch
from nearalign.engine.search.graph import PathProblem
from nearalign.engine.search.ranking import Batch
from nearalign.errors import InputError
from nearalign.library.frames import FrameLayout
from nearalign.library.ranked import Ranked
from nearalign.readers.edges import Edge, read_edges
from nearalign.readers.room import Room
from nearalign.results.paths import PATH_COLUMNS, Path
from nearalign.scoring.bands import Bands


class Paths(Ranked[Path, EdgeSearch]):
    """It holds every path through an acyclic network whose length is near the shortest, or near the longest.

    Like a Neighborhood, it works as a lazy list, best first, and has `count` in place of len(). Each path has a `rank`,
    `length`, `excess`, `pct`, `band` and `nodes`. Tied paths follow the order of the edges.

    Parameters
    ----------
    edges : str, path or iterable of (from, to, weight)
        The arcs, or a TSV or CSV file of them. Weights are read as written, so 0.1 is exactly one tenth.
    source, target : str, optional
        Where paths start and end. The defaults are the only node without arcs in, and the only one without arcs out.
        Both are attributes too.
    maximize : bool, default False
        Whether the longest path is the best.
    pct : number, list of numbers or str, optional
        The bands, in percent of the best length, such as 5, [1, 2, 10] or "0..5". The default is "0..5".
    within : number, list of numbers or str, optional
        The bands as amounts of length, in place of `pct`.
    max_memory : int or str, optional
        The most memory to use, as bytes or as a size such as "4G". The default is half of what the process may use.

    Raises
    ------
    InputError
        If the edges cannot be read, if they form a cycle, or if several nodes could be the source or the target.
    NoAlignmentError
        If no path leads from the source to the target.

    Examples
    --------
    >>> paths = Paths([("A", "B", 1), ("B", "C", 1), ("A", "C", 2.5)], within=1)
    >>> [path.nodes for path in paths]
    [('A', 'B', 'C'), ('A', 'C')]
    """

    def __init__(
        self,
        edges: str | os.PathLike[str] | Iterable[tuple[str, str, Number]],
        *,
        source: str | None = None,
        target: str | None = None,
        maximize: bool = False,
        pct: Values | None = None,
        within: Values | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        bands = Bands.read(pct, within)
        problem = PathProblem(
            edges=read_edges(edges, Room(max_memory)) if isinstance(edges, str | os.PathLike) else _from_triples(edges),
            source=None if source is None else str(source),
            target=None if target is None else str(target),
            maximize=maximize,
        )
        self._search = EdgeSearch(problem, bands, max_memory)
        self.source = self._search.graph.source
        self.target = self._search.graph.target

    @property
    def _layout(self) -> FrameLayout:
        return FrameLayout(PATH_COLUMNS)

    def _items(self, batches: Iterator[Batch]) -> Iterator[Path]:
        return self._search.paths(batches)


def _from_triples(triples: Iterable[tuple[str, str, Number]]) -> list[Edge]:
    edges = []
    for start, end, weight in triples:
        edges.append(Edge(str(start), str(end), read_number(weight, f"the weight of {start} to {end}")))
    if not edges:
        raise InputError("the network has no edges; give (from, to, weight) triples")
    return edges
