"""This module presents what `variants` found."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from nearalign.inputs.prepare_sample import Sample
from nearalign.library.frames import FrameLayout
from nearalign.library.rows import Rows, Table
from nearalign.results.samples import (
    OF_A_SAMPLE,
    AnnotatedVariant,
    SampleResult,
    SampleSummary,
    SomeReads,
    with_their_sample,
)
from nearalign.results.variants import Allele, ReadCounts, ReadVariants, RegionCounts, Status, VariantCount


class SampleVariants(Rows[VariantCount]):
    """It holds the variants of a sample, in the order of the references and then of position. `variants` makes one.

    It is a sequence of named tuples with the fields a, start, end, ref, alt, kind, shift, reads, depth and share. An
    `annotation` adds feature, effect, protein and worst_effect. With `assemblies` or `per_file`, it holds those of each
    sample in turn, and all its named tuples start with the field `sample`.

    Attributes
    ----------
    summary : list of named tuples
        For each `sample` and reference `a`: `reads`, `aligned`, `covered`, `variants`, `modified`, `frameshift`,
        `copies` and `verdict`.
    counts : list of named tuples
        For each reference `a`: how many reads are `aligned`, `unaligned` and `ambiguous`, and how many of the aligned
        ones are `with_variant` and `with_indel`. If some reads have no one best reference, a last entry has them.
    regions : list of named tuples
        For each region: `a`, `start` and `end`, and how many of the reads that can tell are `modified`, `unmodified`
        and `with_indel`.
    not_covered : dict
        By the name of each reference, the stretches (start, end) that have less than the least depth. With
        `assemblies` or `per_file`, there is such a dict under the name of each sample.
    unplaced : dict
        By the name of each assembly, the stretches of it that have no place in its alignment. Each has a `start`, an
        `end`, and the place where it `fits` out of order, or None. It is empty without `assemblies`.
    collapses : dict
        By the name of each sample, the places after which one of its Sanger traces may be mixed. Each has the name of
        the reference `a`, and a `position`. A sample without any is left out.
    unreadable : dict
        With `per_file`, the error of each sample that could not be read, by its name.
    alleles : list of named tuples, or None
        If they were asked for: each set of variants, with `a`, `reads`, `share` and `variants`.
    per_read : list of named tuples, or None
        If they were asked for: each read, with `b`, `a`, `strand`, `status`, `start_a`, `end_a`, `score`, `evalue` and
        `variants`.
    """

    def __init__(
        self, sample: Sample, results: list[SampleResult], has_alleles: bool, some_reads: list[SomeReads] | None
    ) -> None:
        self.results = results  # for use inside the package
        self._names_its_samples = sample.names_its_samples
        has_effects = sample.annotation.was_asked_for
        rows, row_type = ("annotated_variants", AnnotatedVariant) if has_effects else ("variants", VariantCount)
        super().__init__(self._table(results, rows, row_type), self._layout_of(row_type))
        self.collapses = {result.name: list(result.collapses) for result in results if result.collapses}
        self.unreadable = {each.name: each.problem for each in sample.read_sets if each.problem}
        self.summary = Table([row for result in results for row in result.summary], FrameLayout.for_rows(SampleSummary))
        self.counts = self._table(results, "counts", ReadCounts)
        self.regions = self._table(results, "regions", RegionCounts)
        self.alleles = self._table(results, "alleles", Allele) if has_alleles else None
        self.per_read = None if some_reads is None else self._table(some_reads, "per_read", ReadVariants)
        self.unplaced = {result.name: list(result.assembly.unplaced) for result in results if result.assembly}

        not_covered = {
            result.name: {reference.record.name: reference.not_covered for reference in result.references}
            for result in results
        }
        self.not_covered: dict[str, Any] = not_covered if self._names_its_samples else not_covered[results[0].name]

    def _table(self, parts: Iterable[SampleResult | SomeReads], name: str, row_type: type[Any]) -> Table[Any]:
        table: Table[Any] = Table([], self._layout_of(row_type))
        for part in parts:
            rows = getattr(part, name)
            table += with_their_sample(part.name, rows) if self._names_its_samples else rows
        return table

    def _layout_of(self, row_type: type[Any]) -> FrameLayout:
        return FrameLayout.for_rows(OF_A_SAMPLE[row_type] if self._names_its_samples else row_type)

    def __repr__(self) -> str:
        if self._names_its_samples:
            nouns = "samples" if self.results[0].assembly is None else "assemblies"
            return f"<SampleVariants: {len(self):,} in {len(self.results):,} {nouns}>"
        reads: Counter[Status] = self.results[0].reads_by_status
        return f"<SampleVariants: {len(self):,} in {reads['aligned']:,} aligned reads of {reads.total():,}>"
