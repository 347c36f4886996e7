"""This module says in a few words each thing that sets an assembly apart from its reference."""

from enum import Enum, auto

from nearalign.output.text.effects import changes_the_protein, effects_text, short_effect_text, worst_first
from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import place_text, plural, positions_text
from nearalign.output.text.unseen import list_text
from nearalign.output.text.variant_drawings import change_text
from nearalign.output.text.variants import kinds_text
from nearalign.results.samples import ReferenceResult, SampleResult
from nearalign.results.variants import ReadCall, Unplaced, VariantCount
from nearalign.settings import Settings

_LONGEST_NAME = 16
_LONGEST_LIST_OF_CHANGES = 26  # characters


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
        findings += [_with_copies_and_effects(each, len(assembly.copies), reference) for each in reference.variants]
    elif reference.variants:
        findings += [kinds_text(reference.variants), *_worst_changes(reference)]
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


def variant_text(variant: VariantCount) -> str:
    is_one_letter = len(variant.ref) == len(variant.alt) == 1
    text = f"{variant.ref} to {variant.alt}" if is_one_letter else change_text(variant)
    if variant.kind == "complex":
        text = f"{len(variant.ref):,} replaced by {len(variant.alt):,}"
    return f"{text} {place_text(variant.start, variant.end)}"


def _with_copies_and_effects(variant: VariantCount, copies: int, reference: ReferenceResult) -> str:
    text = variant_text(variant)
    if copies > 1:
        text += ", in all copies" if variant.reads == copies else f", in {variant.reads} of {copies} copies"
    effects = reference.effects_of(variant)
    return f"{text}: {effects_text(effects)}" if effects else text


def _worst_changes(reference: ReferenceResult) -> list[str]:
    """Return one finding that names the worst changes of proteins, or none."""
    effects = [effect for variant in reference.variants for effect in reference.effects_of(variant)]
    changes = list(dict.fromkeys(map(short_effect_text, worst_first(filter(changes_the_protein, effects)))))
    return [list_text(changes, _LONGEST_LIST_OF_CHANGES)] if changes else []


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
