"""This module puts a site into words, for a reader who knows no CIGAR."""

import re
from typing import NamedTuple

from nearalign.core.letters import encode
from nearalign.core.pair import Stretch
from nearalign.output.text.phrases import count_in_words, place_text, plural, positions_text
from nearalign.output.text.site_changes import gene_sentences
from nearalign.results.genes import GeneReader
from nearalign.results.sites import Site, SitesResult

_ONE_GAP_AMONG_MATCHES = re.compile(r"(?:\d+=)?\d+[ID](?:\d+=)?")


class SiteOnThePage(NamedTuple):
    """The stretches count along the letters as they are aligned, as the page's scripts do."""

    site: Site
    in_a: Stretch
    in_b: Stretch
    words: str


def sites_on_the_page(result: SitesResult, genes: GeneReader | None, most: int) -> list[SiteOnThePage]:
    """For `genes`, the result must be that for a report."""
    pair = result.pair
    letters_a = encode(pair.letters_a, pair.alphabet_of("a", result.settings.alphabet))
    letters_b = encode(pair.letters_b, pair.alphabet_of("b", result.settings.alphabet))
    shown = []
    for index, site in enumerate(result.rows[:most]):
        sentences = []
        if genes is None:
            start_a = pair.position_in_opened_a(site.start_a)
            in_a = Stretch(start_a, start_a + site.end_a - site.start_a)
            in_b = pair.stretch_of_b(site.start_b, site.end_b)
        else:  # a protein's positions do not say where in a codon the site starts
            best = result.examples[index][0].alignment
            in_a = Stretch(best.start_a, best.end_a)
            in_b = Stretch(best.start_b, best.end_b)
            sentences = gene_sentences(site, pair, genes.read(best), result.exons[index])

        letters = letters_a[in_a.start - 1 : in_a.end], letters_b[in_b.start - 1 : in_b.end]
        if sentences:
            words = " ".join(sentences)
        elif not pair.protein_side and _is_one_sliding_gap(site, *letters):
            words = _words_for_one_gap(site)
        else:
            words = _general_words(site)
        shown.append(SiteOnThePage(site, in_a, in_b, words))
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
    return f"{change}, which {fit} in {count_in_words(site.count)} places, from {first} to {last}."


def _general_words(site: Site) -> str:
    ways = "one best way" if site.count == 1 else f"{count_in_words(site.count)} equally good ways"
    if site.shift is None:
        return f"An end in doubt, with {ways} to align it."
    if site.shift == 0:
        change = "No change in length"
    else:
        kind = "insertion" if site.shift > 0 else "deletion"
        change = f"A net {kind} of {plural(abs(site.shift), 'letter')}"
    return f"{change}, with {ways} to place the gaps."
