"""A pair and an edge list have this in common: an optimum, and bands of paths around it."""

import functools
from collections.abc import Sequence
from fractions import Fraction

from nearalign.engine.search.networks import Networks
from nearalign.engine.search.ranking import Ranking
from nearalign.results.counts import BandCount
from nearalign.scoring.bands import Bands, CostScale


class Search:
    """Only the optimum is known at first. `ranking` counts and lists on demand."""

    networks: Networks

    def __init__(self, scale: CostScale, bands: Bands) -> None:
        self.bands = bands
        self.scale = scale
        self.optimum = scale.score(0)
        self.max_excess = scale.max_excess_of_widest(bands)

    @functools.cached_property
    def ranking(self) -> Ranking:
        return Ranking(self.networks, self.max_excess, self.has_two_cores)

    @property
    def has_two_cores(self) -> bool:
        return False

    @property
    def count(self) -> int:
        """Count the paths in the widest band."""
        return self.counts_up_to([self.max_excess])[0]

    def counts_up_to(self, max_excesses: list[int]) -> list[int]:
        """Return the counts to report. Those of `ranking` are always exact."""
        return self.ranking.counts(max_excesses)

    def counts(self, relative: bool, widths: Sequence[Fraction]) -> list[int]:
        return self.counts_up_to([self.scale.max_excess(relative, width) for width in widths])

    def band_counts(self, bands: Bands | None = None) -> Sequence[BandCount]:
        """Count the paths in each of these bands, or by default in the search's own."""
        edges = self.scale.edges(bands or self.bands)
        counts = self.counts_up_to([edge.max_excess for edge in edges])
        return [
            BandCount(self.optimum, edge.width, edge.limit, count) for edge, count in zip(edges, counts, strict=True)
        ]
