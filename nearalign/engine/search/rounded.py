"""This module decides which of a pair's bands are counted in floating point, and keeps those counts."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from nearalign.core.feedback import flag
from nearalign.core.numbers import rounded_count
from nearalign.engine.rounding.counting import Counted, RoundedCounter
from nearalign.engine.runtime.refusals import needing_memory

if TYPE_CHECKING:
    from nearalign.engine.search.pair import PairSearch


def rounded_counts(search: "PairSearch", max_excesses: list[int], known: dict[int, int]) -> list[int]:
    """Return them rounded. A band that is quick to count exactly is counted so, as is any that cannot be proven.

    `known` has the counts in floating point so far, and gets the new ones.
    """
    digits = search.settings.digits
    assert digits is not None
    max_excesses = [min(excess, search.lattice.largest_excess) for excess in max_excesses]
    if slow := [excess for excess in max_excesses if excess not in known and search.is_slow(excess)]:
        with search.budget.lock, needing_memory_to_round(search):
            counts = _counter_of(search, digits).counts(slow)
        known |= {excess: count for excess, count in counts.items() if _is_large(count, digits)}
    others = [excess for excess in max_excesses if excess not in known]
    exact_counts = search.ranking.counts(others) if others else []
    counts = known | dict(zip(others, exact_counts, strict=True))
    return [rounded_count(counts[excess], digits) for excess in max_excesses]


def rounded_network(search: "PairSearch") -> Counted | None:
    """Return one that holds nearly all of the widest band, or None if that band is to be counted exactly."""
    digits = search.settings.digits
    if digits is None or not search.may_be_slow:
        return None
    max_excess = min(search.max_excess, search.lattice.largest_excess)
    with search.budget.lock, needing_memory_to_round(search):
        counted = _counter_of(search, digits).counted([max_excess])
    return counted if counted and _is_large(counted.counts[max_excess], digits) else None


def _is_large(count: int, digits: int) -> bool:
    """A small count may be printed whole, so it must be exact."""
    return bool(count >= 10 ** (digits + 2))


def _counter_of(search: "PairSearch", digits: int) -> RoundedCounter:
    optimal = search.networks.traced(0)
    return RoundedCounter(search.lattice, optimal, search.best_alignment_in(optimal), digits, search.budget)


def needing_memory_to_round(search: "PairSearch") -> AbstractContextManager[None]:
    return needing_memory(search.budget, "for the rounded counts", f"lower {flag('pct')} or {flag('within')}")
