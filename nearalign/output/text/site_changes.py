"""This module says what changes at a site: in a few words, and for genes in sentences."""

from nearalign.core.cigar import INTRON, count_gaps
from nearalign.core.genetic_code import CODON
from nearalign.core.pair import Pair
from nearalign.output.text.gene_features import frameshift_text, intron_text
from nearalign.output.text.phrases import count_in_words, in_a_series, place_text, plural, positions_text
from nearalign.results.genes import GeneReading
from nearalign.results.sites import ExonPlaces, Site

_MOST_PLACES_NAMED = 10


def change_text(site: Site, pair: Pair) -> str:
    if site.shift is None:
        return "an end in doubt"
    if _is_one_intron(site):
        return f"intron of {-site.shift:,}"
    if INTRON in site.cigar:
        gaps = [plural(count_gaps(site.cigar), "gap")] if count_gaps(site.cigar) else []
        return in_a_series([plural(site.cigar.count(INTRON), "intron"), *gaps])
    if site.shift == 0:
        return "no change in length"
    change = f"{'insertion' if site.shift > 0 else 'deletion'} of {abs(site.shift):,}"
    return f"frameshift, {change}" if _must_shift_the_frame(site, pair) else change


def gene_sentences(site: Site, pair: Pair, best: GeneReading, exon: ExonPlaces | None) -> list[str]:
    """`best` is the reading of the columns that rank 1 has in the site."""
    sentences = [_exon_sentence(exon)] if exon else []
    subject = "It has" if site.count == 1 else "The best alignment has"
    if site.count == 1 and _is_one_intron(site):
        sentences.append(f"An intron of a, at {intron_text(best.introns[0])}.")
    elif _is_one_intron(site) and site.shift is not None and not exon:
        where = positions_text(site.start_a, site.end_a)
        sentences.append(f"An intron somewhere in {where} of a. {subject} it at {intron_text(best.introns[0])}.")
    elif best.introns:
        introns = "an intron" if len(best.introns) == 1 else "introns"
        sentences.append(f"{subject} {introns} of a at {in_a_series(list(map(intron_text, best.introns)))}.")

    if best.frameshifts and site.count > 1 and _must_shift_the_frame(site, pair):
        sentences.append(f"A frameshift somewhere {_doubt_of_a_frameshift(site, best)}.")
    elif best.frameshifts:
        frameshifts = "a frameshift" if len(best.frameshifts) == 1 else "frameshifts"
        opening = frameshifts.capitalize() if site.count == 1 else f"{subject} {frameshifts}"
        sentences.append(f"{opening}: {in_a_series(list(map(frameshift_text, best.frameshifts)))}.")
    return sentences


def _is_one_intron(site: Site) -> bool:
    return site.cigar.count(INTRON) == 1 and not count_gaps(site.cigar)


def _must_shift_the_frame(site: Site, pair: Pair) -> bool:
    """A gap at an end of either sequence shifts nothing."""
    if pair.frame is None or site.shift is None or site.shift % CODON == 0 or INTRON in site.cigar:
        return False
    is_inside_a = pair.cut is not None or (site.start_a > 1 and site.end_a < len(pair.a.letters))
    return is_inside_a and site.start_b > 1 and site.end_b < len(pair.b.letters)


def _doubt_of_a_frameshift(site: Site, best: GeneReading) -> str:
    side = best.frameshifts[0].side
    start, end = (site.start_a, site.end_a) if side == "a" else (site.start_b, site.end_b)
    if start < end:
        return f"in {positions_text(start, end)} of {side}"
    return f"beside {start} of {side}" if start == end else f"{place_text(start, end)} of {side}"


def _exon_sentence(exon: ExonPlaces) -> str:
    named = [positions_text(*place) for place in exon.places[:_MOST_PLACES_NAMED]]
    if len(exon.places) == 1:
        article = "an" if exon.name == "exon" else "a"
        return f"Some of the alignments have {article} {exon.name} at {named[0]} of a, and some do not."
    if len(exon.places) > len(named):
        named.append("others")
    count = ("" if exon.are_all else "at least ") + count_in_words(len(exon.places))
    absent = " Some of the alignments have no such exon." if exon.may_be_absent else ""
    return f"This {exon.name} could be in {count} places of a: {in_a_series(named)}.{absent}"
