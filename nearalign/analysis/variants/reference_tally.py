"""This module counts the reads of one reference.

Memory grows with what is distinct among them, not with their number.
"""

import functools
from collections import Counter
from fractions import Fraction

from nearalign.analysis.effects.annotator import Annotator
from nearalign.analysis.variants._telling import Carriers
from nearalign.analysis.variants.clipping import ClippingTally
from nearalign.analysis.variants.depth import Depths, DepthsOfAnAssembly, DepthsOfReads, ReadPart
from nearalign.analysis.variants.filtering import VariantFilter
from nearalign.analysis.variants.flanks import Flanks
from nearalign.analysis.variants.fragments import call_of_one_mate
from nearalign.analysis.variants.regions import ChangedReads, RegionTally
from nearalign.analysis.variants.spans import along_the_span, parts_outside
from nearalign.analysis.variants.vcf_records import CountedVariant, vcf_records
from nearalign.core.pair import Stretch
from nearalign.core.records import Record
from nearalign.inputs.prepare_sample import Sample
from nearalign.results.coverage import Coverage, letters_of, merged
from nearalign.results.effects import Effect
from nearalign.results.samples import ReferenceResult, Thin
from nearalign.results.variants import Allele, ReadCall, ReadCounts, Status, Variant, VariantCount, VcfRecord

# What a tally and its results take.
_BYTES_OF_AN_ENTRY = 700
_BYTES_OF_A_VARIANT = 1200
_BYTES_OF_AN_UNUSUAL_READ = 100
_BYTES_OF_A_LETTER = 4
_BYTES_OF_A_VARIANT_IN_AN_ALLELE = 300

# Coverage is thin under so many reads, or under one part in so many of the median depth.
_FEWEST_READS = 5
_PARTS_OF_THE_MEDIAN = 20

# Rare errors are most of the variants, and have the same few shares.
_share_of = functools.lru_cache(maxsize=4096)(Fraction)


