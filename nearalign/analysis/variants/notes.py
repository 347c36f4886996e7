"""This module gives notes on the reads and the letters that a table of variants says nothing of."""

from collections import Counter

from nearalign.core.feedback import flag, note
from nearalign.core.pair import Stretch
from nearalign.inputs.prepare_sample import Sample
from nearalign.results.samples import ReferenceResult, SampleResult
from nearalign.settings import Settings

# Clipping is worth a note if so many reads are clipped at one place, and they are one in so many of the reads there.
_FEWEST_CLIPPED = 3
_ONE_IN_SO_MANY = 20


class HiddenByATable:
    """It takes each result in turn. However many samples there are, they get one note."""

    def __init__(self, sample: Sample, *, has_alleles: bool, is_the_summary: bool) -> None:
        self._sample = sample
        self._has_alleles = has_alleles
        self._is_the_summary = is_the_summary
        self._pooled: SampleResult | None = None
        self._samples_by_finding: Counter[str] = Counter()

    def add(self, result: SampleResult) -> None:
        if not self._sample.names_its_samples:
            self._pooled = result
        elif not self._is_the_summary:
            self._samples_by_finding.update(_findings_without_a_row(result))

    def note(self) -> None:
        if self._samples_by_finding:
            nouns = "assemblies" if self._sample.has_assemblies else "samples"
            counts = ", ".join(f"{count:,} {finding}" for finding, count in self._samples_by_finding.items())
            note(f"this table does not show all: of the {nouns}, {counts}; {flag('summary')} gives each a verdict")
        if result := self._pooled:
            _note_reads_that_do_not_count(result, self._sample.settings)
            if result.only_read:
                _note_what_one_read_leaves_out(result)
            else:
                _note_what_many_reads_leave_out(result)
            if self._has_alleles:
                _note_reads_that_miss_a_region(result)


def _findings_without_a_row(result: SampleResult) -> list[str]:
    references = result.references_with_reads
    reads = result.reads_by_status
    has_reads = result.assembly is None
    findings = {
        "not aligned": not references,
        "with reads that do not count": has_reads and 0 < reads["aligned"] < reads.total(),
        "with many reads clipped at one place": any(map(_has_many_clipped_at_one_place, references)),
        "with several copies": (result.copies or 1) > 1,
        "with letters that have no place": result.assembly is not None and bool(result.assembly.unplaced),
        "not covering the whole reference": any(each.not_covered for each in references),
    }
    return [finding for finding, is_so in findings.items() if is_so]


def _note_reads_that_do_not_count(result: SampleResult, settings: Settings) -> None:
    reads = result.reads_by_status
    reasons = []
    if reads["unaligned"]:
        reasons.append(f"{reads['unaligned']:,} unaligned, for failing {settings.filters}")
    if reads["ambiguous"]:
        reasons.append(f"{reads['ambiguous']:,} ambiguous, for fitting two places equally well")
    if reasons:
        total = f"{reads.total():,} {'read' if reads.total() == 1 else 'reads'}"
        note(f"of {total}, these do not count: {'; '.join(reasons)}")


def _note_what_one_read_leaves_out(result: SampleResult) -> None:
    assert result.only_read is not None
    read, call = result.only_read
    if call.reference is None or call.span_of_the_read is None:
        return
    reference = result.references[call.reference]
    clipped = len(read.letters) - call.span_of_the_read.length
    parts = []
    if reference.not_covered:
        parts.append(f"{_letters_are(reference.letters_not_covered, reference.record.name)} not covered")
    if clipped:
        parts.append(f"{_letters_are(clipped, read.name)} clipped")
    _note_that_a_change_would_be_missed(parts)


def _note_what_many_reads_leave_out(result: SampleResult) -> None:
    references = result.references_with_reads
    whose = references[0].record.name if len(references) == 1 else "the references"
    parts = []
    if not_covered := sum(reference.letters_not_covered for reference in references):
        parts.append(f"{_letters_are(not_covered, whose)} not covered")
    if thin := sum(reference.thin_letters for reference in references):
        parts.append(f"{_letters_are(thin, whose)} thinly covered")
    if reference := next(filter(_has_many_clipped_at_one_place, references), None):
        clipping = reference.clipping
        place = f"{clipping.commonest_place} of {reference.record.name}"
        parts.append(f"{clipping.reads_at_that_place:,} reads are clipped at {place}")
    _note_that_a_change_would_be_missed(parts)


def _has_many_clipped_at_one_place(reference: ReferenceResult) -> bool:
    _, place, reads = reference.clipping
    if place is None or reads < _FEWEST_CLIPPED:
        return False
    return _ONE_IN_SO_MANY * reads >= reference.coverage.least_depth(Stretch(place, place))


def _note_that_a_change_would_be_missed(parts: list[str]) -> None:
    if parts:
        note(f"a change could be missed, since {', and '.join(parts)}; --format text says where")


def _letters_are(count: int, name: str) -> str:
    return f"1 letter of {name} is" if count == 1 else f"{count:,} letters of {name} are"


def _note_reads_that_miss_a_region(result: SampleResult) -> None:
    for reference in result.references:
        for region in reference.regions:
            missing = reference.counts.aligned - region.modified - region.unmodified
            if missing:
                note(
                    f"{missing:,} of the {reference.counts.aligned:,} reads of {region.a} cannot tell about "
                    f"{flag('region', f'{region.start}..{region.end}')}, so their alleles may lack a variant in it",
                    "reads that miss a region",
                )
