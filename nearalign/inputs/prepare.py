"""The one door: every command and library call has its pairs and its choices checked here."""

import dataclasses
import functools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING

from nearalign.core.feedback import either_of, excerpt, flag, listener
from nearalign.core.letters import Alphabet, IupacSides
from nearalign.core.limits import memory_limit
from nearalign.core.pair import KnownRows, Pair
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.alphabet import Check, choose_alphabet
from nearalign.inputs.codons import read_genetic_code
from nearalign.inputs.filters import Filters
from nearalign.inputs.hints import note_wrong_questions
from nearalign.inputs.known_files import rows_in_files, strands_of
from nearalign.inputs.matrix_letters import checks_for_matrix_letters
from nearalign.inputs.modes import check_kind, chosen_ends
from nearalign.inputs.pairing import Couple, Pairing
from nearalign.inputs.settings import Choices, Settings
from nearalign.readers.source import File
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import Ends
from nearalign.scoring.presets import DEFAULT_PRESETS, DEFAULT_PRESETS_FOR_PARTS, MODEL_PRESET, find_preset
from nearalign.scoring.scheme import Scheme, SchemeLike

if TYPE_CHECKING:
    from nearalign.inputs.scores.choosing import Scorer

STRANDS = ("plus", "minus", "best", "both")
TIES = ("right", "left")
SIDES = ("a", "b")

_WORDS_FOR_SIGNS = {"+": "plus", "-": "minus"}


@dataclass(frozen=True)
class Workload:
    """A lazy series of pairs, and the settings for all of them."""

    pairing: Pairing
    settings: Settings
    checks: list[Check]  # those that some record fails
    input_files: list[File]  # all that were read, and so must not be overwritten
    long_gap_suspects: frozenset[int] = frozenset()  # the indexes of some couples
    scorer: "Scorer | None" = None  # if pairs have scores by position

    @property
    def strands(self) -> str:
        """Those that make pairs of their own. For the best strand, the search starts from plus."""
        if self.settings.strand == "both":
            return "+-"
        return "-" if self.settings.strand == "minus" else "+"

    @property
    def has_strands_by_turns(self) -> bool:
        """Whether each pair on the plus strand is followed by the same on the minus strand."""
        return self.settings.strand == "both" and not self.pairing.has_known

    @functools.cached_property
    def size(self) -> int:
        known_picks_the_strand = self.pairing.has_known and self.settings.strand == "both"
        if self.pairing.has_several_known or known_picks_the_strand:
            return sum(1 for _ in self._checked_pairs())
        return self.pairing.size * len(self.strands)

    def usable_couples(self) -> Iterator[tuple[int, Couple]]:
        """Each with its index among all."""
        if not self.has_problems:
            return enumerate(self.pairing)
        return ((index, couple) for index, (couple, problem) in enumerate(self._with_problems()) if problem is None)

    def require_a_usable_pair(self) -> None:
        """Without one, the first pair's problem is the run's."""
        if self.has_problems and not any(self.usable_couples()):
            raise next(pair.problem for pair in self._checked_pairs() if pair.problem)

    def count_for_chunks(self, task_count: int) -> int | None:
        """As `run_in_order` wants it. A pair with scores by position is large, and goes to a worker alone."""
        return task_count if self.scorer is None else None

    def __iter__(self) -> Iterator[Pair]:
        if self.scorer is not None:
            return self._scored_pairs(self.scorer)
        if self.has_problems or self.pairing.has_known:
            return self._checked_pairs()
        strands = self.strands
        suspects = self.long_gap_suspects
        couples = enumerate(self.pairing)
        return (Pair(a, b, strand, None, None, index in suspects) for index, (a, b, _) in couples for strand in strands)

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
        """Each with its problem, or its known alignment."""
        usual_strands = self.strands
        for index, (couple, problem) in enumerate(self._with_problems()):
            strands = usual_strands
            is_suspect = index in self.long_gap_suspects
            known: Sequence[KnownRows | None] = (None,)
            if couple.known and not problem:
                try:
                    known = rows_in_files(couple.known, couple.a, couple.b, self.settings)
                except InputError as error:
                    problem = error
            for rows in known:
                if rows is not None and self.settings.strand == "both":
                    strands = strands_of(rows, couple.a, couple.b, self.settings)
                for strand in strands:
                    yield Pair(couple.a, couple.b, strand, rows, problem, is_suspect)

    @property
    def has_problems(self) -> bool:
        return bool(self.checks or self.pairing.census.unusable)

    def _with_problems(self) -> Iterator[tuple[Couple, InputError | None]]:
        a = None
        problem_of_a = None
        for couple in self.pairing:
            if couple.a is not a:
                a = couple.a
                problem_of_a = self.problem_of(a)
            yield couple, problem_of_a or self.problem_of(couple.b)

    def problem_of(self, record: Record) -> InputError | None:
        """A record with several problems is known by its first."""
        if record.problem:
            return record.problem
        for check in self.checks:
            if problem := check(record):
                return problem
        return None


