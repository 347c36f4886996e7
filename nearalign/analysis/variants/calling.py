"""This module turns what a read can tell into its call: its variants, at their positions in the reference."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from nearalign.analysis.variants.aligning import Aligned, ReadAligner
from nearalign.core.blocks import Block
from nearalign.core.letters import base_table, encode, reverse_complement
from nearalign.core.pair import Stretch
from nearalign.core.records import Record
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search.pair import budget_for
from nearalign.results.variants import Inversion, ReadCall, Variant
from nearalign.settings import Settings


@dataclass(frozen=True)
class CallReads:
    """This is the job for some reads, here or on a worker. It gives one list, with a call for each."""

    references: list[Record]

    def __call__(self, settings: Settings, reads: list[str]) -> Iterator[list[ReadCall]]:
        assert settings.workspace is not None
        budget = budget_for(settings)
        key = (tuple(self.references), budget)
        caller = settings.workspace.keep("caller", key, lambda: _ReadCaller(settings, self.references, budget))
        yield [caller.call(letters) for letters in reads]


class _ReadCaller:
    def __init__(self, settings: Settings, references: list[Record], budget: MemoryBudget) -> None:
        self._aligner = ReadAligner(settings.without_workspace(), budget, may_have_tails=True)
        self._references = [self._aligner.reference(reference.letters) for reference in references]
        self._spellings = [Spelling(reference.letters) for reference in references]

    def call(self, letters: str) -> ReadCall:
        aligned = self._aligner.align(self._references, letters)
        if aligned.reference is None or aligned.reading is None:
            return call_without_variants(aligned)
        oriented = reverse_complement(letters) if aligned.strand == "-" else letters
        return call_of(aligned, self._spellings[aligned.reference], oriented)


class Spelling:
    """It holds a reference as variants spell it: in upper case, and as RNA if it is that."""

    def __init__(self, letters: str) -> None:
        self._table = base_table(letters)
        self.letters = self.of(letters)

    def of(self, letters: str) -> str:
        return encode(letters, "nucleotide").translate(self._table).decode()

    def at(self, stretch: Stretch) -> str:
        """On a circle, the stretch may end past the length."""
        past_the_join = max(0, stretch.end - len(self.letters))
        return self.letters[stretch.start - 1 : stretch.end] + self.letters[:past_the_join]


def call_without_variants(aligned: Aligned) -> ReadCall:
    return ReadCall(aligned.status, aligned.reference, aligned.strand, aligned.cost, aligned.evalue)


def call_of(aligned: Aligned, reference: Spelling, read: str, inversions: Container[Block] = ()) -> ReadCall:
    """The `read` is on the strand on which it is aligned."""
    reading = aligned.reading
    assert reading is not None
    length = len(reference.letters)

    def in_the_reference(block: Block) -> Stretch:
        return Stretch(block.start_a + 1, block.end_a).on_the_circle(aligned.cut, length)

    variants = []
    for block in reading.differences:
        stretch = in_the_reference(block)
        kind = Inversion if block in inversions else Variant
        variants.append(kind(*stretch, reference.at(stretch), reference.of(read[block.start_b : block.end_b])))
    variants.sort()  # on a circle, they were in order from the cut

    span = reading.span
    unread = reading.unread if len(reading.pieces) == 1 else reading.unread + reading.between_pieces
    span_of_the_read = Stretch(span.start_b + 1, span.end_b)
    if aligned.strand == "-":
        span_of_the_read = Stretch(len(read) + 1 - span.end_b, len(read) - span.start_b)
    return ReadCall(
        status=aligned.status,
        reference=aligned.reference,
        strand=aligned.strand,
        cost=aligned.cost,
        evalue=aligned.evalue,
        span=in_the_reference(span),
        span_of_the_read=span_of_the_read,
        variants=tuple(variants),
        unread=tuple([in_the_reference(_with_letters_of_a(block)) for block in unread]),
        is_clipped_before=bool(read[: span.start_b].strip("Nn")),
        is_clipped_after=bool(read[span.end_b :].strip("Nn")),
    )


def _with_letters_of_a(unread: Block) -> Block:
    """A run of N between two letters of the reference leaves both in doubt, since anything may lie between them."""
    return unread if unread.length_a else unread._replace(start_a=unread.start_a - 1, end_a=unread.end_a + 1)
