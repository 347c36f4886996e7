"""This module gives the pairs of a run, each with its strand, its known alignment, its scores by position, or its
problem.
"""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from nearalign.core.pair import KnownRows, Pair, Suspicion
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.alphabet import Check
from nearalign.inputs.constraints import with_constraints
from nearalign.inputs.frames import Frames
from nearalign.inputs.known.files import rows_in_files, strands_of
from nearalign.inputs.pairing import Couple, Pairing
from nearalign.readers.source import File
from nearalign.settings import Settings

if TYPE_CHECKING:
    from nearalign.inputs.scores.choosing import Scorer


@dataclass(frozen=True)
class Workload:
    """It holds a lazy series of pairs, and the settings for all of them."""

    pairing: Pairing
    settings: Settings
    checks: list[Check]  # those that some record fails
    input_files: list[File]  # all that were read, and so must not be overwritten
    suspects: Mapping[int, Suspicion] = field(default_factory=dict)  # by the index of the couple
    scorer: "Scorer | None" = None  # if pairs have scores by position
    frames: Frames | None = None  # under a scheme with codons

    @property
    def strands(self) -> str:
        """Return the strands that make pairs of their own. For the best strand, the search starts from plus."""
        if self.settings.strand == "both":
            return "+-"
        return "-" if self.settings.strand == "minus" else "+"

    @property
    def has_strands_by_turns(self) -> bool:
        """Say whether each pair on the plus strand is followed by the same on the minus strand."""
        return self.settings.strand == "both" and not self.pairing.has_known

    @functools.cached_property
    def size(self) -> int:
        known_picks_the_strand = self.pairing.has_known and self.settings.strand == "both"
        if self.pairing.has_several_known or known_picks_the_strand:
            return sum(1 for _ in self._checked_pairs())
        return self.pairing.size * len(self.strands)

    def usable_couples(self) -> Iterator[tuple[int, Couple]]:
        """Yield each with its index among all."""
        if not self.has_problems:
            return enumerate(self.pairing)
        return ((index, couple) for index, (couple, problem) in enumerate(self._with_problems()) if problem is None)

    def first_protein_against_dna(self) -> Record | None:
        if self.frames is not None:
            for _, (a, b, _) in self.usable_couples():
                frame = self.frames.of(a, b)
                if frame.is_protein:
                    return frame.coding_one(a, b)
        return None

    def require_a_usable_pair(self) -> None:
        """Without one, the first pair's problem is the run's."""
        if self.settings.asked_pairs:
            has_one = any(pair.problem is None for pair in self._checked_pairs())
        else:
            has_one = not self.has_problems or any(self.usable_couples())
        if not has_one:
            raise next(pair.problem for pair in self._checked_pairs() if pair.problem)

    @property
    def has_large_pairs(self) -> bool:
        """Say whether each carries a table of scores by position."""
        return self.scorer is not None

    def __iter__(self) -> Iterator[Pair]:
        if self.scorer is not None:
            return self._scored_pairs(self.scorer)
        if self.has_problems or self.pairing.has_known or self.settings.asked_pairs:
            return self._checked_pairs()
        strands = self.strands
        suspicion_of = self.suspects.get
        couples = enumerate(self.pairing)
        return (
            Pair(a, b, strand, None, None, suspicion_of(index)) for index, (a, b, _) in couples for strand in strands
        )

    def _scored_pairs(self, scorer: "Scorer") -> Iterator[Pair]:
        scorer.get_ready(self._usable_records)
        for pair in self._checked_pairs():
            try:
                scores = None if pair.problem else scorer.scores_of(pair.a, pair.b)
            except InputError as error:
                yield pair._replace(problem=error)
            else:
                yield pair._replace(scores=scores)

    def _usable_records(self) -> Iterator[Record]:
        for record in chain(self.pairing.records_a, self.pairing.records_b):
            if not self.problem_of(record):
                yield record

    def _checked_pairs(self) -> Iterator[Pair]:
        """Yield each pair with its problem, or its known alignment and its constraints."""
        usual_strands = self.strands
        for index, (couple, problem) in enumerate(self._with_problems()):
            strands = usual_strands
            suspicion = self.suspects.get(index)
            known: Sequence[KnownRows | None] = (None,)
            frame = self.frames.of(couple.a, couple.b) if self.frames and not problem else None
            if couple.known and not problem:
                try:
                    known = rows_in_files(couple.known, couple.a, couple.b, self.settings)
                except InputError as error:
                    problem = error
            for rows in known:
                if rows is not None and self.settings.strand == "both":
                    strands = strands_of(rows, Pair(couple.a, couple.b, frame=frame), self.settings)
                for strand in strands:
                    pair = Pair(couple.a, couple.b, strand, rows, problem, suspicion, frame=frame)
                    yield with_constraints(pair, self.settings)

    @property
    def has_problems(self) -> bool:
        """Say whether some pair may have one."""
        return bool(self.checks or self.pairing.census.unusable or self.frames)

    def _with_problems(self) -> Iterator[tuple[Couple, InputError | None]]:
        a = None
        problem_of_a = None
        for couple in self.pairing:
            if couple.a is not a:
                a = couple.a
                problem_of_a = self.problem_of(a)
            problem = problem_of_a or self.problem_of(couple.b)
            if self.frames and not problem:
                problem = self.frames.problem_of(couple.a, couple.b)
            yield couple, problem

    def problem_of(self, record: Record) -> InputError | None:
        """A record with several problems is known by its first."""
        if record.problem:
            return record.problem
        for check in self.checks:
            if problem := check(record):
                return problem
        return None
