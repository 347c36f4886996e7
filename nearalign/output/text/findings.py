"""This module says in a few words each thing that sets an assembly apart from its reference."""

from enum import Enum, auto

from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import place_text, plural, positions_text
from nearalign.output.text.variant_drawings import change_text
from nearalign.output.text.variants import kinds_text
from nearalign.results.samples import ReferenceResult, SampleResult
from nearalign.results.variants import ReadCall, Unplaced, VariantCount
from nearalign.settings import Settings

_LONGEST_NAME = 16


class Detail(Enum):
    EVERYTHING = auto()
    VARIANTS_BY_KIND = auto()
    TOTALS = auto()  # of the letters that are not covered or have no place, too


def findings_of(result: SampleResult, settings: Settings, detail: Detail) -> list[str]:
    assembly = result.assembly
    assert assembly is not None
    if not result.references_with_reads:
        return [_why_it_is_unaligned(assembly.copies[0], settings)]

    (reference,) = result.references
    findings = []
    if (result.copies or 1) > 1:
        findings.append(f"{result.copies} copies")
    if failed := len(assembly.copies) - reference.counts.aligned:
        findings.append(f"{plural(failed, 'copy', 'copies')} not aligned")
    if detail is Detail.EVERYTHING:
        findings += [_variant_text(variant, len(assembly.copies)) for variant in reference.variants]
    elif reference.variants:
        findings.append(kinds_text(reference.variants))
    if detail is Detail.TOTALS and assembly.unplaced:
        findings.append(f"{_letters(sum(each.end - each.start + 1 for each in assembly.unplaced))} with no place")
    else:
        findings += [_unplaced_text(unplaced, reference) for unplaced in assembly.unplaced]
    if reference.not_covered and detail is Detail.TOTALS:
        findings.append(f"{_letters(reference.letters_not_covered)} not covered")
    elif reference.not_covered:
        findings.append("not covered: " + ", ".join(positions_text(*each) for each in reference.not_covered))
    if assembly.overlap:
        findings.append(f"(its ends overlap by {assembly.overlap:,})")
    return findings


def _why_it_is_unaligned(call: ReadCall, settings: Settings) -> str:
    if call.status != "ambiguous":
        return "nothing in it aligns" if call.cost is None else f"it fails {settings.filters}"
    if call.reference is None:
        return "ambiguous, since it fits two references equally well"
    advice = "" if settings.circular else "; for a plasmid, add --circular"  # a dimer is ambiguous on a line
    return f"ambiguous, since it fits two places equally well{advice}"


def _variant_text(variant: VariantCount, copies: int) -> str:
    is_one_letter = len(variant.ref) == len(variant.alt) == 1
    text = f"{variant.ref} to {variant.alt}" if is_one_letter else change_text(variant)
    if variant.kind == "complex":
        text = f"{len(variant.ref):,} replaced by {len(variant.alt):,}"
    text += f" {place_text(variant.start, variant.end)}"
    if copies > 1:
        text += ", in all copies" if variant.reads == copies else f", in {variant.reads} of {copies} copies"
    return text


def _unplaced_text(unplaced: Unplaced, reference: ReferenceResult) -> str:
    start, end, fits = unplaced
    letters = f"its letter {start}" if start == end else f"its letters {start}..{end}"
    if fits is None:
        return f"{letters} {'aligns' if start == end else 'align'} nowhere"
    name = "" if fits.a == reference.record.name else f"{cut_short(fits.a, _LONGEST_NAME)} "
    strand = "minus strand" if fits.strand == "-" else "plus strand"
    return f"{letters} are out of order, from {name}{fits.start}..{fits.end} ({strand})"


def _letters(count: int) -> str:
    return "1 letter" if count == 1 else f"{count:,} letters"
