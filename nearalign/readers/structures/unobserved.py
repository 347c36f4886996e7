"""A PDB file declares a chain's whole sequence, but does not say where in it the residues with coordinates lie.

    declared    GLY SER HIS MET ALA ALA ALA GLU LYS
    observed            HIS MET ALA         GLU LYS        Which ALA is it? The numbers 3, 4, 5, 8, 9 say the first.

So the observed residues are matched with declared ones in order, such that as many as possible have the expected number
of unobserved ones before them. The numbers alone would not do, since many proteins are numbered after a relative.
"""

import bisect
import itertools
import re
from typing import NamedTuple

from nearalign.readers.structures.residues import Residue, are_bonded

_NUMBER_AND_CODE = re.compile(r"(-?\d+)(.*)")
# How surprising it is if another number of residues is skipped than expected. Numbers often jump with none missing.
_NO_SKIP = 1
_OTHER_SKIP = 2
_SKIP_ACROSS_A_BOND = 10


class _Match(NamedTuple):
    """It matches an observed residue with a declared one, and ends the best matching up to there."""

    surprises: int
    declared_index: int
    previous: "_Match | None"


def with_unobserved(declared: list[str], observed: list[Residue], listed: list[Residue]) -> list[Residue] | None:
    """Return a residue for each declared name, or None if the observed ones are not among those in that order.

    `listed` are the residues that the file says to have no coordinates, if it does. Only that gives them numbers.
    """
    indexes = _matched_indexes(declared, observed, _expected_skips(observed, listed))
    if indexes is None:
        return None
    residues = [Residue(name, number="") for name in declared]
    for index, residue in zip(indexes, observed, strict=True):
        residues[index] = residue

    unobserved = [residue for residue in residues if not residue.atoms]
    if [residue.name for residue in unobserved] == [residue.name for residue in listed]:
        for residue, as_listed in zip(unobserved, listed, strict=True):
            residue.number = as_listed.number
    return residues


def _order_of(residue: Residue) -> tuple[int, str]:
    found = _NUMBER_AND_CODE.fullmatch(residue.number)
    assert found is not None
    return int(found[1]), found[2]


def _expected_skips(observed: list[Residue], listed: list[Residue]) -> list[int | None]:
    """For each observed residue, return how many unobserved ones should come just before it, or None for any."""
    orders = list(map(_order_of, observed))
    if listed:
        listed_orders = sorted(map(_order_of, listed))
        listed_before = [0, *(bisect.bisect(listed_orders, order) for order in orders)]
        return [max(0, after - before) for before, after in itertools.pairwise(listed_before)]
    return [None, *(max(0, after - before - 1) for (before, _), (after, _) in itertools.pairwise(orders))]


def _matched_indexes(declared: list[str], observed: list[Residue], skips: list[int | None]) -> list[int] | None:
    spare = len(declared) - len(observed)
    matches = {-1: _Match(surprises=0, declared_index=-1, previous=None)}  # by index, for the latest observed residue
    for number, (residue, skip) in enumerate(zip(observed, skips, strict=False)):
        is_bonded = number > 0 and are_bonded(observed[number - 1], residue)
        earlier = matches
        matches = {}
        best_earlier = None
        for index in range(number, number + spare + 1):
            just_before = earlier.get(index - 1)
            if just_before and (best_earlier is None or just_before.surprises <= best_earlier.surprises):
                best_earlier = just_before
            if best_earlier is None or declared[index] != residue.name:
                continue
            as_expected = best_earlier if skip is None else earlier.get(index - 1 - skip)
            ways = [
                (best_earlier, _SKIP_ACROSS_A_BOND if is_bonded else _OTHER_SKIP),
                (just_before, 0 if is_bonded else _NO_SKIP),
                (None if is_bonded else as_expected, 0),
            ]
            possible = [_Match(way.surprises + surprise, index, way) for way, surprise in ways if way]
            matches[index] = min(possible, key=lambda match: match.surprises)
    if not matches:
        return None

    indexes = []
    match = min(matches.values(), key=lambda match: match.surprises)
    while match.previous is not None:
        indexes.append(match.declared_index)
        match = match.previous
    return indexes[::-1]
