"""This module says where a sample could hide a change: what is not covered, thinly covered, clipped or not counted."""

from collections.abc import Callable

from nearalign.core.pair import Stretch
from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import percent_of, positions_text
from nearalign.output.text.style import Fact
from nearalign.results.samples import ReferenceResult, SampleResult

_LONGEST_NAME = 16
_LONGEST_LIST = 110  # characters, which is two lines
_LONGEST_THIN_LIST = 34  # what is left of one line


def facts_on_the_unseen(result: SampleResult, is_whole: bool) -> list[Fact]:
    """Unless it `is_whole`, long lists are cut. For one read "not covered" is always there, as readers look for it."""
    facts = []
    if clipped := _clipped_of_one_read(result) if result.only_read else _clipped_of_many_reads(result):
        facts.append(Fact("clipped", clipped))
    if not_covered := _stretches(result, lambda reference: reference.not_covered):
        facts.append(Fact("not covered", list_text(not_covered, None if is_whole else _LONGEST_LIST)))
    elif result.only_read and result.references_with_reads:
        facts.append(Fact("not covered", "nothing"))
    if thin := _thinly_covered(result):
        enough = max(reference.thin.depth for reference in result.references if reference.thin.stretches)
        places = list_text(thin, None if is_whole else _LONGEST_THIN_LIST)
        facts.append(Fact("thin", f"coverage is under {enough:,} reads at {places}"))
    return facts


def no_variant_text(result: SampleResult) -> str:
    """It never stands alone if a change could have been missed."""
    references = result.references_with_reads
    clipped = sum(reference.clipping.reads for reference in references)
    reasons = []
    if len(references) < len(result.references) and not result.only_read:
        reasons.append("some references have no aligned read")
    if any(reference.not_covered for reference in references):
        reasons.append("a part is not covered")
    if _thinly_covered(result):
        reasons.append("coverage is thin")
    if clipped:
        reasons.append("the read is clipped" if result.only_read else f"{_reads(clipped)} clipped")
    if uncounted := _uncounted_text(result):
        reasons.append(uncounted)
    if not reasons:
        return "No variant was found."
    listed = reasons[0] if len(reasons) == 1 else f"{', '.join(reasons[:-1])}, and {reasons[-1]}"
    return f"No variant was found, but one could have been missed: {listed}."


def _uncounted_text(result: SampleResult) -> str:
    by_status = result.reads_by_status
    del by_status["aligned"]
    kinds = " and ".join(f"{reads:,} {status}" for status, reads in by_status.items() if reads)
    return kinds and f"{kinds} {'read was' if by_status.total() == 1 else 'reads were'} not counted"


def list_text(texts: list[str], longest: int | None) -> str:
    """Join as many as fit in so many characters, but at least one."""
    characters = 0
    for shown, text in enumerate(texts):
        characters += len(text) + len(", ")
        if shown and longest is not None and characters > longest:
            return f"{', '.join(texts[:shown])}, and {len(texts) - shown:,} more"
    return ", ".join(texts)


def _thinly_covered(result: SampleResult) -> list[str]:
    """One read is thin everywhere, and the user knows that."""
    return [] if result.only_read else _stretches(result, lambda reference: reference.thin.stretches)


def _stretches(result: SampleResult, stretches_of: Callable[[ReferenceResult], list[Stretch]]) -> list[str]:
    texts = []
    for reference in result.references_with_reads:
        texts += [_name_of(reference, result) + positions_text(*stretch) for stretch in stretches_of(reference)]
    return texts


def _name_of(reference: ReferenceResult, result: SampleResult) -> str:
    is_named = len(result.references) > 1 and result.only_read is None
    return f"{cut_short(reference.record.name, _LONGEST_NAME)} " if is_named else ""


def _clipped_of_one_read(result: SampleResult) -> str:
    assert result.only_read is not None
    read, call = result.only_read
    if call.span_of_the_read is None:
        return ""
    first, last = call.span_of_the_read
    ends = [Stretch(1, first - 1), Stretch(last + 1, len(read.letters))]
    texts = [positions_text(*stretch) for stretch in ends if stretch.length > 0]
    return f"{' and '.join(texts)} of the read" if texts else ""


def _clipped_of_many_reads(result: SampleResult) -> str:
    references = result.references_with_reads
    clipped = sum(reference.clipping.reads for reference in references)
    if not clipped:
        return ""
    text = f"{clipped:,} ({percent_of(clipped, result.reads_by_status['aligned'])})"
    worst = max(references, key=lambda reference: reference.clipping.reads_at_that_place)
    _, place, reads_at_that_place = worst.clipping
    if place is None:
        return f"{text}, only at the ends of the reference"
    return f"{text}; the commonest inner place is {_name_of(worst, result)}{place}, with {reads_at_that_place:,}"


def _reads(count: int) -> str:
    return "1 read is" if count == 1 else f"{count:,} reads are"
