"""Screening judges an alignment by its evidence: whether it passes the user's filters, and whether it is at chance."""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from typing import TypeAlias, TypeVar

from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError, NoAlignmentError
from nearalign.results.evidence import Evidence
from nearalign.scoring.identity import IdentityRange
from nearalign.settings import Settings

Result = TypeVar("Result")


class Finding(Enum):
    """It comes among a pair's results, to be counted over the whole run."""

    AT_CHANCE = auto()
    LEFT_OUT = auto()  # the pair fails a filter, and has no results
    ROW_LEFT_OUT = auto()  # one of its alternatives does


# It is pickled to reach the workers.
Question: TypeAlias = Callable[[PairSearch], Iterable[Result | Finding]]


def is_allowed(
    settings: Settings, evidence: Evidence, identities_of_ties: Callable[[], IdentityRange] | None = None
) -> bool:
    """Say whether an alignment passes the filters, if there are any.

    If it stands for all the optimal ones, it is enough that any of those has the identity.
    """
    filters = settings.filters
    if filters is None:
        return True
    if filters.max_evalue is not None and evidence.evalue > filters.max_evalue:
        return False
    if filters.min_identity is None or evidence.identity >= filters.min_identity:
        return True
    return identities_of_ties is not None and identities_of_ties().max_identity >= filters.min_identity


def passes(search: PairSearch) -> bool:
    """Say whether a pair passes the filters. Without any, rank 1 is not even traced."""
    return search.settings.filters is None or is_allowed(search.settings, search.evidence, search.optimal_identities)


def is_at_chance(search: PairSearch) -> bool:
    """Say whether a pair deserves the note that it is at chance. One that the filters leave out does not."""
    try:
        return search.evidence.deserves_a_warning(search.settings.ends) and passes(search)
    except LimitError:
        return False  # the user's own question may still fit


def require_passing(search: PairSearch) -> PairSearch:
    """In the library, a pair that is left out is an error."""
    if not passes(search):
        evidence = search.evidence
        raise NoAlignmentError(
            f"{search.pair.names}: the best alignment has an E-value of {evidence.evalue:.2g} and "
            f"{float(evidence.identity):.1f}% identity, so it fails {search.settings.filters}"
        )
    return search
