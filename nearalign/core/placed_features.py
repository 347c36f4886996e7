"""This module lays a feature on the strand on which it is read, so that later steps need not know about strands.

Positions here count from 0 along that strand, and a span leaves out its end. A feature across the join of a circle goes
on counting past the length.

    reference   join(90..100, 1..20), of 100 letters      spans   89:120
                complement(join(11..20, 31..40))                  60:70, 80:90
"""

import functools
from itertools import pairwise
from typing import NamedTuple

from nearalign.core.features import Feature, Role
from nearalign.core.genetic_code import CODON, STANDARD_CODE, STOP, codon_table, residue_of_each_codon, translate
from nearalign.core.letters import as_bases, reverse_complement

START_CODON = "ATG"
_BACTERIAL_START_CODONS = ("GTG", "TTG")
_SHORTEST_INTRON = 10  # a shorter gap between two parts is a ribosomal slip, or makes up for a frameshift


class Span(NamedTuple):
    start: int
    end: int


class Strand:
    """It holds the letters of one strand of a reference."""

    def __init__(self, reference: str, is_minus: bool, is_circular: bool) -> None:
        self._reference = reference
        self.is_minus = is_minus
        self.is_circular = is_circular
        self.length = len(reference)

    def letters(self, start: int, end: int) -> str:
        """On a circle they go on across the join. Otherwise there are none beyond the ends."""
        if not self.is_circular:
            return self._within(max(start, 0), min(end, self.length))
        pieces = []
        while start < end:
            place = start % self.length
            pieces.append(self._within(place, min(self.length, place + end - start)))
            start += len(pieces[-1])
        return "".join(pieces)

    def _within(self, start: int, end: int) -> str:
        if start >= end:
            return ""
        if self.is_minus:
            return reverse_complement(as_bases(self._reference[self.length - end : self.length - start]))
        return as_bases(self._reference[start:end])


class PlacedFeature:
    def __init__(self, feature: Feature, strand: Strand, genetic_code: int) -> None:
        self.name = feature.name
        self.role = feature.role
        self.feature = feature
        self.strand = strand
        self.genetic_code = genetic_code
        self.spans = _spans_of(feature, strand)
        self.start = min(span.start for span in self.spans)
        self.end = max(span.end for span in self.spans)

    @functools.cached_property
    def coding_spans(self) -> list[Span]:
        """Return the spans, less any letters before the first whole codon and after the last."""
        before = self.feature.phase
        wanted = sum(end - start for start, end in self.spans) - before
        wanted -= wanted % CODON
        spans = []
        for start, end in self.spans:
            skipped = min(before, end - start)
            taken = min(wanted, end - start - skipped)
            if taken > 0:
                spans.append(Span(start + skipped, start + skipped + taken))
            before -= skipped
            wanted -= taken
        return spans

    @functools.cached_property
    def introns(self) -> list[Span]:
        gaps = [Span(one.end, other.start) for one, other in pairwise(self.spans)]
        return [gap for gap in gaps if gap.end - gap.start >= _SHORTEST_INTRON]

    @functools.cached_property
    def codons(self) -> str:
        return "".join([self.strand.letters(*span) for span in self.coding_spans])

    @functools.cached_property
    def protein(self) -> str:
        """It has any final stop. Every start codon is read as M."""
        residues = translate(self.codons, self.genetic_code)
        return "M" + residues[1:] if self.has_its_start else residues

    @functools.cached_property
    def has_its_stop(self) -> bool:
        return translate(self.codons[-CODON:], self.genetic_code) == STOP

    @functools.cached_property
    def has_its_start(self) -> bool:
        """A tag, or a peptide that is cut from a polyprotein, has none. It may well begin with a codon such as CTG."""
        if self.feature.lacks_its_start or self.feature.phase:
            return False
        first_codon = self.codons[:CODON]
        may_start = first_codon in codon_table(self.genetic_code).start_codons
        return first_codon == START_CODON or (may_start and self.has_its_stop)

    @property
    def has_a_stop_inside(self) -> bool:
        return self.role is Role.CODING and STOP in self.protein[:-1]

    def holds(self, other: "PlacedFeature") -> bool:
        is_on_its_strand = other.strand.is_minus == self.strand.is_minus
        return is_on_its_strand and self.start <= other.start and other.end <= self.end

    def still_starts_with(self, codon: str) -> bool:
        """The genetic codes also list rare start codons, but a gene that gets one of those is as good as lost."""
        if codon == self.codons[:CODON]:
            return True
        if codon not in codon_table(self.genetic_code).start_codons:
            return False
        is_methionine = residue_of_each_codon(self.genetic_code)[codon] == "M"
        return is_methionine or (self.genetic_code != STANDARD_CODE and codon in _BACTERIAL_START_CODONS)


def _spans_of(feature: Feature, strand: Strand) -> list[Span]:
    """Parts that touch become one span."""
    length = strand.length
    spans: list[Span] = []
    for part in feature.parts:
        start = (length - part.end) % length if strand.is_minus else part.start - 1
        while strand.is_circular and spans and start < spans[-1].start:
            start += length
        if spans and start == spans[-1].end:
            spans[-1] = Span(spans[-1].start, start + part.length)
        else:
            spans.append(Span(start, start + part.length))
    return spans
