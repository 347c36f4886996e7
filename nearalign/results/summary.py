"""How well each point of a grid recovers a set of known alignments."""

from fractions import Fraction
from typing import Annotated, NamedTuple

from nearalign.results.columns import Columns, Kind, Share
from nearalign.results.sweeps import Penalties


class Verdict(NamedTuple):
    """On one known alignment at one point: rank 1 has `found` of its `judged` pairs."""

    found: int
    judged: int
    excess: Fraction


class SummaryRow(NamedTuple):
    penalties: Penalties
    pairs: int
    recovered: Annotated[Fraction | None, Kind.ROUNDED_DOWN]
    optimal: Share
    mean_excess: Annotated[Fraction, Kind.ROUNDED_UP]


class Summary:
    """An alignment with no pair to judge is left out of `recovered`."""

    def __init__(self, points: list[Penalties]) -> None:
        self._points, self.pairs = points, 0
        self._judged, self._optimal = [0] * len(points), [0] * len(points)
        self._recovered, self._excess = [Fraction(0)] * len(points), [Fraction(0)] * len(points)

    def add(self, verdicts: list[Verdict]) -> None:
        self.pairs += 1
        for index, (found, judged, excess) in enumerate(verdicts):
            self._optimal[index] += not excess
            self._excess[index] += excess
            if judged:
                self._judged[index] += 1
                self._recovered[index] += Fraction(found, judged)

    @property
    def rows(self) -> list[SummaryRow]:
        sums = zip(self._points, self._recovered, self._judged, self._optimal, self._excess, strict=True)
        return [
            SummaryRow(
                point,
                self.pairs,
                recovered / judged if judged else None,
                Fraction(optimal, self.pairs),
                excess / self.pairs,
            )
            for point, recovered, judged, optimal, excess in sums
        ]

    @property
    def best(self) -> SummaryRow:
        """The first that recovers most, and among those has the least excess."""
        return min(self.rows, key=lambda row: (-(row.recovered or 0), row.mean_excess))


SUMMARY_COLUMNS = Columns(SummaryRow, of_a_pair=False)
