"""This module gives the settings with which a note aligns a pair again, under another preset."""

import dataclasses
import functools

from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import GLOBAL
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Settings


@functools.cache
def scheme_of(preset: str) -> Scheme:
    return Scheme.load(preset)


def under_preset(preset: str, settings: Settings) -> Settings:
    scheme = scheme_of(preset)
    return dataclasses.replace(
        settings,
        scheme=scheme,
        costs=costs_of(scheme, settings.alphabet, settings.iupac),
        ends=GLOBAL if settings.ends.forbids_gaps else settings.ends,
        bands=OPTIMAL_ONLY,
    )


def for_a_window(preset: str, settings: Settings) -> Settings:
    """A window is cut out of a pair, and is aligned from end to end."""
    return dataclasses.replace(under_preset(preset, settings), ends=GLOBAL, circular=False)
