"""This module counts each assembly as a sample of its own, in which each copy is a read."""

import dataclasses
from collections.abc import Iterable, Iterator

from nearalign.analysis.variants.sample_tally import Tallier
from nearalign.core.feedback import note
from nearalign.results.samples import SampleResult
from nearalign.results.variants import AssemblyCall, Called


def tally_assemblies(tallier: Tallier, batches: Iterable[Called[AssemblyCall]]) -> Iterator[SampleResult]:
    """Yield a result for each, in the order of the input."""
    for batch in batches:
        for name, call in zip(batch.names, batch.calls, strict=True):
            if call.overlap:
                _note_the_overlap(name, call.overlap)
            result = tallier.result_of(name, [Called([name] * len(call.copies), list(call.copies))])
            has_copies = tallier.sample.settings.circular and result.reads_by_status["aligned"] > 0
            yield dataclasses.replace(result, assembly=call, copies=len(call.copies) if has_copies else None)


def _note_the_overlap(name: str, letters: int) -> None:
    note(
        f"{name} repeats its first {letters:,} letters at its end, as assemblers often do, so they count once; "
        "if it has no such overlap, they are a tandem duplication",
        "overlap of a circle",
    )
