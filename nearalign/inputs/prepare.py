"""The one door: every command and library call has its pairs and its choices checked here."""

import dataclasses
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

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
from nearalign.scoring.presets import DEFAULT_PRESETS, DEFAULT_PRESETS_FOR_PARTS, find_preset
from nearalign.scoring.scheme import Scheme, SchemeLike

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
            return sum(1 for _ in self)
        return self.pairing.size * len(self.strands)

    def usable_couples(self) -> Iterator[tuple[int, Couple]]:
        """Each with its index among all."""
        if not self.has_problems:
            return enumerate(self.pairing)
        return ((index, couple) for index, (couple, problem) in enumerate(self._with_problems()) if problem is None)

    def require_a_usable_pair(self) -> None:
        """Without one, the first pair's problem is the run's."""
        if self.has_problems and not any(self.usable_couples()):
            raise next(pair.problem for pair in self if pair.problem)

    def __iter__(self) -> Iterator[Pair]:
        if self.has_problems or self.pairing.has_known:
            return self._checked_pairs()
        strands = self.strands
        suspects = self.long_gap_suspects
        couples = enumerate(self.pairing)
        return (Pair(a, b, strand, None, None, index in suspects) for index, (a, b, _) in couples for strand in strands)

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

    settings = Settings(
        scheme=scheme,
        alphabet=alphabet,
        costs=costs_of(scheme, alphabet, iupac),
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
        workspace=choices.workspace,
        held_bytes=pairing.held_bytes,
    )
    input_files = [*pairing.files, *_files_of_schemes(choices.scheme or default_preset, given_scheme, scheme)]
    workload = Workload(pairing, settings, checks, input_files)
    if not listener().wants_notes:
        return workload
    suspects = note_wrong_questions(workload.usable_couples(), pairing.size, choices, settings)
    return dataclasses.replace(workload, long_gap_suspects=suspects) if suspects else workload


def _given_scheme(choices: Choices) -> Scheme | None:
    if choices.scheme is None or isinstance(choices.scheme, Scheme):
        return choices.scheme
    return Scheme.load(choices.scheme)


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
