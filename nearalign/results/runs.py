"""This module runs of neighbouring columns that can be trusted, for support and for confidence alike."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar


class Placed(Protocol):
    """It is a column. A gap has no position."""

    @property
    def pos_a(self) -> int | None: ...
    @property
    def pos_b(self) -> int | None: ...


PlacedColumn = TypeVar("PlacedColumn", bound=Placed)


class Extent(NamedTuple):
    """It holds the leading fields of a region."""

    start_column: int
    end_column: int
    start_a: int | None
    end_a: int | None
    start_b: int | None
    end_b: int | None


class Run(NamedTuple, Generic[PlacedColumn]):
    extent: Extent
    columns: list[PlacedColumn]


def trusted_runs(
    columns: Sequence[PlacedColumn], is_trusted: Callable[[PlacedColumn], bool]
) -> Iterator[Run[PlacedColumn]]:
    """Each is as long as it can be."""
    columns_before = 0
    for trusted, group in itertools.groupby(columns, is_trusted):
        run = list(group)
        if trusted:
            yield Run(_extent_of(run, columns_before), run)
        columns_before += len(run)


def _extent_of(run: Sequence[Placed], columns_before: int) -> Extent:
    # Against DNA, a residue has its position in three columns.
    positions_a = [position for position, _ in itertools.groupby(column.pos_a for column in run if column.pos_a)]
    positions_b = [column.pos_b for column in run if column.pos_b]
    return Extent(
        start_column=columns_before + 1,
        end_column=columns_before + len(run),
        start_a=positions_a[0] if positions_a else None,
        # Not the last position, since on a circle a stretch that crosses the join ends past it.
        end_a=positions_a[0] + len(positions_a) - 1 if positions_a else None,
        start_b=min(positions_b, default=None),
        end_b=max(positions_b, default=None),
    )
