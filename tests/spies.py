"""These helpers show that a shortcut ran. Without that, its test could be comparing the long way with itself."""

import contextlib
import math
from typing import Any, NamedTuple

import pytest

from nearalign.engine.bounds import corridors, strips
from nearalign.engine.posterior import forward_backward


class Call(NamedTuple):
    arguments: tuple
    result: Any


def spy_on(monkeypatch, owner, name):
    """Return a list that gets each call of a module's function, or of a class's method."""
    function = getattr(owner, name)
    calls = []

    def spy(*arguments, **keywords):
        result = function(*arguments, **keywords)
        calls.append(Call(arguments, result))
        return result

    monkeypatch.setattr(owner, name, spy)
    return calls


class _WatchedLabels:
    def __init__(self, labels, problem):
        self._labels = labels
        self._shorter = min(len(problem.a), len(problem.b))
        self.left_cells_out = False  # in the latest filling
        self.used_kmers = False
        self.has_forbidden_pairs = problem.forbidden is not None

    @property
    def ceiling(self):
        return self._labels.ceiling

    def label_corridor(self, margin, worst=0, lower_bound=None, strip=None):
        self.left_cells_out = margin < self._shorter
        self.used_kmers = lower_bound is not None and lower_bound.absent_kmers is not None
        return self._labels.label_corridor(margin, worst, lower_bound, strip)


class CorridorSpy:
    """While it is `forcing()`, even tiny pairs are labelled in corridors."""

    def __init__(self):
        self._watched = []

    @contextlib.contextmanager
    def forcing(self):
        start = corridors.Corridors.__init__

        def start_watched(corridor, problem, labels, budget):
            self._watched.append(_WatchedLabels(labels, problem))
            start(corridor, problem, self._watched[-1], budget)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(corridors, "CELLS_WORTH_A_CORRIDOR", 0)
            patch.setattr(corridors, "FIRST_MARGIN", 1)
            patch.setattr(corridors.Corridors, "__init__", start_watched)
            yield

    @property
    def left_cells_out(self):
        """Whether some matrix ended up with a corridor that is narrower than itself."""
        return any(labels.left_cells_out for labels in self._watched)

    @property
    def left_cells_out_for_a_rival(self):
        return any(labels.left_cells_out and labels.has_forbidden_pairs for labels in self._watched)

    @property
    def used_kmers(self):
        return any(labels.left_cells_out and labels.used_kmers for labels in self._watched)


class StripSpy:
    """While it is `forcing()`, even short pairs are labelled in any strip that is proven."""

    def __init__(self):
        self.strips = []

    @contextlib.contextmanager
    def forcing(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(strips, "CELLS_WORTH_A_STRIP", 0)
            patch.setattr(strips, "SHORTEST_WITH_A_STRIP", 0)
            patch.setattr(corridors, "_SHARE_WORTH_A_STRIP", math.inf)
            calls = spy_on(patch, strips.Strips, "holding")
            yield
        self.strips += [call.result for call in calls if call.result is not None]


@contextlib.contextmanager
def in_the_whole_matrix():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strips, "CELLS_WORTH_A_STRIP", math.inf)
        patch.setattr(corridors, "CELLS_WORTH_A_CORRIDOR", math.inf)
        yield


class RegionSpy:
    """While it is `forcing()`, even tiny pairs have their probabilities summed in a region."""

    left_cells_out = False

    @contextlib.contextmanager
    def forcing(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(forward_backward, "CELLS_WORTH_A_REGION", 0)
            patch.setattr(forward_backward, "FIRST_REACH", 1)
            calls = spy_on(patch, forward_backward, "_choose_region")
            yield
        for (problem, *_), region in calls:
            whole = (len(problem.a) + 1) * (len(problem.b) + 1) if problem.allowed is None else problem.allowed.cells
            self.left_cells_out |= region.cells < whole
