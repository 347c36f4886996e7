"""This module names some of the points of a sweep in few words, as in "gap_open 5..8, 12"."""

import itertools
from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from nearalign.core.numbers import fraction_text
from nearalign.output.text.phrases import in_a_series
from nearalign.results.sweeps import ExactRegion, Interval
from nearalign.results.swept_sites import Point, SweptSites
from nearalign.scoring.genes import FORBID, Penalty, penalty_size, penalty_text

Item = TypeVar("Item")


class PointNames:
    def __init__(self, sweep: SweptSites) -> None:
        self._points = sweep.rows
        self._varied = sweep.varied
        self._following: dict[str, dict[Penalty, Penalty]] = {}  # by penalty: the next value after each

    def of(self, indexes: Collection[int]) -> str:
        """Name the points that have these indexes."""
        chosen = [self._points[index] for index in sorted(indexes)]
        if intervals := [point for point in chosen if isinstance(point, Interval)]:
            runs = _runs(intervals, is_next=lambda interval, following: interval.high == following.low)
            spans = [f"from {fraction_text(run[0].low)} to {fraction_text(run[-1].high)}" for run in runs]
            return f"{self._varied[0]} {in_a_series(spans)}"
        if numbers := [point.region for point in chosen if isinstance(point, ExactRegion)]:
            runs_of_numbers = _runs(numbers, is_next=lambda number, following: following == number + 1)
            noun = "region" if len(numbers) == 1 else "regions"
            return f"{noun} {_ranges_text([list(map(str, run)) for run in runs_of_numbers])}"
        return "; ".join(self._boxes(chosen, self._varied))

    def _boxes(self, points: Sequence[Point], penalties: list[str]) -> list[str]:
        """The values of the first penalty go together where they come with the same values of the others."""
        if not penalties:
            return [""]
        name, *others = penalties
        by_value: dict[Penalty, list[Point]] = {}
        for point in points:
            by_value.setdefault(getattr(point, name), []).append(point)

        values_by_box: dict[str, list[Penalty]] = {}
        for value, with_that_value in by_value.items():
            for box in self._boxes(with_that_value, others):
                values_by_box.setdefault(box, []).append(value)
        return [
            f"{name} {self._values_text(name, values)}" + (f" with {box}" if box else "")
            for box, values in values_by_box.items()
        ]

    def _values_text(self, name: str, values: list[Penalty]) -> str:
        """A range stands for all of the grid's values between its ends."""
        following = self._following_values(name)
        runs = _runs(sorted(values, key=penalty_size), is_next=lambda value, other: following.get(value) == other)
        return _ranges_text([list(map(penalty_text, run)) for run in runs])

    def _following_values(self, name: str) -> dict[Penalty, Penalty]:
        if name not in self._following:
            numbers = {getattr(point, name) for point in self._points} - {FORBID}
            self._following[name] = dict(itertools.pairwise(sorted(numbers)))
        return self._following[name]


def _runs(items: Sequence[Item], is_next: Callable[[Item, Item], bool]) -> list[list[Item]]:
    runs: list[list[Item]] = []
    for item in items:
        if runs and is_next(runs[-1][-1], item):
            runs[-1].append(item)
        else:
            runs.append([item])
    return runs


def _ranges_text(runs: list[list[str]]) -> str:
    return ", ".join(", ".join(run) if len(run) <= 2 else f"{run[0]}..{run[-1]}" for run in runs)
