"""These results hold all that `variants` found in one sample, and its verdict."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

from nearalign.core.pair import Stretch
from nearalign.core.placed_features import PlacedFeature
from nearalign.core.records import Record
from nearalign.results.columns import Kind, Name, Position, Share
from nearalign.results.coverage import Coverage
from nearalign.results.effects import Effect, EffectColumns
from nearalign.results.variants import (
    Allele,
    AssemblyCall,
    ReadCall,
    ReadCounts,
    ReadVariants,
    RegionCounts,
    Status,
    VariantCount,
    VcfRecord,
)

Verdict: TypeAlias = Literal["identical", "differs", "incomplete", "unaligned"]
ShareOfReads: TypeAlias = Annotated[Fraction | None, Kind.ROUNDED_DOWN]


class SampleSummary(NamedTuple):
    """It says how a sample compares with one reference.

    Attributes
    ----------
    sample : str
        The name of the sample.
    a : str or None
        The name of the reference. It is None if no read is aligned.
    reads : int
        All the reads of the sample. Each copy in a circular assembly counts as one.
    aligned : int
        Those that are aligned to this reference.
    covered : Fraction
        The share of the reference's letters that they cover.
    variants : int
        How many distinct variants count.
    modified, frameshift : Fraction or None
        The share of the aligned reads that have a variant, and of those whose shifts add up to no multiple of 3.
    copies : int or None
        How many times a circular assembly holds the reference.
    verdict : str
        "identical", "differs", "incomplete" or "unaligned".
    """

    sample: Name
    a: Annotated[str | None, Kind.NAME]
    reads: int
    aligned: int
    covered: Share
    variants: int
    modified: ShareOfReads
    frameshift: ShareOfReads
    copies: Position
    verdict: Annotated[Verdict, Kind.WORD]


class Clipping(NamedTuple):
    """It counts the aligned reads that have letters beyond their alignment."""

    reads: int
    # It is a read's last aligned letter, where the reference goes on. So a large change may lie there.
    commonest_place: int | None
    reads_at_that_place: int


class Thin(NamedTuple):
    """It holds the stretches that are covered, but by fewer reads than `depth`."""

    depth: int
    stretches: list[Stretch]


class Collapse(NamedTuple):
    """It is the place in a reference after which a Sanger trace may be mixed."""

    a: str
    position: int


@dataclass(frozen=True, kw_only=True)
class ReferenceResult:
    """`alleles`, `vcf_records` and the effects are empty unless they were asked for."""

    record: Record
    counts: ReadCounts
    with_frameshift: int
    regions: list[RegionCounts]
    not_covered: list[Stretch]
    thin: Thin
    clipping: Clipping
    variants: list[VariantCount]
    alleles: list[Allele]
    vcf_records: list[VcfRecord]
    coverage: Coverage
    # Only for VCF: it counts the reads at a record of another sample.
    genotype_at: "Callable[[VcfRecord], Genotype] | None"
    features: list[PlacedFeature]
    effects: dict[tuple[int, str, str], tuple[Effect, ...]]  # by the start, ref and alt of each variant that has any

    def effects_of(self, variant: VariantCount) -> tuple[Effect, ...]:
        return self.effects.get((variant.start, variant.ref, variant.alt), ())

    @property
    def letters_not_covered(self) -> int:
        return sum(stretch.length for stretch in self.not_covered)

    @property
    def thin_letters(self) -> int:
        return sum(stretch.length for stretch in self.thin.stretches)


@dataclass(frozen=True, kw_only=True)
class SampleResult:
    """The sample of an assembly has only the reference that it fits best."""

    name: str
    references: list[ReferenceResult]
    without_a_reference: ReadCounts
    only_read: tuple[Record, ReadCall] | None = None  # of a sample of reads that has just one
    assembly: AssemblyCall | None = None
    copies: int | None = None  # of the reference, in a circular assembly
    collapses: tuple[Collapse, ...] = ()

    @property
    def counts(self) -> list[ReadCounts]:
        """Return the counts of each reference, and then of the reads without one, if there are any."""
        counts = [reference.counts for reference in self.references]
        others = self.without_a_reference
        return [*counts, others] if others.unaligned or others.ambiguous else counts

    @property
    def reads_by_status(self) -> Counter[Status]:
        totals: Counter[Status] = Counter()
        for counts in self.counts:
            totals["aligned"] += counts.aligned
            totals["unaligned"] += counts.unaligned
            totals["ambiguous"] += counts.ambiguous
        return totals

    @property
    def references_with_reads(self) -> list[ReferenceResult]:
        return [reference for reference in self.references if reference.counts.aligned]

    @property
    def variants(self) -> list[VariantCount]:
        return [variant for reference in self.references for variant in reference.variants]

    @property
    def annotated_variants(self) -> list[Any]:
        """Return a row for each variant and feature."""
        rows = []
        for reference in self.references:
            for variant in reference.variants:
                effects = list(map(EffectColumns.of, reference.effects_of(variant))) or [EffectColumns()]
                rows += [AnnotatedVariant(*variant, *effect) for effect in effects]
        return rows

    @property
    def alleles(self) -> list[Allele]:
        return [allele for reference in self.references for allele in reference.alleles]

    @property
    def regions(self) -> list[RegionCounts]:
        return [region for reference in self.references for region in reference.regions]

    @property
    def summary(self) -> list[SampleSummary]:
        reads = self.reads_by_status
        if not reads["aligned"]:
            return [SampleSummary(self.name, None, reads.total(), 0, Fraction(0), 0, None, None, None, "unaligned")]
        return [self._summary_of(reference, reads.total()) for reference in self.references]

    def _summary_of(self, reference: ReferenceResult, reads: int) -> SampleSummary:
        aligned = reference.counts.aligned
        return SampleSummary(
            sample=self.name,
            a=reference.record.name,
            reads=reads,
            aligned=aligned,
            covered=1 - Fraction(reference.letters_not_covered, len(reference.record.letters)),
            variants=len(reference.variants),
            modified=Fraction(reference.counts.with_variant, aligned) if aligned else None,
            frameshift=Fraction(reference.with_frameshift, aligned) if aligned else None,
            copies=self.copies,
            verdict=self._verdict_on(reference),
        )

    def _verdict_on(self, reference: ReferenceResult) -> Verdict:
        has_unplaced_letters = self.assembly is not None and bool(self.assembly.unplaced)
        if reference.variants or has_unplaced_letters or self.copies not in (None, 1):
            return "differs"
        return "incomplete" if reference.not_covered else "identical"


class SomeReads(NamedTuple):
    """It holds the rows of some reads that follow each other, and the name of their sample."""

    name: str
    per_read: list[ReadVariants]


class Genotype(NamedTuple):
    """It says what one sample has at a record of a VCF. Where it is not covered, its depth is 0."""

    reads: int
    depth: int
    reads_without_a_variant: int


class RecordBySample(NamedTuple):
    """It is a record of a VCF with a column for each sample. `total` adds them up."""

    a: str
    total: VcfRecord
    genotypes: list[Genotype]


def _with_a_sample(row_type: type[Any]) -> type[Any]:
    """Return a type of row with the same fields, after a first one for the name of the sample."""
    fields = [("sample", Name), *row_type.__annotations__.items()]
    new_type: Any = NamedTuple(f"{row_type.__name__}OfASample", fields)  # type: ignore[misc]
    new_type.__doc__ = f"It is a {row_type.__name__}, after the name of its `sample`."
    return new_type


def _with_effects(row_type: type[Any]) -> type[Any]:
    fields = [*row_type.__annotations__.items(), *EffectColumns.__annotations__.items()]
    new_type: Any = NamedTuple("AnnotatedVariant", fields)  # type: ignore[misc]
    new_type.__doc__ = f"It is a {row_type.__name__}, with its `effect`, `protein` and `worst_effect` in one `feature`."
    return new_type


# Each has a name of its own here, so that it can be pickled.
AnnotatedVariant = _with_effects(VariantCount)
AnnotatedVariantOfASample = _with_a_sample(AnnotatedVariant)
VariantCountOfASample = _with_a_sample(VariantCount)
AlleleOfASample = _with_a_sample(Allele)
ReadVariantsOfASample = _with_a_sample(ReadVariants)
ReadCountsOfASample = _with_a_sample(ReadCounts)
RegionCountsOfASample = _with_a_sample(RegionCounts)
OF_A_SAMPLE = {
    VariantCount: VariantCountOfASample,
    AnnotatedVariant: AnnotatedVariantOfASample,
    Allele: AlleleOfASample,
    ReadVariants: ReadVariantsOfASample,
    ReadCounts: ReadCountsOfASample,
    RegionCounts: RegionCountsOfASample,
}


def with_their_sample(name: str, rows: list[Any]) -> list[Any]:
    return [OF_A_SAMPLE[type(row)](name, *row) for row in rows]
