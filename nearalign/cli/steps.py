"""These are the steps that every pair of a command goes through, here or on a worker."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from nearalign.advice.optimum import note_what_may_mislead
from nearalign.analysis.counts import identities_for_a_report
from nearalign.analysis.optimal import effect_of_constraints
from nearalign.analysis.screening import Finding, Question, is_at_chance, passes
from nearalign.batch.chunks import JobForMany, Outcome
from nearalign.cli.failures import Point
from nearalign.core.pair import Pair
from nearalign.engine.search.aligning import align
from nearalign.engine.search.pair import PairSearch
from nearalign.engine.search.summaries import Needs, with_summaries
from nearalign.output.writer import Writer
from nearalign.results.pair import PairResult
from nearalign.scoring.genes import Penalty
from nearalign.settings import Settings

if TYPE_CHECKING:
    from nearalign.engine.search._small_pairs import Summary

# It is a plain tuple, since there is one for each pair, and it too is pickled.
Task: TypeAlias = tuple[Pair, Point]
# It gives what the writer must have before a pair's results.
Preface: TypeAlias = Callable[[Settings, Pair], Iterable[Any]]


@dataclass(frozen=True, kw_only=True)
class PairSteps(JobForMany[Task, Any]):
    """It takes a pair from its letters to its text, and yields any findings on the way."""

    question: Question[Any]
    writer: Writer[Any] | None  # without one, it yields the results themselves
    filters_pairs: bool  # by their rank 1
    checks_chance: bool  # whether to see if rank 1 is no better than chance, for the note on that
    checks_chance_first: bool  # whether to do so before the question, which may be slow or endless
    adds_rank_1: bool = False  # to each result, for a report
    adds_identities: bool = False  # of the optimal alignments, likewise
    adds_effect: bool = False  # of any constraints, likewise
    first_point: Point = None  # of a grid
    preface: Preface | None = None
    needs: Needs | None = None  # with these, small pairs are aligned together

    def __call__(self, settings: Settings, task: Task) -> Iterator[Any]:
        return self.follow(settings, task, summary=None)

    def follow(self, settings: Settings, task: Task, summary: "Summary | None") -> Iterator[Any]:
        pair, point = task
        is_first = point == self.first_point  # in a grid, a pair's findings come only with its first point
        question = self.question
        if point is not None:
            settings, question = self._at_point(settings, point, is_first)
        if self.preface:
            yield from self.preface(settings, pair)

        # 1. Align the pair: choose its strand, open a circle, and find the optimum.
        search = align(settings, pair, summary)

        # 2. Screen it by its best alignment.
        if self.filters_pairs and not passes(search):
            if is_first:
                yield Finding.LEFT_OUT
            return

        # 3. Advise the user, if the optimum may mislead.
        note_what_may_mislead(search)
        checks_chance = self.checks_chance and is_first
        if checks_chance and self.checks_chance_first and is_at_chance(search):
            yield Finding.AT_CHANCE

        # 4. Ask the question, and 5. write each result.
        effect = effect_of_constraints(search) if self.adds_effect and is_first else None
        for result in question(search):
            if is_first and isinstance(result, PairResult):
                if self.adds_rank_1:
                    result.rank_1 = search.evidence
                if self.adds_identities:
                    result.identities = identities_for_a_report(search)
                result.effect = effect
            if self.writer is None or type(result) is Finding:
                yield result
            else:
                yield from self.writer.part(result)

        # By now the question has traced a network, so rank 1 needs none of its own.
        if checks_chance and not self.checks_chance_first and is_at_chance(search):
            yield Finding.AT_CHANCE

    def of_many(self, settings: Settings, tasks: Iterable[Task]) -> Iterator[Outcome[Task, Any]]:
        for task, summary in with_summaries(settings, self.needs, tasks):
            yield task, self.follow(settings, task, summary)

    def packed(self, tasks: list[Task]) -> Iterable[Task]:
        return _TasksByField(tasks)

    def _at_point(
        self, settings: Settings, point: Mapping[str, Penalty], is_first: bool
    ) -> tuple[Settings, Question[Any]]:
        """A pair is judged under the run's own settings, which are a grid's middle. Most points need no judging."""
        at_the_point = settings.with_scheme(**point)
        is_judged = self.filters_pairs or (is_first and (self.checks_chance or self.adds_rank_1))
        if not is_judged:
            return at_the_point, self.question

        def ask_at_the_point(middle: PairSearch) -> Iterable[Any]:
            search = align(at_the_point, middle.pair)
            note_what_may_mislead(search)
            return self.question(search)

        return replace(settings, doubts_end_rule=False), ask_at_the_point  # that note has the point's own scores


class _TasksByField:
    """A named tuple is slow to pickle. So the pairs travel as one plain tuple for each of their fields."""

    def __init__(self, tasks: list[Task]) -> None:
        pairs, self._points = zip(*tasks, strict=True)
        self._fields = list(zip(*pairs, strict=True))

    def __iter__(self) -> Iterator[Task]:
        pairs = map(Pair._make, zip(*self._fields, strict=True))
        return zip(pairs, self._points, strict=True)
