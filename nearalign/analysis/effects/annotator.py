"""This module gives a variant its effect on each feature that it meets."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain

from nearalign.analysis.effects.coding import Outcome, coding_letters_in, outcome_of
from nearalign.analysis.effects.neighbours import Neighbours
from nearalign.analysis.effects.placements import Edit, Placement, joined, placements_of
from nearalign.core.features import Role
from nearalign.core.genetic_code import CODON
from nearalign.core.pair import Stretch
from nearalign.core.placed_features import PlacedFeature
from nearalign.inputs.prepare_sample import Sample
from nearalign.results.effects import SEVERITY, Effect, Term
from nearalign.results.variants import Variant

_LETTERS_OF_A_BIN = 1024
_MOST_REMEMBERED = 20_000  # the samples of a run have many of the same variants


def annotators_for(sample: Sample) -> dict[int, "Annotator"]:
    """Return one for each reference that has features, by its index."""
    by_reference = enumerate(sample.annotation.features)
    return {index: Annotator(features) for index, features in by_reference if features}


class Annotator:
    """It holds the features of one reference."""

    def __init__(self, features: list[PlacedFeature]) -> None:
        self.features = features
        self._length = features[0].strand.length
        self._is_circular = features[0].strand.is_circular
        self._bins: defaultdict[int, set[int]] = defaultdict(set)
        self._beside_introns: dict[int, int] = {}
        for index, feature in enumerate(features):
            ends = self._on_the_reference(feature, feature.start), self._on_the_reference(feature, feature.end - 1)
            for number in self._bins_of(min(ends), max(ends)):
                self._bins[number].add(index)
            if feature.role is Role.CODING:
                self._mark_the_introns(feature)
        self._effect_on = functools.lru_cache(_MOST_REMEMBERED)(_effect_on)

    def new_neighbours(self) -> Neighbours:
        return Neighbours(self._length if self._is_circular else None, self._beside_introns)

    def effects_of(self, variant: Variant, reads: int, neighbours: Neighbours) -> tuple[Effect, ...]:
        """They are in the order of the annotation."""
        bins = self._bins_of(variant.start - 1, variant.end + 1)
        found = []
        for index in sorted({index for number in bins for index in self._bins.get(number, ())}):
            feature = self.features[index]
            if not _turns_on(feature, variant):
                continue
            companions = _companions(feature, variant, reads, neighbours.of(variant))
            effect = self._effect_on(feature, variant, variant.kind == "inversion", companions)
            if effect.worst_effect != Term.NONE:
                found.append((feature, effect))

        if len(found) == 1:
            return (found[0][1],)
        # A gene and its exons say nothing that the row of their coding sequence does not.
        proteins = [feature for feature, _ in found if feature.role is Role.CODING]
        effects = [effect for feature, effect in found if not _is_the_gene_of_any(feature, proteins)]
        return tuple(dict.fromkeys(effects))

    def _mark_the_introns(self, feature: PlacedFeature) -> None:
        for start, end in feature.introns:
            places = [*range(start - CODON + 1, start), *range(end, end + CODON - 1)]
            positions = [(self._on_the_reference(feature, place) - 1) % self._length + 1 for place in places]
            # Isoforms that share one end of an intron share its number.
            known = [self._beside_introns[position] for position in positions if position in self._beside_introns]
            self._beside_introns.update(dict.fromkeys(positions, known[0] if known else len(self._beside_introns)))

    def _on_the_reference(self, feature: PlacedFeature, place: int) -> int:
        """Return the position of a letter. Across the join, it lies outside the length."""
        return self._length - place if feature.strand.is_minus else place + 1

    def _bins_of(self, start: int, end: int) -> Iterable[int]:
        """The stretch may lie across the join, and so outside the length."""
        if start >= 1 and end <= self._length:
            return range(start // _LETTERS_OF_A_BIN, end // _LETTERS_OF_A_BIN + 1)
        first = (start - 1) % self._length + 1
        stretch = Stretch(first, first + min(end - start, self._length - 1))
        return [number for side in stretch.sides_of_the_join(self._length) for number in self._bins_of(*side)]


def _turns_on(feature: PlacedFeature, variant: Variant) -> list[int]:
    """On a circle, a variant may meet a feature one turn earlier or later."""
    strand = feature.strand
    start = strand.length - variant.end if strand.is_minus else variant.start - 1
    end = start + len(variant.ref)
    turns = (0, strand.length, -strand.length) if strand.is_circular else (0,)
    return [turn for turn in turns if start + turn < feature.end and feature.start < end + turn]


def _edits_on(feature: PlacedFeature, variant: Variant) -> list[Edit]:
    return [Edit.of(variant, feature.strand, turn) for turn in _turns_on(feature, variant)]


def _companions(
    feature: PlacedFeature, variant: Variant, reads: int, reads_by_neighbours: Mapping[tuple[Variant, ...], int]
) -> tuple[Variant, ...]:
    """Return the other changes in its codons, as most of its reads have them. In a tie, the fewest win."""
    if feature.role is not Role.CODING or not reads_by_neighbours:
        return ()
    own_codons = _codons_of(feature, variant)
    counts: Counter[tuple[Variant, ...]] = Counter()
    for neighbours, count in reads_by_neighbours.items():
        sharing = tuple([other for other in neighbours if _overlap(own_codons, _codons_of(feature, other))])
        if sharing:
            counts[sharing] += count
    counts[()] = reads - counts.total()
    return min(counts, key=lambda companions: (-counts[companions], len(companions), companions))


def _codons_of(feature: PlacedFeature, variant: Variant) -> range:
    """An insertion between two codons is in neither."""
    for edit in _edits_on(feature, variant):
        if letters := coding_letters_in(edit, feature):
            return range(letters.start // CODON, -(-letters.end // CODON))
    return range(0)


def _overlap(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)


def _effect_on(
    feature: PlacedFeature, variant: Variant, is_an_inversion: bool, companions: tuple[Variant, ...]
) -> Effect:
    """Where a variant meets a feature twice, as across the join of a circle, the worse counts."""
    effects = []
    for edit in _edits_on(feature, variant):
        if is_an_inversion and feature.role is Role.CODING and edit.start <= feature.start and feature.end <= edit.end:
            return Effect(feature.name, Term.INVERSION, None, Term.INVERSION)
        if companions:
            edit = joined([edit, *[_edits_on(feature, other)[0] for other in companions]], feature.strand)
        placements = placements_of(edit, feature.strand, edges=chain(*feature.spans))
        outcomes = [_outcome(placement, feature) for placement in placements]
        outcomes.sort(key=lambda outcome: SEVERITY[outcome.term])
        mildest = outcomes[0]
        worst = outcomes[-1]
        effects.append(Effect(feature.name, mildest.term, mildest.protein, worst.term))
    return max(effects, key=lambda effect: (SEVERITY[effect.effect], SEVERITY[effect.worst_effect]))


def _outcome(placement: Placement, feature: PlacedFeature) -> Outcome:
    if feature.role is Role.CODING:
        return outcome_of(placement, feature)
    return Outcome(Term.OVERLAP if any(map(placement.changes, feature.spans)) else Term.NONE)


def _is_the_gene_of_any(feature: PlacedFeature, proteins: list[PlacedFeature]) -> bool:
    if feature.role is Role.PART_OF_A_GENE:
        return any(protein.strand.is_minus == feature.strand.is_minus for protein in proteins)
    return feature.role is Role.GENE and any(map(feature.holds, proteins))
