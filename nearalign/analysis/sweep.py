"""Optima and counts over a grid of penalties."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from nearalign.basics import limits
from nearalign.basics.values import Values, read_values
from nearalign.errors import InputError, LimitError
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.scoring.bands import Bands
from nearalign.scoring.scheme import Scheme, SchemeLike
from nearalign.sequences.records import SequenceLike, as_record, without_gaps

PENALTIES = ("gap_open", "gap_extend", "mismatch")


@dataclass(frozen=True)
class SweepPoint:
    """One point of the grid. `limits` and `counts` follow `bands`. A penalty that the scheme lacks is None."""

    gap_open: Fraction | None
    gap_extend: Fraction
    mismatch: Fraction | None
    optimum: Fraction
    bands: tuple[Fraction, ...]
    relative: bool
    limits: tuple[Fraction, ...]
    counts: tuple[int, ...]
    known_score: Fraction | None = None
    known_pct: Fraction | None = None


def flag_of(penalty: str) -> str:
    return "--" + penalty.replace("_", "-")


@dataclass(frozen=True)
class Grid:
    """The product of the lists. Gap open changes slowest and mismatch fastest."""

    axes: dict[str, list[Fraction]]

    @classmethod
    def read(cls, lists: Mapping[str, Values | None]) -> "Grid":
        given = {name: values for name in PENALTIES if (values := lists[name]) is not None}
        grid = cls({name: list(dict.fromkeys(read_values(values, flag_of(name)))) for name, values in given.items()})
        if not grid.axes:
            raise InputError(
                "there is nothing to sweep; give --gap-open, --gap-extend or --mismatch a list such as 0..5"
            )
        if grid.size > limits.GRID_POINTS:
            raise LimitError(
                f"the grid has {grid.size:,} points, and the limit is {limits.GRID_POINTS:,}; use larger steps"
            )
        return grid

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def varied(self) -> list[str]:
        return [name for name, values in self.axes.items() if len(values) > 1]

    @property
    def first(self) -> dict[str, Fraction]:
        return next(iter(self))

    def __iter__(self) -> Iterator[dict[str, Fraction]]:
        return (dict(zip(self.axes, point, strict=True)) for point in itertools.product(*self.axes.values()))

    def check(self, settings: Settings) -> None:
        """Refuse before any work. Each rule is about one penalty's size, so the extreme values decide."""
        for extreme in (min, max):
            settings.with_scheme(**{name: extreme(values) for name, values in self.axes.items()})


def sweep(
    a: SequenceLike,
    b: SequenceLike,
    scheme: SchemeLike | None = None,
    *,
    gap_open: Values | None = None,
    gap_extend: Values | None = None,
    mismatch: Values | None = None,
    known: "tuple[SequenceLike, SequenceLike] | None" = None,
    pct: Values | None = None,
    within: Values | None = None,
    mode: str = "global",
    alphabet: str | None = None,
    max_memory: int | str | None = None,
) -> Iterator[SweepPoint]:
    """A point for each combination of the listed penalties, computed lazily. `known` is an alignment's two rows."""
    grid = Grid.read({"gap_open": gap_open, "gap_extend": gap_extend, "mismatch": mismatch})
    first, second = records = without_gaps([as_record(a, "a"), as_record(b, "b")])
    settings = Settings.choose(records, scheme, Bands.read(pct, within), mode, alphabet, max_memory)
    grid.check(settings)
    return (measure(Neighborhood._of(first, second, settings.with_scheme(**point)), known) for point in grid)


def penalties_of(scheme: Scheme) -> dict[str, Any]:
    gap_open = None if scheme.gap_weights else scheme.gap_open
    return {"gap_open": gap_open, "gap_extend": scheme.gap_extend, "mismatch": scheme.mismatch}


def measure(near: Neighborhood, known: "tuple[SequenceLike, SequenceLike] | None") -> SweepPoint:
    bands = near._bands
    place = known and near._scale.place(bands, near._depth_of(near._route(*known)))
    return SweepPoint(
        **penalties_of(near.scheme),
        optimum=near.optimum,
        bands=bands.values,
        relative=bands.relative,
        limits=tuple(near._limits()),
        counts=tuple(near.counts()),
        known_score=place.score if place else None,
        known_pct=place.pct if place else None,
    )