def prepare(pairing: Pairing, choices: Choices) -> Workload:
    """Without a scheme, the records' alphabet and the mode pick the preset."""
    ends = chosen_ends(choices)
    strand = _one_of(STRANDS, choices.strand, "strand")
    ties = _one_of(TIES, choices.ties, "ties")
    iupac = _iupac_sides(choices)

    given_scheme = _given_scheme(choices)
    expects_nucleotides = iupac is not None or strand not in (None, "plus")
    alphabet, checks = choose_alphabet(pairing.census, given_scheme, choices.alphabet, expects_nucleotides)
    default_preset = (DEFAULT_PRESETS if ends is None else DEFAULT_PRESETS_FOR_PARTS)[alphabet]
    scheme = given_scheme or Scheme.load(default_preset)
    if ends is not None:
        check_kind(ends, scheme)
    if choices.changes:
        scheme = scheme.replace(**choices.changes)
    _check_nucleotide_options(choices, scheme, alphabet)
    if scheme.matrix is not None:
        checks += checks_for_matrix_letters(pairing.census, scheme.matrix, alphabet)

    scorer = _scorer_for(pairing, choices, scheme)
    score_step = scorer.step if scorer else Fraction(0)
    settings = Settings(
        scheme=scheme,
        alphabet=alphabet,
        costs=costs_of(scheme, alphabet, iupac, score_step),
        ends=ends or Ends.all_alike(scheme.end_gaps),
        bands=choices.bands,
        max_memory=None if choices.max_memory is None else memory_limit(choices.max_memory),
        strand=strand,
        iupac=iupac,
        ties_left=ties == "left",
        genetic_code=read_genetic_code(choices.genetic_code),
        circular=bool(choices.circular),
        filters=Filters.read(choices.max_evalue, choices.min_identity),
        chose_scoring=choices.chose_scoring,
        score_step=score_step,
        source_of_scores=scorer.source if scorer else None,
        workspace=choices.workspace,
        held_bytes=pairing.held_bytes,
    )
    input_files = [*pairing.files, *_files_of_schemes(choices.scheme or default_preset, given_scheme, scheme)]
    if isinstance(choices.pair_scores, str | os.PathLike):
        input_files.append(choices.pair_scores)
    workload = Workload(pairing, settings, checks, input_files, scorer=scorer)
    if not listener().wants_notes:
        return workload
    suspects = note_wrong_questions(workload.usable_couples(), pairing.size, choices, settings)
    return dataclasses.replace(workload, long_gap_suspects=suspects) if suspects else workload


def _given_scheme(choices: Choices) -> Scheme | None:
    given = MODEL_PRESET if choices.scheme is None and choices.model is not None else choices.scheme
    scheme = given if given is None or isinstance(given, Scheme) else Scheme.load(given)
    if scheme is None or choices.model is None:
        return scheme
    if scheme.model is None:
        raise InputError(
            f"{scheme.name} has no language model for {flag('model')} to replace; use {flag('preset', MODEL_PRESET)}"
        )
    return scheme.replace(model=choices.model, name=scheme.name)


def _scorer_for(pairing: Pairing, choices: Choices, scheme: Scheme) -> "Scorer | None":
    if choices.pair_scores is not None or scheme.model is not None:
        from nearalign.inputs.scores.choosing import choose_scorer  # it imports NumPy

        return choose_scorer(pairing, choices, scheme)
    if choices.score_step is not None:
        raise needs_scores_by_position("score_step")
    return None


def needs_scores_by_position(option: str) -> InputError:
    return InputError(
        f"{flag(option)} is for scores by position; "
        f"add {flag('pair_scores')} or {flag('preset', MODEL_PRESET)}, or leave it out"
    )


def _files_of_schemes(preset: SchemeLike, given: Scheme | None, changed: Scheme) -> list[File]:
    """The preset, the matrix that it names, and any that takes the place of that one."""
    files: list[File] = []
    if not isinstance(preset, Scheme):
        files.append(find_preset(preset))
    for scheme in (given, changed):
        if scheme and scheme.matrix and scheme.matrix.file:
            files.append(scheme.matrix.file)
    return files


def _one_of(words: tuple[str, ...], given: str | None, name: str) -> str | None:
    if given is None:
        return None
    word = _WORDS_FOR_SIGNS.get(str(given), str(given).lower())
    if word not in words:
        raise InputError(f"{flag(name)} is {excerpt(given)}; use {either_of(words)}")
    return word


def _iupac_sides(choices: Choices) -> IupacSides:
    side = _one_of(SIDES, choices.iupac_in, "iupac_in")
    if side is None:
        return "both" if choices.iupac else None
    if choices.iupac:
        raise InputError(
            f"{flag('iupac', True)} is for the codes of both sequences, and {flag('iupac_in')} for those of one; "
            "give only one of them"
        )
    return "a" if side == "a" else "b"


def _check_nucleotide_options(choices: Choices, scheme: Scheme, alphabet: Alphabet) -> None:
    asks_for_a_strand = choices.strand not in (None, "plus", "+")
    asks_for_codes = choices.iupac or choices.iupac_in is not None
    iupac_flag = "iupac" if choices.iupac else "iupac_in"
    if alphabet != "nucleotide" and (asks_for_a_strand or asks_for_codes):
        raise InputError(
            f"{flag('strand' if asks_for_a_strand else iupac_flag)} is for nucleotides, and these are read as "
            f"proteins; leave it out, or add {flag('alphabet', 'nucleotide')} if they are not"
        )
    if asks_for_codes and scheme.matrix is not None:
        raise InputError(
            f"{flag(iupac_flag)} is for match and mismatch scores, and {scheme.matrix.name} has its own scores for "
            "ambiguity codes; leave it out"
        )
