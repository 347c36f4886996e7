"""This module counts each assembly as a sample of its own, in which each copy is a read."""

import dataclasses
from collections.abc import Iterable, Iterator

from nearalign.analysis.variants.sample_tally import Requests, refusal_of_a_tally, tally_sample
from nearalign.core.feedback import note
from nearalign.inputs.prepare_sample import Sample
from nearalign.results.samples import SampleResult
from nearalign.results.variants import AssemblyCall, Called

_BYTES_OF_A_RESULT = 4000
_RESULTS_FOR_EACH_CALL = 4  # in size


def tally_assemblies(
    sample: Sample, batches: Iterable[Called[AssemblyCall]], requests: Requests
) -> Iterator[SampleResult]:
    """Yield a result for each, in the order of the input."""
    size = 0
    for batch in batches:
        for name, call in zip(batch.names, batch.calls, strict=True):
            size += _BYTES_OF_A_RESULT + _RESULTS_FOR_EACH_CALL * call.size
            if requests.keeps_results and size > sample.bytes_for_the_tally:
                raise refusal_of_a_tally(sample, requests)
            if call.overlap:
                _note_the_overlap(name, call.overlap)
            reads = Called([name] * len(call.copies), list(call.copies))
            result = tally_sample(dataclasses.replace(sample, name=name), [reads], requests)
            has_copies = sample.settings.circular and result.reads_by_status["aligned"] > 0
            yield dataclasses.replace(result, assembly=call, copies=len(call.copies) if has_copies else None)


def _note_the_overlap(name: str, letters: int) -> None:
    note(
        f"{name} repeats its first {letters:,} letters at its end, as assemblers often do, so they count once; "
        "if it has no such overlap, they are a tandem duplication",
        "overlap of a circle",
    )
