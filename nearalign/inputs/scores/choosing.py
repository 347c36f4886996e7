"""This module checks the options for scores by position, and gives each pair its table."""

import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from nearalign.core.feedback import excerpt, flag, note
from nearalign.core.numbers import Number, number_text, read_number
from nearalign.core.pair_scores import PairScores
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.scores.embeddings import Embeddings
from nearalign.inputs.scores.similarity import BYTES_OF_A_CELL, similarities
from nearalign.readers.room import Room
from nearalign.readers.score_tables import check_table, read_score_table
from nearalign.readers.source import File, file_label
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Choices

DEFAULT_STEP = Fraction(1, 10)


class Scorer(Protocol):
    step: Fraction  # every score is a multiple of it
    source: str  # for reports

    def get_ready(self, records: Callable[[], Iterable[Record]]) -> None:
        """`records` gives all that it will be asked about."""

    def scores_of(self, a: Record, b: Record) -> PairScores: ...


def choose_scorer(pairing: Pairing, choices: Choices, scheme: Scheme) -> Scorer:
    """A table takes the place of the scheme's model, so that a saved one can repeat a result."""
    step = _read_step(choices.score_step)
    room = Room(choices.max_memory)
    room.held = pairing.held_bytes
    if choices.pair_scores is None:
        return _FromAModel(scheme, step, room, choices)
    if pairing.size > 1:
        raise InputError(
            f"{flag('pair_scores')} is the table of one pair, and there are {pairing.size:,}; "
            "pick one with --a-id and --b-id"
        )
    ((a, b, _),) = pairing
    if problem := a.problem or b.problem:
        raise problem
    return _FromATable(choices.pair_scores, a, b, step, room)


def _read_step(given: Number | None) -> Fraction:
    step = DEFAULT_STEP if given is None else read_number(given, flag("score_step"))
    if step <= 0:
        raise InputError(f"{flag('score_step')} is {excerpt(given)}; give a number above 0, such as 0.1 or 0.01")
    return step


class _FromATable:
    def __init__(self, given: object, a: Record, b: Record, step: Fraction, room: Room) -> None:
        file: File | None = given if isinstance(given, str | os.PathLike) else None
        label = flag("pair_scores") if file is None else file_label(file)
        room.check(BYTES_OF_A_CELL * len(a.letters) * len(b.letters), label)
        values = _as_array(given, label, a, b) if file is None else read_score_table(file, a, b, room)
        self._scores = PairScores.rounded(values, step, label).with_largest_step()
        self.step = self._scores.step
        self.source = f"{'a table' if file is None else label}, in steps of {number_text(step)}"
        if not self.step and values.any():
            note(
                f"every value of {label} is 0 when rounded to steps of {number_text(step)}; lower {flag('score_step')}"
            )

    def get_ready(self, records: Callable[[], Iterable[Record]]) -> None:
        pass

    def scores_of(self, a: Record, b: Record) -> PairScores:
        return self._scores


def _as_array(given: Any, label: str, a: Record, b: Record) -> NDArray[Any]:
    try:
        values = np.asarray(given)
        if values.dtype.kind == "O":  # such as Fractions
            values = values.astype(np.float64)
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{label} is not a table of numbers; give an array, or rows of equal length") from None
    check_table(values.shape, values.dtype, label, a, b)
    return values


class _FromAModel:
    """The tables are made in this process, so they are the same wherever the pairs are aligned."""

    def __init__(self, scheme: Scheme, step: Fraction, room: Room, choices: Choices) -> None:
        assert scheme.model is not None
        self.step = step
        self._scheme = scheme
        self._room = room
        self._embeddings = Embeddings(scheme.model, room, choices.cores, keeps_the_model=choices.workspace is None)
        self._is_ready = False
        self.source = f"the model {scheme.model} ({self._embeddings.files.revision}), in steps of {number_text(step)}"

    def get_ready(self, records: Callable[[], Iterable[Record]]) -> None:
        if not self._is_ready:
            self._embeddings.add(records)
            self._is_ready = True

    def scores_of(self, a: Record, b: Record) -> PairScores:
        self._room.check(BYTES_OF_A_CELL * len(a.letters) * len(b.letters), "the model's scores for this pair")
        z_scores = similarities(self._embeddings.of(a), self._embeddings.of(b))
        values = float(self._scheme.model_weight) * z_scores + float(self._scheme.model_offset)
        return PairScores.rounded(values, self.step, "the model's table")