class ReferenceTally:
    def __init__(
        self,
        record: Record,
        sample: Sample,
        variant_filter: VariantFilter,
        flanks: Flanks,
        annotator: Annotator | None,
        *,
        has_alleles: bool,
        has_vcf: bool,
    ) -> None:
        self._record = record
        self._length = len(record.letters)
        self._sample = sample
        self._filter = variant_filter
        self._circle = variant_filter.circle
        self._has_vcf = has_vcf
        self._annotator = annotator
        self._neighbours = annotator.new_neighbours() if annotator else None
        self._flanks = flanks

        self._not_aligned: Counter[Status] = Counter()
        self._aligned = ChangedReads()
        self._clipping = ClippingTally(self._length, sample.settings.circular)
        self._regions = [RegionTally(region, variant_filter) for region in variant_filter.regions or ()]
        self._carriers: dict[Variant, Carriers] = {}
        self._reads_by_allele: Counter[tuple[Variant, ...]] | None = Counter() if has_alleles else None
        self._reads_by_span: Counter[Stretch] = Counter()
        self._covered: Counter[Stretch] = Counter()  # the spans, less their N
        self._clear: Counter[ReadPart] = Counter()  # less the variants that hold an N too
        self._unchanged: Counter[ReadPart] = Counter()  # less all variants
        self._mates: tuple[Counter[ReadPart], Counter[ReadPart]] = Counter(), Counter()  # as DepthsOfReads has them
        self._unusual_parts = 0
        self._bytes_in_entries = 0

    @property
    def size(self) -> int:
        """Return an estimate of its memory, in bytes."""
        entries = len(self._clear) + len(self._unchanged) + len(self._reads_by_allele or ())
        entries += sum(map(len, self._mates)) + (self._neighbours.entries if self._neighbours else 0)
        return _BYTES_OF_AN_ENTRY * entries + _BYTES_OF_AN_UNUSUAL_READ * self._unusual_parts + self._bytes_in_entries

    def add(self, call: ReadCall, reads: int) -> None:
        span = call.span
        if span is None:
            self._not_aligned[call.status] += reads
            return

        variants = self._filter.among(call.variants)
        self._aligned.add(variants, reads)
        self._clipping.add(call, span, reads)
        if call.between_mates is None:
            self._add_the_span(call, span, variants, reads)
        else:
            self._add_two_mates(call, span, call.between_mates, variants, reads)
        if self._neighbours is not None:
            self._neighbours.add(call.variants, reads)
        for region in self._regions:
            region.add(call, span, variants, reads, is_whole=self._sample.has_assemblies)
        if self._reads_by_allele is not None:
            if variants not in self._reads_by_allele:
                self._bytes_in_entries += _BYTES_OF_A_VARIANT_IN_AN_ALLELE * len(variants)
            self._reads_by_allele[variants] += reads

    def _add_two_mates(
        self, call: ReadCall, span: Stretch, between: Stretch, variants: tuple[Variant, ...], reads: int
    ) -> None:
        """They do not overlap, so each has ends of its own, beyond which it cannot tell."""
        spans = Stretch(span.start, between.start - 1), Stretch(between.end + 1, span.end)
        for own_span, parts_of_such_mates in zip(spans, self._mates, strict=True):
            mate = call_of_one_mate(call, own_span, self._circle)
            assert mate.span is not None
            own_variants = tuple([variant for variant in variants if variant in mate.variants])
            for part in self._add_the_span(mate, mate.span, own_variants, reads):
                parts_of_such_mates[part] += reads

    def _add_the_span(self, call: ReadCall, span: Stretch, variants: tuple[Variant, ...], reads: int) -> list[ReadPart]:
        """Return its parts in which the read has no N."""
        self._reads_by_span[span] += reads
        for stretch in parts_outside(span, call.unread, self._circle) if call.unread else (span,):
            self._covered[stretch] += reads
        clear_parts = self._parts_without(call, span, [each.stretch for each in call.variants if "N" in each.alt])
        for part in clear_parts:
            self._clear[part] += reads
        if self._has_vcf:
            for part in self._parts_without(call, span, [each.stretch for each in call.variants]):
                self._unchanged[part] += reads
        for variant in variants:
            self._add_a_variant(variant, span, clear_parts, reads)
        return clear_parts

    def _parts_without(self, call: ReadCall, span: Stretch, stretches: list[Stretch]) -> list[ReadPart]:
        clips = self._clipping.ends_clipped_inside(call, span)
        if not call.unread and not stretches:
            return [ReadPart(span, span, *clips)]
        return [ReadPart(part, span, *clips) for part in parts_outside(span, [*call.unread, *stretches], self._circle)]

    def _add_a_variant(self, variant: Variant, span: Stretch, clear_parts: list[ReadPart], reads: int) -> None:
        carriers = self._carriers.get(variant)
        if carriers is None:
            carriers = self._carriers[variant] = Carriers(variant, self._flanks)
            self._bytes_in_entries += _BYTES_OF_A_VARIANT + _BYTES_OF_A_LETTER * (len(variant.ref) + len(variant.alt))
        stretch = variant if self._circle is None else along_the_span(variant.stretch, span, self._circle)
        self._unusual_parts += carriers.add(stretch, span, clear_parts, reads)

    def result(self) -> ReferenceResult:
        is_circular = self._circle is not None
        coverage = Coverage(self._covered, self._length, is_circular)
        depths = self._depths(coverage)
        counts = {variant: self._count_of(variant, depths) for variant in sorted(self._carriers)}
        effects = self._effects()
        return ReferenceResult(
            record=self._record,
            counts=self._read_counts(),
            with_frameshift=self._aligned.with_frameshift,
            regions=[region.counts(self._record.name, counts) for region in self._regions],
            not_covered=self._not_covered(coverage),
            thin=self._thin(coverage),
            clipping=self._clipping.result(),
            variants=list(counts.values()),
            alleles=self._alleles(),
            vcf_records=self._vcf_records(counts, depths, effects) if self._has_vcf else [],
            coverage=coverage,
            genotype_at=depths.at if self._has_vcf else None,
            features=self._annotator.features if self._annotator else [],
            effects={(variant.start, variant.ref, variant.alt): its for variant, its in effects.items() if its},
        )

    def _depths(self, coverage: Coverage) -> Depths:
        if not self._sample.has_assemblies:
            parts = self._clear, self._unchanged, self._mates
            return DepthsOfReads(self._reads_by_span, *parts, self._flanks, self._circle)
        unchanged: Counter[Stretch] = Counter()
        for part, reads in self._unchanged.items():
            unchanged[part.part] += reads
        return DepthsOfAnAssembly(coverage, Coverage(unchanged, self._length, self._circle is not None))

    def _effects(self) -> dict[Variant, tuple[Effect, ...]]:
        if self._annotator is None or self._neighbours is None:
            return {}
        return {
            variant: self._annotator.effects_of(variant, carriers.reads, self._neighbours)
            for variant, carriers in self._carriers.items()
        }

    def _count_of(self, variant: Variant, depths: Depths) -> VariantCount:
        carriers = self._carriers[variant]
        depth = depths.of(variant, carriers)
        share = _share_of(carriers.reads, depth)
        return VariantCount(self._record.name, *variant, variant.kind, variant.shift, carriers.reads, depth, share)

    def _read_counts(self) -> ReadCounts:
        return ReadCounts(
            a=self._record.name,
            aligned=self._aligned.reads,
            unaligned=self._not_aligned["unaligned"],
            ambiguous=self._not_aligned["ambiguous"],
            with_variant=self._aligned.with_variant,
            with_indel=self._aligned.with_indel,
        )

    def _not_covered(self, coverage: Coverage) -> list[Stretch]:
        """Where a variant was left out for its depth, the reference is not known to be unchanged."""
        is_circular = self._circle is not None
        left_out = [letters_of(stretch, self._length, is_circular) for stretch in self._filter.too_shallow]
        return merged(coverage.stretches_with(range(self._sample.min_depth)) + left_out, self._length, is_circular)

    def _thin(self, coverage: Coverage) -> Thin:
        enough = max(_FEWEST_READS, coverage.median_depth() // _PARTS_OF_THE_MEDIAN)
        return Thin(enough, coverage.stretches_with(range(self._sample.min_depth, enough)))

    def _alleles(self) -> list[Allele]:
        """The commonest comes first."""
        alleles = []
        for variants, reads in (self._reads_by_allele or {}).items():
            alleles.append(Allele(self._record.name, reads, Fraction(reads, self._aligned.reads), variants))
        return sorted(alleles, key=lambda allele: (-allele.reads, allele.variants))

    def _vcf_records(
        self, counts: dict[Variant, VariantCount], depths: Depths, effects: dict[Variant, tuple[Effect, ...]]
    ) -> list[VcfRecord]:
        counted = []
        for variant, count in counts.items():
            carriers = self._carriers[variant]
            unchanged = depths.without_a_variant(variant, carriers)
            its_effects = effects.get(variant, ())
            counted.append(
                CountedVariant(variant, count.reads, count.depth, unchanged, its_effects, (variant, carriers))
            )
        return vcf_records(counted, self._record.letters, self._circle)
