"""Asks a question of a pair, and says on the way whether the pair aligns at all."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from itertools import islice
from typing import Generic, TypeAlias, TypeVar

from nearalign.analysis.opening import on_best_strand, open_search
from nearalign.core.pair import Pair
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.inputs.settings import Settings
from nearalign.results.pair import PairResult

Result = TypeVar("Result")


class Finding(Enum):
    """It comes among a pair's results, to be counted over the whole run."""

    AT_CHANCE = auto()


# It is pickled to reach the workers.
Question: TypeAlias = Callable[[PairSearch], Iterable[Result | Finding]]


@dataclass(frozen=True, kw_only=True)
class Screening(Generic[Result]):
    question: Question[Result]
    finds_chance: bool  # for the note
    judges_first: bool  # before the question, which may be slow
    adds_rank_1: bool  # to each result, for a report

    def of_pair(self, settings: Settings, pair: Pair) -> Iterator[Result | Finding]:
        search = open_search(settings, pair)
        results = iter(self.question(search))
        if self.finds_chance:
            # Once the first result has traced a network, rank 1 needs none of its own.
            first = [] if self.judges_first else list(islice(results, 1))
            if _deserves_a_warning(search):
                yield Finding.AT_CHANCE
            yield from self._with_rank_1(first, search)
        yield from self._with_rank_1(results, search)

    def at_point(
        self, settings: Settings, pair: Pair, point: Mapping[str, Fraction], is_first: bool
    ) -> Iterator[Result | Finding]:
        """For one point of a grid. The pair is judged as a whole, under the settings of the grid's middle."""
        results = self.question(open_search(settings.with_scheme(**point), pair))
        if is_first and (self.finds_chance or self.adds_rank_1):
            middle = on_best_strand(settings, pair)
            if self.finds_chance and _deserves_a_warning(middle):
                yield Finding.AT_CHANCE
            results = self._with_rank_1(results, middle)
        yield from results

    def _with_rank_1(self, results: Iterable[Result | Finding], search: PairSearch) -> Iterable[Result | Finding]:
        return _adding_rank_1(results, search) if self.adds_rank_1 else results


def _adding_rank_1(results: Iterable[Result], search: PairSearch) -> Iterator[Result]:
    for result in results:
        if isinstance(result, PairResult):
            result.rank_1 = search.evidence
        yield result


def _deserves_a_warning(search: PairSearch) -> bool:
    try:
        return search.evidence.deserves_a_warning
    except LimitError:
        return False  # the user's own question did fit
