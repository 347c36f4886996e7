"""Near-shortest and near-longest paths of any acyclic network."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from nearalign.basics.exact import Number, exact
from nearalign.basics.feedback import listener, note
from nearalign.basics.limits import memory_limit
from nearalign.basics.values import Values
from nearalign.errors import InputError
from nearalign.library.ranked import Ranked
from nearalign.network._walk import Walk
from nearalign.readers.edges import read_edges
from nearalign.runtime._meter import Meter
from nearalign.scoring.bands import ZERO_OPTIMUM, Bands, CostScale
from nearalign.search.graph import Graph
from nearalign.search.ranking import Ranking


@dataclass(frozen=True, slots=True)
class Path:
    """One path. `pct` is None if the optimum is 0."""

    rank: int
    length: Fraction
    excess: Fraction
    pct: Fraction | None
    band: Fraction | None
    nodes: tuple[str, ...]


class Paths(Ranked[Path]):
    """Every path from `source` to `target` within `pct` percent, or `within` an amount, of the optimal length.

    `edges` is a file, or (from, to, weight) triples. The source and the target default to the only node without arcs
    in, and out. Ties go by the order of the edges.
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
        self._bands = Bands.read(pct, within)
        meter = Meter(memory_limit(max_memory), listener().progress)
        if isinstance(edges, str | os.PathLike):
            arcs = read_edges(edges)
        else:
            arcs = [
                (str(start), str(end), exact(weight, f"the weight of {start} to {end}")) for start, end, weight in edges
            ]
        if not arcs:
            raise InputError("the network has no edges; give (from, to, weight) triples")
        sign = -1 if maximize else 1
        source, target = (None if node is None else str(node) for node in (source, target))
        graph = Graph(arcs, source, target, sign, meter)
        self.source, self.target, self._names = graph.source, graph.target, graph.names
        self._scale = CostScale(graph.unit, sign, graph.best_cost)
        self._ranking = Ranking(graph.trace, self._scale.widest_depth(self._bands), self._scale, meter)
        if self._scale.makes_alike(self._bands):
            note(ZERO_OPTIMUM)

    def _spell(self, walk: Walk, indexes: Sequence[int]) -> Iterator[Path]:
        for index in indexes:
            depth, tags = walk.next_path()
            yield Path(index + 1, *self._scale.place(self._bands, depth), tuple([self._names[tag] for tag in tags]))
