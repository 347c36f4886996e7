"""This module writes VCF, version 4.3. Only assemblies get a genotype, and pooled reads have no sample column."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import nearalign
from nearalign.core.records import Record
from nearalign.inputs.prepare_sample import Sample
from nearalign.output.cells import share_text
from nearalign.output.genotypes import records_by_sample
from nearalign.output.legal_names import LegalNames, mended_name, mended_reference_name, note_new_names
from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Result_contra, Writer
from nearalign.results.effects import Effect
from nearalign.results.samples import Genotype, SampleResult
from nearalign.results.variants import VcfRecord

_STRETCH = ("INFO", "STRETCH", "2", "Integer", "First and last position of the stretch in which the variant could lie")
_FIELDS_OF_READS = (
    ("INFO", "DP", "1", "Integer", "Aligned reads that span the stretch"),
    ("INFO", "AD", "R", "Integer", "Reads that span the stretch with no variant in it, and reads with this one"),
    ("INFO", "AF", "A", "Float", "Reads with this variant over DP"),
    _STRETCH,
)
_FIELDS_OF_ASSEMBLIES = (
    ("INFO", "DP", "1", "Integer", "Copies that cover the stretch, in all the assemblies"),
    ("INFO", "AD", "R", "Integer", "Those with no variant in the stretch, and those with this one"),
    ("INFO", "AF", "A", "Float", "Copies with this variant over DP"),
    _STRETCH,
    ("FORMAT", "GT", "1", "String", "1 if some copy has this variant, 0 if none has, and . if it is not covered"),
    ("FORMAT", "DP", "1", "Integer", "Copies that cover the stretch"),
    ("FORMAT", "AD", "R", "Integer", "Those with no variant in the stretch, and those with this one"),
)
_FIELDS_OF_SAMPLES = (
    ("INFO", "DP", "1", "Integer", "Reads that can tell whether they have the variant, in all the samples"),
    ("INFO", "AD", "R", "Integer", "Those with no variant in the stretch, and those with this one"),
    ("INFO", "AF", "A", "Float", "Reads with this variant over DP"),
    _STRETCH,
    ("FORMAT", "DP", "1", "Integer", "Reads that can tell whether they have the variant"),
    ("FORMAT", "AD", "R", "Integer", "Those with no variant in the stretch, and those with this one"),
    ("FORMAT", "AF", "A", "Float", "Reads with this variant over DP"),
)
_EFFECTS = ("INFO", "EFFECTS", ".", "String", "What the variant does. Format: feature|effect|protein|worst_effect")
_SPECIAL_IN_INFO = re.compile(r"[\x00-\x20\x7f%:;=,|]")
_COLUMNS = ("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO")
_NOT_IN_A_SAMPLE_NAME = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")


class _Vcf(Writer[Result_contra]):
    def __init__(self, sample: Sample) -> None:
        self._references = sample.references
        self._has_effects = sample.annotation.was_asked_for
        self._names = LegalNames(sample.references, _mended_name)
        note_new_names("VCF", self._names)

    def _header(self, fields: tuple[tuple[str, ...], ...], further_columns: list[str]) -> bytes:
        lines = ["##fileformat=VCFv4.3", f"##source=nearalign {nearalign.__version__}"]
        for reference in self._references:
            lines.append(f"##contig=<ID={self._names.of(reference.name)},length={len(reference.letters)}>")
        for column, key, number, kind, description in (*fields, _EFFECTS) if self._has_effects else fields:
            lines.append(f'##{column}=<ID={key},Number={number},Type={kind},Description="{description}">')
        lines.append("\t".join([*_COLUMNS, *further_columns]))
        return as_bytes(lines)

    def _line(self, name: str, record: VcfRecord, further_cells: list[str]) -> bytes:
        info = _info(record)
        if self._has_effects and record.effects:
            info += ";EFFECTS=" + ",".join(map(_effect_text, record.effects))
        cells = [self._names.of(name), str(record.position), ".", record.ref, record.alt, ".", ".", info]
        return ("\t".join(cells + further_cells) + "\n").encode()


class VcfWriter(_Vcf[SampleResult]):
    def begin(self) -> bytes:
        return self._header(_FIELDS_OF_READS, [])

    def part(self, result: SampleResult) -> Iterator[bytes]:
        for reference in result.references:
            for record in reference.vcf_records:
                yield self._line(reference.record.name, record, [])


class VcfOfSamples(_Vcf[list[SampleResult]]):
    """It has a column for each assembly, or for each file of reads."""

    gathers = True

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._min_depth = sample.min_depth
        self._has_assemblies = sample.has_assemblies

    def part(self, result: list[SampleResult]) -> Iterator[bytes]:
        names = LegalNames([Record(each.name, "") for each in result], partial(mended_name, _NOT_IN_A_SAMPLE_NAME))
        note_new_names("VCF", names)
        fields = _FIELDS_OF_ASSEMBLIES if self._has_assemblies else _FIELDS_OF_SAMPLES
        yield self._header(fields, ["FORMAT", *[names.of(each.name) for each in result]])

        keys = ":".join(key for column, key, *_ in fields if column == "FORMAT")
        text_of = _text_of_an_assembly if self._has_assemblies else _text_of_reads
        for name, total, genotypes in records_by_sample(result, self._references, self._min_depth):
            yield self._line(name, total, [keys, *map(text_of, genotypes)])


def _text_of_an_assembly(genotype: Genotype) -> str:
    allele = "1" if genotype.reads else "0" if genotype.depth else "."
    return f"{allele}:{_depths_text(genotype)}"


def _text_of_reads(genotype: Genotype) -> str:
    share = share_text(Fraction(genotype.reads, genotype.depth)) if genotype.depth else "."
    return f"{_depths_text(genotype)}:{share}"


def _depths_text(genotype: Genotype) -> str:
    return f"{genotype.depth}:{genotype.reads_without_a_variant},{genotype.reads}"


def _effect_text(effect: Effect) -> str:
    """The characters that VCF reserves are written with a percent sign, so D614= is D614%3D."""
    fields = [visible(field or "") for field in effect]
    return "|".join([_SPECIAL_IN_INFO.sub(lambda special: f"%{ord(special[0]):02X}", field) for field in fields])


def _info(record: VcfRecord) -> str:
    return (
        f"DP={record.depth};AD={record.reads_without_a_variant},{record.reads};"
        f"AF={share_text(Fraction(record.reads, record.depth))};STRETCH={record.stretch.start},{record.stretch.end}"
    )


def _mended_name(name: str) -> str:
    """The rule is SAM's. But a line that starts with # would pass for a part of the header."""
    return mended_reference_name("_" + name[1:] if name.startswith("#") else name)
