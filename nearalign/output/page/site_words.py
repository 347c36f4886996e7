"""This module puts a site into words, for a reader who knows no CIGAR."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from nearalign.core.letters import Alphabet, encode
from nearalign.core.pair import Pair, Stretch
from nearalign.output.text.phrases import place_text, plural, positions_text, short_count
from nearalign.results.sites import Site

_ONE_GAP_AMONG_MATCHES = re.compile(r"(?:\d+=)?\d+[ID](?:\d+=)?")
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class SiteOnThePage(NamedTuple):
    """The stretches count along the letters as they are aligned, as the page's scripts do."""

    site: Site
    in_a: Stretch
    in_b: Stretch
    words: str


def sites_on_the_page(sites: Sequence[Site], pair: Pair, alphabet: Alphabet) -> list[SiteOnThePage]:
    letters_a = encode(pair.letters_a, alphabet)
    letters_b = encode(pair.letters_b, alphabet)
    shown = []
    for site in sites:
        start_a = pair.position_in_opened_a(site.start_a)
        in_a = Stretch(start_a, start_a + site.end_a - site.start_a)
        in_b = pair.stretch_of_b(site.start_b, site.end_b)
        slides = _is_one_sliding_gap(site, letters_a[in_a.start - 1 : in_a.end], letters_b[in_b.start - 1 : in_b.end])
        shown.append(SiteOnThePage(site, in_a, in_b, _words_for_one_gap(site) if slides else _general_words(site)))
    return shown


def _is_one_sliding_gap(site: Site, letters_a: bytes, letters_b: bytes) -> bool:
    """Say whether its alignments are just one gap at each place in a repeat, or at its only place."""
    if not site.shift or not _ONE_GAP_AMONG_MATCHES.fullmatch(site.cigar):
        return False
    shorter, longer = sorted((letters_a, letters_b), key=len)
    return longer.startswith(shorter) and longer.endswith(shorter) and site.count == len(shorter) + 1


def _words_for_one_gap(site: Site) -> str:
    assert site.shift is not None
    length = abs(site.shift)
    letters = plural(length, "letter")
    if site.shift < 0:
        change = f"A deletion of {letters}"
        first = positions_text(site.start_a, site.start_a + length - 1)
        last = positions_text(site.end_a - length + 1, site.end_a)
    else:
        change = f"An insertion of {letters}"
        first = place_text(site.start_a, site.start_a - 1)
        last = place_text(site.end_a + 1, site.end_a)
    if site.count == 1:
        return f"{change}, {place_text(site.start_a, site.end_a)}."
    fit = "fits" if length == 1 else "fit"
    return f"{change}, which {fit} in {_in_words(site.count)} places, from {first} to {last}."


def _general_words(site: Site) -> str:
    ways = "one best way" if site.count == 1 else f"{_in_words(site.count)} equally good ways"
    if site.shift is None:
        return f"An end in doubt, with {ways} to align it."
    if site.shift == 0:
        change = "No change in length"
    else:
        kind = "insertion" if site.shift > 0 else "deletion"
        change = f"A net {kind} of {plural(abs(site.shift), 'letter')}"
    return f"{change}, with {ways} to place the gaps."


def _in_words(count: int) -> str:
    return _SMALL_NUMBERS[count] if count < len(_SMALL_NUMBERS) else short_count(count)
