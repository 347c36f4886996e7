"""This module says what each sample has at each record of a VCF that holds them all."""

from collections import defaultdict
from collections.abc import Iterator

from nearalign.core.records import Record
from nearalign.results.samples import Genotype, RecordBySample, ReferenceResult, SampleResult
from nearalign.results.variants import VcfRecord

_NOT_COVERED = Genotype(reads=0, depth=0, reads_without_a_variant=0)


def records_by_sample(
    results: list[SampleResult], references: list[Record], min_depth: int
) -> Iterator[RecordBySample]:
    """Yield them in the order of the references, and then of position."""
    by_reference: defaultdict[str, dict[int, ReferenceResult]] = defaultdict(dict)
    for column, result in enumerate(results):
        for reference in result.references:
            by_reference[reference.record.name][column] = reference

    for record in references:
        samples = by_reference[record.name]
        by_edit: defaultdict[tuple[int, str, str], dict[int, VcfRecord]] = defaultdict(dict)
        for column, reference in samples.items():
            for own in reference.vcf_records:
                by_edit[own.position, own.ref, own.alt][column] = own
        for edit in sorted(by_edit):
            yield _record_of(record.name, by_edit[edit], samples, len(results), min_depth)


def _record_of(
    name: str, carriers: dict[int, VcfRecord], samples: dict[int, ReferenceResult], columns: int, min_depth: int
) -> RecordBySample:
    """Both `carriers` and `samples` are by their column."""
    narrowest = min(carriers.values(), key=lambda own: (own.stretch.length, own.stretch))
    genotypes = [_NOT_COVERED] * columns
    for column, reference in samples.items():
        if own := carriers.get(column):
            genotypes[column] = Genotype(own.reads, own.depth, own.reads_without_a_variant)
        else:
            genotypes[column] = _without_the_edit(reference, narrowest, min_depth)
    reads, depth, unchanged = (sum(numbers) for numbers in zip(*genotypes, strict=True))
    effects = tuple(dict.fromkeys(effect for own in carriers.values() for effect in own.effects))
    total = narrowest._replace(reads=reads, depth=depth, reads_without_a_variant=unchanged, effects=effects)
    return RecordBySample(name, total, genotypes)


def _without_the_edit(reference: ReferenceResult, record: VcfRecord, min_depth: int) -> Genotype:
    assert reference.genotype_at is not None
    genotype = reference.genotype_at(record)
    return genotype if genotype.depth >= min_depth else _NOT_COVERED
