"""This module aligns one read, and says what it can tell, from all of its optimal alignments."""

from typing import NamedTuple

from nearalign.analysis.screening import is_allowed
from nearalign.analysis.variants.flanks import flanks_by_length
from nearalign.analysis.variants.reading import Reader, Reading
from nearalign.engine.alignments._differences import Differences
from nearalign.engine.alignments._partners import common_partners
from nearalign.engine.alignments._rank_1 import evidence_of_rank_1, letters_of_a_in_rank_1
from nearalign.engine.alignments.identities import identity_ranges
from nearalign.engine.network._network import Network
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.runtime.refusals import refusal
from nearalign.engine.search._placing import Placement, Placer, Reference
from nearalign.errors import MemoryLimitError
from nearalign.results.variants import Status
from nearalign.scoring.identity import DEFAULT_DIVISOR
from nearalign.settings import Settings


class Aligned(NamedTuple):
    """It starts with the fields of a ReadCall. Only an aligned read has a `reading`."""

    status: Status
    reference: int | None = None
    strand: str | None = None
    cost: int | None = None
    evalue: float | None = None
    cut: int | None = None
    reading: Reading | None = None


_NOT_ALIGNED_AT_ALL = Aligned("unaligned")


class ReadAligner:
    """It takes the strand that the settings name, or the best."""

    def __init__(self, settings: Settings, budget: MemoryBudget, *, may_have_tails: bool) -> None:
        self.settings = settings
        self._budget = budget
        self._may_have_tails = may_have_tails
        self._placer = Placer(settings, budget)
        self._strand = "-" if settings.strand == "minus" else "+"
        self.flanks_for = flanks_by_length(settings)

    def reference(self, letters: str) -> Reference:
        return Reference(letters, "nucleotide", self._budget)

    def align(self, references: list[Reference], letters: str) -> Aligned:
        """A tail beyond a long gap may have chosen the reference or the strand. So it is masked, and all is redone."""
        while True:
            aligned = self._align_once(references, letters)
            if aligned.reading is None or aligned.reading.without_tails == (0, len(letters)):
                return aligned
            start, end = aligned.reading.without_tails
            if aligned.strand == "-":
                start, end = len(letters) - end, len(letters) - start
            masked = "N" * start + letters[start:end] + "N" * (len(letters) - end)
            if masked == letters:
                return aligned
            letters = masked

    def _align_once(self, references: list[Reference], letters: str) -> Aligned:
        if not letters.strip("Nn"):
            return _NOT_ALIGNED_AT_ALL
        placements = self._placer.best_placements(references, letters, self._strand)
        if not placements:
            return _NOT_ALIGNED_AT_ALL
        try:
            if len(placements) == 1:
                return self._of_one(placements[0], references, letters)
            return of_a_tie([self._of_one(placement, references, letters) for placement in placements])
        except MemoryLimitError as error:
            raise refusal(error, self._budget, "to trace a read's optimal alignments") from None

    def _of_one(self, placement: Placement, references: list[Reference], letters: str) -> Aligned:
        lattice = placement.lattice
        problem = lattice.problem
        network = lattice.trace(0)
        evidence = evidence_of_rank_1(network, problem, DEFAULT_DIVISOR)
        outcome = (placement.reference_index, placement.strand, lattice.best_cost, evidence.evalue, placement.cut)
        if not is_allowed(self.settings, evidence, lambda: identity_ranges(network, problem, DEFAULT_DIVISOR, [0])[0]):
            return Aligned("unaligned", *outcome)

        partners = None
        if placement.cut is not None:
            partners = self._partners_at_other_cuts(placement, network, references[placement.reference_index], letters)
        found = Differences(network, problem, partners)
        if found.span is None:
            return Aligned("ambiguous", *outcome)
        reading = Reader(found, problem, self.flanks_for(len(problem.a)), self._may_have_tails).reading()
        return Aligned("aligned", *outcome, reading) if reading.pieces else Aligned("unaligned", *outcome)

    def _partners_at_other_cuts(
        self, placement: Placement, network: Network, reference: Reference, letters: str
    ) -> bytes | None:
        """An alignment that crosses the cut may be as good. An anchor must be one of those alignments too."""
        assert placement.cut is not None
        circle = len(reference.codes)
        if placement.network_of_all_cuts is not None:
            return common_partners(placement.network_of_all_cuts, len(letters), circle, placement.cut)

        # Another place for the read cannot cross the middle of this one, so the circle is opened there too.
        middle = sum(letters_of_a_in_rank_1(network)) // 2
        other_cut = (placement.cut - 1 + middle) % circle + 1
        best_cost = placement.lattice.best_cost
        other = self._placer.placement_at(reference, letters, placement.strand, other_cut, None, worst=best_cost)
        if other.lattice.best_cost != best_cost:
            return None
        return common_partners(other.lattice.trace(0), len(letters), circle, cut=circle + 1 - middle)


def of_a_tie(tied: list[Aligned]) -> Aligned:
    """No pair of letters is in the alignments of two references, or of two strands. So there is no anchor."""
    references = {each.reference for each in tied}
    strands = {each.strand for each in tied}
    all_fail = all(each.status == "unaligned" for each in tied)
    return Aligned(
        status="unaligned" if all_fail else "ambiguous",
        reference=references.pop() if len(references) == 1 else None,
        strand=strands.pop() if len(strands) == 1 else None,
        cost=tied[0].cost,
        evalue=min(each.evalue for each in tied if each.evalue is not None),
    )
