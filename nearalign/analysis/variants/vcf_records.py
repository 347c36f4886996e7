"""This module trims and left-aligns variants as VCF wants them, after Tan, Abecasis and Kang (2015).

the variant    76..82   CGGGCCG > CG
trimmed        76       CGGGC   >          an indel then moves left for as long as the reference lets it
padded         75       ACGGGC  > A        and takes the letter before it, since VCF has no empty allele
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from nearalign.core.letters import BASES_OF_CODE, as_bases
from nearalign.core.pair import Stretch
from nearalign.results.effects import Effect
from nearalign.results.variants import Variant, VcfRecord, shared_letters

_NOT_A_BASE = re.compile("[^ACGT]")
_FIRST_BASE_OF_A_CODE = str.maketrans({code: min(bases) for code, bases in BASES_OF_CODE.items() if code not in "NI"})


class Edit(NamedTuple):
    position: int
    ref: str
    alt: str


class CountedVariant(NamedTuple):
    variant: Variant
    reads: int
    depth: int
    reads_without_a_variant: int
    effects: tuple[Effect, ...]
    variant_and_carriers: object


def vcf_records(variants: Iterable[CountedVariant], letters: str, circle: int | None) -> list[VcfRecord]:
    """Return those of one reference, in order. `circle` is its length if it is one, or None."""
    normaliser = _Normaliser(letters, circle)
    by_edit: defaultdict[Edit, list[VcfRecord]] = defaultdict(list)
    for variant, reads, depth, reads_without_a_variant, effects, variant_and_carriers in variants:
        for edit, stretch in normaliser.edits_of(variant).items():
            record = VcfRecord(*edit, reads, depth, reads_without_a_variant, stretch, effects, variant_and_carriers)
            by_edit[edit].append(record)
    return [_as_one(by_edit[edit], len(letters)) for edit in sorted(by_edit)]


def _as_one(records: list[VcfRecord], length: int) -> VcfRecord:
    """Several variants can be one edit. The reads of each are in the depth of the others, so depths are not added."""
    reads = sum(record.reads for record in records)
    depth = max(reads, *(record.depth for record in records))
    start = min(record.stretch.start for record in records)
    end = max(record.stretch.end for record in records)
    return records[0]._replace(
        reads=reads,
        depth=depth,
        reads_without_a_variant=min(depth - reads, *(record.reads_without_a_variant for record in records)),
        stretch=Stretch(start, end) if start > 0 else Stretch(start + length, end + length),
        effects=tuple(dict.fromkeys(effect for record in records for effect in record.effects)),
    )


class _Normaliser:
    def __init__(self, letters: str, circle: int | None) -> None:
        self._bases = _as_reference_bases(letters)
        self._circle = circle

    def edits_of(self, variant: Variant) -> dict[Edit, Stretch]:
        """Each has the variant's stretch, counted from the edit's side of a circle's join."""
        edits = {}
        in_bases = variant._replace(ref=_as_reference_bases(variant.ref), alt=_as_bases_of_a_read(variant))
        for start, ref, alt in self._sides_of_the_join(in_bases):
            if ref == alt:
                continue
            turn = len(self._bases) if self._circle and start > len(self._bases) else 0
            edit = self._normalised(Variant(start - turn, start - turn + len(ref) - 1, ref, alt))
            edits[edit] = Stretch(variant.start - turn, variant.end - turn)
        return edits

    def _sides_of_the_join(self, variant: Variant) -> list[tuple[int, str, str]]:
        """VCF knows no circles. So a variant that crosses the join wherever it lies is two."""
        start, ref, alt = variant.leftmost()
        letters_before_the_join = len(self._bases) + 1 - start
        if not 0 < letters_before_the_join < len(ref):
            return [(start, ref, alt)]

        shared = shared_letters(variant.ref, variant.alt)
        if variant.start + shared > len(self._bases):
            return [(variant.start + shared, variant.ref[shared:], variant.alt[shared:])]
        return [
            (start, ref[:letters_before_the_join], alt[:letters_before_the_join]),
            (len(self._bases) + 1, ref[letters_before_the_join:], alt[letters_before_the_join:]),
        ]

    def _normalised(self, variant: Variant) -> Edit:
        start, ref, alt = variant.leftmost()
        if ref and alt:
            return Edit(start, ref, alt)

        bases = self._bases
        indel = ref or alt
        letters_before = start - 1
        while letters_before > 0 and bases[letters_before - 1] == indel[-1]:
            letters_before -= 1
            indel = indel[-1] + indel[:-1]
        deleted, inserted = (indel, "") if ref else ("", indel)
        if letters_before > 0:
            padding = bases[letters_before - 1]
            return Edit(letters_before, padding + deleted, padding + inserted)
        padding = bases[len(deleted)]  # no letter comes before the first, so VCF takes the one after
        return Edit(1, deleted + padding, inserted + padding)


def _as_reference_bases(letters: str) -> str:
    """VCF has only A, C, G, T and N. It reduces an ambiguity code in REF to the first of its bases in the alphabet."""
    return _NOT_A_BASE.sub("N", as_bases(letters).translate(_FIRST_BASE_OF_A_CODE))


def _as_bases_of_a_read(variant: Variant) -> str:
    """A code becomes N, since no one base was seen. But a code that the reference has too is no change."""
    ref = as_bases(variant.ref)
    alt = as_bases(variant.alt)
    same_start = shared_letters(ref, alt)
    same_end = shared_letters(ref[same_start:][::-1], alt[same_start:][::-1])
    end_of_the_change = len(alt) - same_end
    changed = _NOT_A_BASE.sub("N", alt[same_start:end_of_the_change])
    return _as_reference_bases(alt[:same_start]) + changed + _as_reference_bases(alt[end_of_the_change:])
