"""This module defines everything about a run except its pairs: as the user chose it, and once it is checked."""

import dataclasses
import functools
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from nearalign.core.constraints import AskedPairs, PairsLike
from nearalign.core.letters import Alphabet, IupacSides
from nearalign.core.limits import memory_limit
from nearalign.core.numbers import Number
from nearalign.core.workspace import Workspace
from nearalign.scoring.bands import Bands
from nearalign.scoring.costs import Costs, costs_of
from nearalign.scoring.ends import Ends
from nearalign.scoring.filters import Filters
from nearalign.scoring.identity import DEFAULT_DIVISOR
from nearalign.scoring.scheme import Scheme, SchemeLike


@dataclass(frozen=True, kw_only=True)
class Choices:
    """These are the user's choices, which are not checked yet. None is an option that was not given."""

    bands: Bands
    scheme: SchemeLike | None = None
    mode: str | None = None
    alphabet: str | None = None
    max_memory: int | str | None = None
    free_ends: str | Iterable[str] | None = None
    strand: str | None = None
    iupac: bool = False
    iupac_in: str | None = None
    ties: str | None = None
    genetic_code: int | str | None = None
    circular: bool = False
    max_evalue: Number | None = None
    min_identity: Number | None = None
    identity: str | None = None
    digits: Number | None = None
    force: PairsLike | None = None
    forbid: PairsLike | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)  # to the scheme
    pair_scores: object = None  # a file, or an array
    score_step: Number | None = None
    model: str | os.PathLike[str] | None = None
    cores: int = 1  # for the model
    workspace: Workspace | None = None
    b_is_a_read: bool = False  # as in `variants`, where b cannot change places with a, and an N is no evidence

    @property
    def chose_scoring(self) -> bool:
        """Say whether a preset, a score or a penalty was given."""
        if self.pair_scores is not None or self.model is not None:
            return True
        return self.scheme is not None or any(name != "end_gaps" for name in self.changes)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """These are checked, and ready to use."""

    scheme: Scheme
    alphabet: Alphabet
    costs: Costs
    ends: Ends
    bands: Bands
    max_memory: int | None  # None leaves it to the process that does the work
    strand: str | None  # plus, minus, best or both; None is plus, unasked
    iupac: IupacSides
    ties_left: bool
    genetic_code: int
    circular: bool  # a is a circle
    filters: Filters | None
    chose_scoring: bool  # or else the scheme is the default
    identity_over: str = DEFAULT_DIVISOR  # the name of its divisor
    chose_identity: bool = False  # or else that is the default
    digits: int | None = None  # to which counts are rounded; None keeps them exact
    asked_pairs: tuple[AskedPairs, ...] = ()  # to force or to forbid, in every pair of sequences
    score_step: Fraction = Fraction(0)  # any scores by position are multiples of it
    source_of_scores: str | None = None  # of those, for reports
    has_two_cores: bool = False  # for one pair
    doubts_end_rule: bool = False  # whether to see if end gaps that the preset forbids would help
    b_is_a_read: bool = False  # as in Choices
    # A command has one. In the library each search stands alone, and has a memory budget of its own.
    workspace: Workspace | None = field(default=None, compare=False)
    held_bytes: int = 0  # the memory that the input takes in this process
    bytes_of_a_column: int = 16  # the memory that the writer takes for each column of an alignment

    @property
    def bytes_for_seeds(self) -> int:
        """The index behind the notes can be made smaller, and takes only a little of the memory."""
        return memory_limit(self.max_memory) // 16

    def with_scheme(self, **changes: Any) -> "Settings":
        """Return the settings for other penalties."""
        scheme = _changed(self.scheme, self.scheme.name, tuple(changes.items()))
        costs = _costs_at_a_point(scheme, self.alphabet, self.iupac, self.score_step)
        return dataclasses.replace(self, scheme=scheme, costs=costs)

    def without_workspace(self) -> "Settings":
        """What a workspace keeps must hold these, or the two would keep each other in memory after the run."""
        return dataclasses.replace(self, workspace=None)

    def shared_by(self, processes: int) -> "Settings":
        """Return the settings for one of several processes on this machine."""
        share = (memory_limit(self.max_memory) - self.held_bytes) // processes
        return dataclasses.replace(self, max_memory=max(1, share), held_bytes=0)


# Every pair of a sweep meets the same points.
_costs_at_a_point = functools.lru_cache(maxsize=2048)(costs_of)


@functools.lru_cache(maxsize=2048)
def _changed(scheme: Scheme, name: str, changes: tuple[tuple[str, Any], ...]) -> Scheme:
    """Equal schemes can differ in `name`."""
    return scheme.replace(**dict(changes))
