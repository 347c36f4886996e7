"""This module writes VCF, version 4.3. Reads have no sample column, since no genotype is called. Assemblies do."""

from collections.abc import Iterator
from fractions import Fraction

import nearalign
from nearalign.inputs.prepare_sample import Sample
from nearalign.output.cells import share_text
from nearalign.output.legal_names import LegalNames, mended_reference_name, note_new_names
from nearalign.output.text.style import as_bytes
from nearalign.output.writer import Result_contra, Writer
from nearalign.results.samples import SampleResult
from nearalign.results.variants import VcfRecord

_STRETCH = ("INFO", "STRETCH", "2", "Integer", "First and last position of the stretch in which the variant could lie")
_FIELDS_OF_READS = (
    ("INFO", "DP", "1", "Integer", "Aligned reads that span the stretch"),
    ("INFO", "AD", "R", "Integer", "Reads that span the stretch with no variant in it, and reads with this one"),
    ("INFO", "AF", "A", "Float", "Reads with this variant over DP"),
    _STRETCH,
)
_COLUMNS = ("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO")


class _Vcf(Writer[Result_contra]):
    def __init__(self, sample: Sample) -> None:
        self._references = sample.references
        self._names = LegalNames(sample.references, _mended_name)
        note_new_names("VCF", self._names)

    def _header(self, fields: tuple[tuple[str, ...], ...], further_columns: list[str]) -> bytes:
        lines = ["##fileformat=VCFv4.3", f"##source=nearalign {nearalign.__version__}"]
        for reference in self._references:
            lines.append(f"##contig=<ID={self._names.of(reference.name)},length={len(reference.letters)}>")
        for column, key, number, kind, description in fields:
            lines.append(f'##{column}=<ID={key},Number={number},Type={kind},Description="{description}">')
        lines.append("\t".join([*_COLUMNS, *further_columns]))
        return as_bytes(lines)

    def _line(self, name: str, record: VcfRecord, further_cells: list[str]) -> bytes:
        cells = [self._names.of(name), str(record.position), ".", record.ref, record.alt, ".", ".", _info(record)]
        return ("\t".join(cells + further_cells) + "\n").encode()


class VcfWriter(_Vcf[SampleResult]):
    def begin(self) -> bytes:
        return self._header(_FIELDS_OF_READS, [])

    def part(self, result: SampleResult) -> Iterator[bytes]:
        for reference in result.references:
            for record in reference.vcf_records:
                yield self._line(reference.record.name, record, [])


def _info(record: VcfRecord) -> str:
    return (
        f"DP={record.depth};AD={record.reads_without_a_variant},{record.reads};"
        f"AF={share_text(Fraction(record.reads, record.depth))};STRETCH={record.stretch.start},{record.stretch.end}"
    )


def _mended_name(name: str) -> str:
    """The rule is SAM's. But a line that starts with # would pass for a part of the header."""
    return mended_reference_name("_" + name[1:] if name.startswith("#") else name)
