"""Optima and counts over a grid of penalties."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from nearalign.analysis.counts import counts_with_advice
from nearalign.analysis.optimal import optimal_alignments_of, rank_1_of
from nearalign.core import limits
from nearalign.core.feedback import flag
from nearalign.core.values import Values, read_values
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import InputError, LimitError
from nearalign.inputs.known.placing import known_alignment
from nearalign.results.sweeps import (
    PENALTIES,
    CodonSweepPoint,
    GridResult,
    GridRow,
    SweepPoint,
    TwoPieceSweepPoint,
    penalties_of,
)
from nearalign.scoring.genes import CODON_PENALTIES, Penalty, penalty_size, read_penalties
from nearalign.settings import Settings


@dataclass(frozen=True)
class Grid:
    """A grid is the product of some lists of penalties. Gap open changes slowest and mismatch fastest."""

    axes: dict[str, list[Penalty]]

    @classmethod
    def read(cls, lists: Mapping[str, Values | None]) -> "Grid":
        axes = {}
        for name in PENALTIES:
            given = lists[name]
            if given is not None:
                read = read_penalties if name in CODON_PENALTIES else read_values
                without_repeats: dict[Penalty, None] = dict.fromkeys(read(given, flag(name)))
                axes[name] = list(without_repeats)
        grid = cls(axes)
        if not grid.axes:
            raise InputError(
                f"there is nothing to sweep; give {flag('gap_open')}, {flag('gap_extend')} or {flag('mismatch')} "
                "a list such as 0..5"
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
    def middle(self) -> dict[str, Penalty]:
        return {name: sorted(values, key=penalty_size)[len(values) // 2] for name, values in self.axes.items()}

    def __iter__(self) -> Iterator[dict[str, Penalty]]:
        return (dict(zip(self.axes, point, strict=True)) for point in itertools.product(*self.axes.values()))

    def check(self, settings: Settings) -> None:
        """Refuse before any work. A scheme that is sound at every corner is sound between them."""
        extremes = [(min(values, key=penalty_size), max(values, key=penalty_size)) for values in self.axes.values()]
        for corner in itertools.product(*extremes):
            settings.with_scheme(**dict(zip(self.axes, corner, strict=True)))


def measure_point(search: PairSearch, *, with_rank_1: bool, to_compare: bool) -> Iterator[GridResult]:
    settings = search.settings
    known_score = None
    known_pct = None
    if known := known_alignment(settings, search.pair):
        place = search.scale.place(settings.bands, search.excess_of(known))
        known_score = place.score
        known_pct = place.pct

    counts = counts_with_advice(search)
    best = rank_1_of(search) if with_rank_1 else None
    optimal = [optimal_alignments_of(search)] if to_compare else []
    penalties = penalties_of(settings.scheme)
    rows = [GridRow(penalties, band_count, known_score, known_pct, best=best) for band_count in counts]
    point = SweepPoint(
        gap_open=penalties.gap_open,
        gap_extend=penalties.gap_extend,
        mismatch=penalties.mismatch,
        optimum=search.optimum,
        bands=settings.bands.values,
        relative=settings.bands.relative,
        limits=tuple([each.limit for each in counts]),
        counts=tuple([each.count for each in counts]),
        known_score=known_score,
        known_pct=known_pct,
        best=best,
    )
    if penalties.long_open is not None:
        point = TwoPieceSweepPoint(**vars(point), long_open=penalties.long_open, long_extend=penalties.long_extend)
    if settings.scheme.codons:
        point = CodonSweepPoint(**vars(point), frameshift=penalties.frameshift, split_codon=penalties.split_codon)
    yield GridResult(search.pair, settings, search.optimum, rows, point, optimal)
