"""This module reports the pairs of a run that could not be done, while the others go on."""

from typing import TypeAlias

from nearalign.cli.destination import Destination
from nearalign.cli.monitor import current_console
from nearalign.core.pair import Pair
from nearalign.core.spilled import SpilledDict
from nearalign.errors import InputError, LimitError, NearalignError
from nearalign.scoring.genes import Penalty, penalty_text

# In a grid, the penalties of one point.
Point: TypeAlias = dict[str, Penalty] | None


class Failures:
    def __init__(self, destination: Destination, *, pair_count: int, task_count: int, nouns: str) -> None:
        self._destination = destination
        self._pair_count = pair_count
        self._task_count = task_count
        self._nouns = nouns
        self.count = 0
        self._last_complaint = ""
        self._last_error: InputError | None = None
        self._problems_of_records: SpilledDict[bool] = SpilledDict()  # each is named once for all its pairs

    def add(self, pair: Pair, point: Point, error: InputError) -> None:
        """Report one failure, or raise its error if there is nothing else to do."""
        error = pair.problem or error  # the same object for every pair, unlike a worker's copy
        is_of_one_point = point is not None and isinstance(error, LimitError)
        if self._task_count == 1 or (self._pair_count == 1 and not is_of_one_point):
            raise error
        self.count += 1

        subject = pair.names
        if point and is_of_one_point:
            subject += " at " + ", ".join(f"{name} {penalty_text(value)}" for name, value in point.items())
        complaint = f"{subject}: {error}"
        is_a_repeat = complaint == self._last_complaint or error is self._last_error
        if not is_a_repeat and str(error) not in self._problems_of_records:
            self._report(complaint)
            self._last_complaint = complaint
        self._last_error = pair.problem
        if pair.problem and (pair.a.place in str(error) or pair.b.place in str(error)):
            self._problems_of_records[str(error)] = True

    def sum_up(self) -> None:
        tasks = f"{self._task_count:,} {self._nouns}"
        if self.count == self._task_count:
            raise NearalignError(f"none of the {tasks} could be done")
        if self.count:
            self._report(f"{self.count:,} of {tasks} could not be done, and are missing from the output")

    def _report(self, message: str) -> None:
        self._destination.flush()  # so that it comes after the results before it
        current_console().error(message)
