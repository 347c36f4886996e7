"""This module turns the calls of a sample's reads into its result."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from nearalign.analysis.effects.annotator import Annotator, annotators_for
from nearalign.analysis.variants.filtering import VariantFilter
from nearalign.analysis.variants.flanks import Flanks, flanks_by_length
from nearalign.analysis.variants.reference_tally import ReferenceTally
from nearalign.core.feedback import flag
from nearalign.core.limits import size_text
from nearalign.core.spilled import SpilledList
from nearalign.errors import MemoryLimitError
from nearalign.inputs.prepare_sample import Sample
from nearalign.results.samples import SampleResult, SomeReads
from nearalign.results.variants import Called, ReadCall, ReadCounts, ReadVariants, Status

_BYTES_OF_A_RESULT = 4000
_BYTES_OF_A_ROW = 1000


@dataclass(frozen=True, kw_only=True)
class Requests:
    """It asks for what takes time or memory, and so is made only on request."""

    alleles: bool = False
    vcf: bool = False
    effects: bool = False  # of the variants on any features
    keeps_results: bool = False  # those of all the samples must then fit in memory together
    take_reads: Callable[[SomeReads], None] | None = None  # it gets the rows of the reads, a few at a time


class Tallier:
    """It counts the samples of one run, one after another."""

    def __init__(self, sample: Sample, requests: Requests) -> None:
        self.sample = sample
        self._requests = requests
        self._annotators = annotators_for(sample) if requests.effects else {}
        self._flanks_for = flanks_by_length(sample.settings)
        self._kept_bytes = 0

    def result_of(self, name: str, batches: Iterable[Called[ReadCall]]) -> SampleResult:
        sample = self.sample
        requests = self._requests
        filters: dict[int, VariantFilter] = {}
        if sample.min_share or sample.min_depth > 1:
            # Shares and depths are known only once every read is counted. So the calls are kept, and counted again.
            kept: SpilledList[Called[ReadCall]] = SpilledList("the reads' variants")
            first_count = _SampleTally(sample, {}, Requests(), self._flanks_for, annotators={})
            for batch in batches:
                first_count.add(batch)
                kept.append(batch)
            filters = first_count.filters_for_a_second_count()
            batches = kept
            del first_count

        tally = _SampleTally(sample, filters, requests, self._flanks_for, self._annotators)
        for batch in batches:
            tally.add(batch)
            if requests.take_reads:
                requests.take_reads(SomeReads(name, tally.rows_of(batch)))
        result = tally.result(name)
        if sample.names_its_samples:
            self._keep(_BYTES_OF_A_RESULT + (tally.size if requests.vcf else _BYTES_OF_A_ROW * len(result.variants)))
        return result

    def _keep(self, size: int) -> None:
        self._kept_bytes += size
        if self._requests.keeps_results and self._kept_bytes > self.sample.bytes_for_the_tally:
            raise _refusal(self.sample, self._requests)


def _refusal(sample: Sample, requests: Requests) -> MemoryLimitError:
    limit = f"{flag('max_memory')} is {size_text(sample.memory_limit)}"
    counted = "alleles" if requests.alleles else "variants"
    return MemoryLimitError(
        f"the {sample.nouns} have more distinct {counted} than fit in the memory that is allowed ({limit}); "
        f"raise {flag('max_memory')}, or keep to a part with {flag('region')}"
    )


class _SampleTally:
    """`filters` and the tallies are by the index of their reference. Each is made when it is first needed."""

    def __init__(
        self,
        sample: Sample,
        filters: dict[int, VariantFilter],
        requests: Requests,
        flanks_for: Callable[[int], Flanks],
        annotators: dict[int, Annotator],
    ) -> None:
        self._flanks_for = flanks_for
        self._annotators = annotators
        self._sample = sample
        self._filters = filters
        self._requests = requests
        self._tallies: dict[int, ReferenceTally] = {}
        self._without_a_reference: Counter[Status] = Counter()
        self._waiting: Counter[ReadCall] = Counter()
        self._waiting_bytes = 0
        self._score_of = functools.cache(sample.settings.costs.score_of)

    @property
    def size(self) -> int:
        return sum(tally.size for tally in self._tallies.values())

    def add(self, batch: Called[ReadCall]) -> None:
        """The same calls come in batch after batch. So they wait, and each is tallied once for many batches."""
        distinct_before = len(self._waiting)
        self._waiting.update(batch.calls)
        added = len(self._waiting) - distinct_before
        new_calls = islice(reversed(self._waiting), added)  # a Counter puts new keys last
        self._waiting_bytes += sum(call.size for call in new_calls)
        if self._waiting_bytes > self._sample.bytes_for_waiting_calls:
            self._tally_the_waiting()

    def _tally_the_waiting(self) -> None:
        for call, reads in self._waiting.items():
            if call.reference is None:
                self._without_a_reference[call.status] += reads
            else:
                self._tally_of(call.reference).add(call, reads)
        self._waiting.clear()
        self._waiting_bytes = 0
        if self.size > self._sample.bytes_for_the_tally:
            raise _refusal(self._sample, self._requests)

    def rows_of(self, batch: Called[ReadCall]) -> list[ReadVariants]:
        unnamed = {call: self._row_of(call)[1:] for call in set(batch.calls)}
        return [ReadVariants(name, *unnamed[call]) for name, call in zip(batch.names, batch.calls, strict=True)]

    def filters_for_a_second_count(self) -> dict[int, VariantFilter]:
        self._tally_the_waiting()
        sample = self._sample
        return {
            index: self._filter_of(index).with_limits(tally.result().variants, sample.min_share, sample.min_depth)
            for index, tally in self._tallies.items()
        }

    def result(self, name: str) -> SampleResult:
        self._tally_the_waiting()
        sample = self._sample
        others = self._without_a_reference
        indexes = sorted(self._tallies) if sample.has_assemblies else range(len(sample.references))
        return SampleResult(
            name=name,
            references=[self._tally_of(index).result() for index in indexes],
            without_a_reference=ReadCounts(None, 0, others["unaligned"], others["ambiguous"], 0, 0),
        )

    def _filter_of(self, reference: int) -> VariantFilter:
        if reference not in self._filters:
            sample = self._sample
            self._filters[reference] = VariantFilter(
                circle=len(sample.references[reference].letters) if sample.settings.circular else None,
                regions=None if sample.regions is None else sample.regions[reference],
            )
        return self._filters[reference]

    def _tally_of(self, reference: int) -> ReferenceTally:
        if reference not in self._tallies:
            self._tallies[reference] = ReferenceTally(
                self._sample.references[reference],
                self._sample,
                self._filter_of(reference),
                self._flanks_for(len(self._sample.references[reference].letters)),
                self._annotators.get(reference),
                has_alleles=self._requests.alleles,
                has_vcf=self._requests.vcf,
            )
        return self._tallies[reference]

    def _is_a_whole_circle(self, call: ReadCall) -> bool:
        """Where such an assembly was opened means nothing to the user."""
        if not self._sample.has_assemblies or call.reference is None or call.span is None:
            return False
        return call.span.length == self._filter_of(call.reference).circle

    def _row_of(self, call: ReadCall) -> ReadVariants:
        start_a, end_a = call.span or (None, None)
        if self._is_a_whole_circle(call):
            assert call.span is not None
            start_a, end_a = 1, call.span.length
        return ReadVariants(
            b="",
            a=None if call.reference is None else self._sample.references[call.reference].name,
            strand=call.strand,
            status=call.status,
            start_a=start_a,
            end_a=end_a,
            score=None if call.cost is None else self._score_of(call.cost),
            evalue=call.evalue,
            variants=() if call.reference is None else self._filter_of(call.reference).among(call.variants),
        )
