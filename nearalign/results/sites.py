"""This module defines the places in which the alignments of a band disagree, or have a gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.pair import Stretch
from nearalign.results.columns import Columns
from nearalign.results.pair import PairResult


class Site(NamedTuple):
    """A site is what lies between two anchors. An anchor is a pair of letters that every alignment in the band has.

    Attributes
    ----------
    site : int
        Its number along a, from 1.
    start_a, end_a, start_b, end_b : int
        Its stretch of each sequence, 1-based and inclusive. An empty stretch has start = end + 1. On a circle,
        `end_a` is past the length of a if the site crosses the join.
    shift : int or None
        Its letters of b less its letters of a, so a deletion is negative. It is None where free ends let it vary.
    count : int
        In how many ways the band aligns its letters.
    cigar, left_cigar : str
        How rank 1 aligns them, and how the optimal alignment with the leftmost gaps does.
    """

    site: int
    start_a: int
    end_a: int
    start_b: int
    end_b: int
    shift: int | None
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count
    cigar: str
    left_cigar: str


class SiteAlignment(NamedTuple):
    """It is one alignment of a site's letters."""

    alignment: BareAlignment
    cigar: str
    excess: Fraction
    side: str | None  # "leftmost" or "rightmost", for those two among several optimal ones


class ExonPlaces(NamedTuple):
    """It says where the alignments of a site put an exon that they do not agree on."""

    name: str  # "first exon", "last exon", or just "exon" for one between
    places: list[Stretch]  # in a; no two overlap
    are_all: bool  # or else there were too many alignments to look at
    may_be_absent: bool


@dataclass(slots=True)
class SitesResult(PairResult[Site]):
    """`anchors` is their number. Only a report has `best`, and `examples` and `exons` for each site."""

    anchors: int
    best: BareAlignment | None = None
    examples: Sequence[Sequence[SiteAlignment]] = ()
    exons: Sequence[ExonPlaces | None] = ()


SITE_COLUMNS = Columns(Site)
