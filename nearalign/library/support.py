"""Which columns of an alignment to trust."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, overload

from nearalign.basics.exact import Number, exact, excerpt
from nearalign.errors import InputError
from nearalign.inputs.route import Route
from nearalign.scoring.bands import Bands, CostScale
from nearalign.search.ranking import Ranking
from nearalign.sequences.records import Record

if TYPE_CHECKING:
    from nearalign.lattice.agreement import Agreement


class Column(NamedTuple):
    """A column and its support. A gap has no position, and `margin` is None if the whole band agrees."""

    column: int | None
    pos_a: int | None
    pos_b: int | None
    letter_a: str
    letter_b: str
    support: Fraction
    margin: Fraction | None


class Region(NamedTuple):
    """A run of well-supported columns. A sequence with only gaps in it has no start or end."""

    start_column: int
    end_column: int
    start_a: int | None
    end_a: int | None
    start_b: int | None
    end_b: int | None
    min_support: Fraction
    min_margin: Fraction | None


def read_min_support(value: Number) -> Fraction:
    if isinstance(value, str) and value.strip().endswith("%"):
        share = exact(value.strip()[:-1], "--min-support") / 100
    else:
        share = exact(value, "--min-support")
    if not 0 <= share <= 1:
        raise InputError(f"--min-support is {excerpt(value)}; give a share from 0 to 1, such as 0.95")
    return share


class Support(Sequence[Column]):
    """The columns of one alignment, each with the share of the band that agrees with it. The band holds `total`."""

    def __init__(
        self, a: Record, b: Record, best: Route, known: Route | None, ranking: Ranking, scale: CostScale, bands: Bands
    ) -> None:
        # It imports NumPy, which other commands can start without.
        from nearalign.lattice.agreement import along_route

        self.a, self.b = a, b
        self._route, self._best, self._is_known = known or best, best, known is not None
        self._ranking, self._scale, self._band_label = ranking, scale, bands.widest_label
        found = ranking.on_network(ranking.depth, lambda network: along_route(network, self._route))
        self.total = found.total
        self._columns = self._describe(found, range(1, len(self._route.row_a) + 1))

    def __len__(self) -> int:
        return len(self._columns)

    def __iter__(self) -> Iterator[Column]:
        return iter(self._columns)

    @overload
    def __getitem__(self, index: int) -> Column: ...
    @overload
    def __getitem__(self, index: slice) -> list[Column]: ...
    def __getitem__(self, index: int | slice) -> Column | list[Column]:
        return self._columns[index]

    def regions(self, min_support: Number = "0.95") -> list[Region]:
        """The stable regions: maximal runs of columns with at least this support."""
        least = read_min_support(min_support)
        regions = []
        for is_stable, run in itertools.groupby(enumerate(self._columns, 1), lambda item: item[1].support >= least):
            if is_stable:
                numbers, columns = zip(*run, strict=True)
                regions.append(
                    Region(
                        numbers[0],
                        numbers[-1],
                        *_span([column.pos_a for column in columns if column.pos_a]),
                        *_span([column.pos_b for column in columns if column.pos_b]),
                        min(column.support for column in columns),
                        min((column.margin for column in columns if column.margin is not None), default=None),
                    )
                )
        return regions

    def cells(self) -> list[Column]:
        """Every pair of letters that some alignment in the band makes. `column` is None for those not in this one."""
        from nearalign.lattice.agreement import of_every_pair

        found = self._ranking.on_network(self._ranking.depth, of_every_pair)
        numbers = {(column.pos_a, column.pos_b): column.column for column in self._columns}
        return self._describe(
            found, [numbers.get(cell) for cell in zip(found.positions_a, found.positions_b, strict=True)]
        )

    def _describe(self, found: "Agreement", numbers: Sequence[int | None]) -> list[Column]:
        # Many columns have the same values, and a Fraction is slow to make.
        shares = {agreeing: Fraction(agreeing, found.total) for agreeing in set(found.agreeing)}
        margins = {depth: None if depth is None else self._scale.excess(depth) for depth in set(found.margins)}
        a, b = "-" + self.a.letters, "-" + self.b.letters
        rows = zip(numbers, found.positions_a, found.positions_b, found.agreeing, found.margins, strict=True)
        return [
            tuple.__new__(Column, (number, i or None, j or None, a[i], b[j], shares[agreeing], margins[depth]))
            for number, i, j, agreeing, depth in rows
        ]


def _span(positions: list[int]) -> tuple[int | None, int | None]:
    return (positions[0], positions[-1]) if positions else (None, None)
