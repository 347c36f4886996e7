"""Every command and library call has its pairs and its choices checked here."""

import dataclasses
import os
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from nearalign.advice.wrong_questions import note_wrong_questions
from nearalign.core.feedback import either_of, excerpt, flag, listener
from nearalign.core.genetic_code import read_genetic_code
from nearalign.core.letters import Alphabet, IupacSides
from nearalign.core.limits import memory_limit
from nearalign.core.numbers import read_digits
from nearalign.errors import InputError
from nearalign.inputs.alphabet import choose_alphabet
from nearalign.inputs.constraints import read_asked_pairs
from nearalign.inputs.frames import Frames
from nearalign.inputs.matrix_letters import checks_for_matrix_letters
from nearalign.inputs.modes import check_kind, chosen_ends
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.workload import Workload
from nearalign.readers.source import File
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import Ends
from nearalign.scoring.filters import Filters
from nearalign.scoring.identity import DEFAULT_DIVISOR, DIVISORS
from nearalign.scoring.presets import DEFAULT_PRESETS, DEFAULT_PRESETS_FOR_PARTS, MODEL_PRESET, find_preset
from nearalign.scoring.scheme import Scheme, SchemeLike, matrix_files_of
from nearalign.settings import Choices, Settings

if TYPE_CHECKING:
    from nearalign.inputs.scores.choosing import Scorer

STRANDS = ("plus", "minus", "best", "both")
TIES = ("right", "left")
SIDES = ("a", "b")

_WORDS_FOR_SIGNS = {"+": "plus", "-": "minus"}


def prepare(pairing: Pairing, choices: Choices) -> Workload:
    """Return the workload, with notes on any choices that do not seem to suit its pairs."""
    workload = checked_workload(pairing, choices)
    if not listener().wants_notes:
        return workload
    couples = workload.usable_couples()
    suspects = note_wrong_questions(couples, pairing.size, choices, workload.settings, workload.frames)
    return dataclasses.replace(workload, suspects=suspects) if suspects else workload


def checked_workload(pairing: Pairing, choices: Choices, default_presets: Mapping[str, str] | None = None) -> Workload:
    """Without a scheme, the records' alphabet picks one of the `default_presets`, which otherwise go by the mode."""
    ends = chosen_ends(choices)
    strand = _one_of(STRANDS, choices.strand, "strand")
    ties = _one_of(TIES, choices.ties, "ties")
    identity_over = _one_of(DIVISORS, choices.identity, "identity")
    digits = None if choices.digits is None else read_digits(choices.digits)
    iupac = _iupac_sides(choices)
    asked_pairs = (*read_asked_pairs(choices.force, "force"), *read_asked_pairs(choices.forbid, "forbid"))

    given_scheme = _given_scheme(choices)
    expects_nucleotides = iupac is not None or strand not in (None, "plus")
    genetic_code = read_genetic_code(choices.genetic_code)
    frames = None
    if given_scheme is not None and given_scheme.codons:
        frames = Frames(given_scheme, genetic_code, choices.alphabet, is_circular=bool(choices.circular))
        alphabet, checks = frames.alphabet_choice(pairing.census)
    else:
        alphabet, checks = choose_alphabet(pairing.census, given_scheme, choices.alphabet, expects_nucleotides)
    default_presets = default_presets or (DEFAULT_PRESETS if ends is None else DEFAULT_PRESETS_FOR_PARTS)
    default_preset = default_presets[alphabet]
    scheme = given_scheme or Scheme.load(default_preset)
    if ends is not None:
        check_kind(ends, scheme)
    if choices.changes:
        scheme = scheme.replace(**choices.changes)
    _check_nucleotide_options(choices, scheme, alphabet)
    if scheme.matrix is not None and not (frames and pairing.census.proteins):
        checks += checks_for_matrix_letters(pairing.census, scheme.matrix, alphabet)

    scorer = _scorer_for(pairing, choices, scheme)
    score_step = scorer.step if scorer else Fraction(0)
    settings = Settings(
        scheme=scheme,
        alphabet=alphabet,
        costs=costs_of(scheme, alphabet, iupac, score_step, n_is_unknown=choices.b_is_a_read),
        ends=ends or Ends.all_alike(scheme.end_gaps),
        bands=choices.bands,
        max_memory=None if choices.max_memory is None else memory_limit(choices.max_memory),
        strand=strand,
        iupac=iupac,
        ties_left=ties == "left",
        genetic_code=genetic_code,
        circular=bool(choices.circular),
        filters=Filters.read(choices.max_evalue, choices.min_identity),
        chose_scoring=choices.chose_scoring,
        identity_over=identity_over or DEFAULT_DIVISOR,
        chose_identity=identity_over is not None,
        digits=digits,
        asked_pairs=asked_pairs,
        score_step=score_step,
        source_of_scores=scorer.source if scorer else None,
        b_is_a_read=choices.b_is_a_read,
        workspace=choices.workspace,
        held_bytes=pairing.held_bytes,
    )
    input_files = [*pairing.files, *_files_of_schemes(choices.scheme or default_preset, given_scheme, scheme)]
    if isinstance(choices.pair_scores, str | os.PathLike):
        input_files.append(choices.pair_scores)
    return Workload(pairing, settings, checks, input_files, scorer=scorer, frames=frames)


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
    if choices.pair_scores is not None and scheme.is_for_genes:
        raise InputError(
            f"{flag('pair_scores')} cannot be added to a scheme with codons or introns, such as {scheme.name}; "
            "leave out one of the two"
        )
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
    """Return the preset, the matrix that it names, and any that takes the place of that one."""
    files: list[File] = []
    if not isinstance(preset, Scheme):
        files.append(find_preset(preset))
    for scheme in (given, changed):
        if scheme:
            files += matrix_files_of(scheme)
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
