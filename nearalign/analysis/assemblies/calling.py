"""This module gives each assembly its call: the variants of each of its copies, and the letters that are left over."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nearalign.analysis.assemblies.clusters import with_whole_replacements
from nearalign.analysis.assemblies.ends import with_its_ends
from nearalign.analysis.assemblies.inversions import InversionFinder, turned_round, with_inversions
from nearalign.analysis.assemblies.opening import BYTES_OF_THE_LANDMARKS, Landmarks, Opening
from nearalign.analysis.assemblies.overlap import without_overlap
from nearalign.analysis.assemblies.unplaced import other_place, unplaced_stretches
from nearalign.analysis.variants.aligning import Aligned, ReadAligner, of_a_tie
from nearalign.analysis.variants.calling import Spelling, call_of, call_without_variants
from nearalign.core.blocks import Block
from nearalign.core.letters import as_bases, reverse_complement
from nearalign.core.pair import Stretch
from nearalign.core.records import Record
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.runtime.refusals import needing_memory
from nearalign.engine.search._placing import Reference
from nearalign.engine.search.pair import budget_for
from nearalign.results.variants import AssemblyCall, ReadCall, Unplaced
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import GLOBAL, LOCAL
from nearalign.scoring.filters import MAX_EVALUE_OF_A_READ, Filters
from nearalign.scoring.presets import LONG_GAPS_PRESET
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Settings

_BYTES_OF_A_LETTER = 12  # an assembly and its reference are each copied several times
_LETTERS_WORTH_THE_OTHER_STRAND = 20


@dataclass(frozen=True)
class CallAssemblies:
    """This is the job for some assemblies, here or on a worker. It gives one list, with a call for each."""

    references: list[Record]

    def __call__(self, settings: Settings, assemblies: list[str]) -> Iterator[list[AssemblyCall]]:
        assert settings.workspace is not None
        budget = budget_for(settings)
        key = (tuple(self.references), budget)
        with needing_memory(budget, "to compare an assembly with its reference"):
            caller = settings.workspace.keep(
                "assembly caller", key, lambda: _AssemblyCaller(settings.without_workspace(), self.references, budget)
            )
        yield [caller.call(letters) for letters in assemblies]


class _Copy(NamedTuple):
    """It is a straight assembly, or one copy in a circular one, with its alignment."""

    aligned: Aligned
    letters: str  # on the strand on which they are aligned
    inversions: list[Block]
    offset: int = 0  # the letters before it, on that strand

    @property
    def unplaced(self) -> list[Stretch]:
        return unplaced_stretches(self.aligned.reading, self.letters, self.inversions) if self.aligned.reading else []

    @property
    def unplaced_letters(self) -> int:
        return sum(stretch.length for stretch in self.unplaced) if self.aligned.reading else len(self.letters)


class _AssemblyCaller:
    def __init__(self, settings: Settings, references: list[Record], budget: MemoryBudget) -> None:
        def aligner(settings: Settings, **changes: object) -> ReadAligner:
            return ReadAligner(dataclasses.replace(settings, **changes), budget, may_have_tails=False)  # type: ignore[arg-type]

        self._settings = settings
        self._budget = budget
        self._strands = {"plus": "+", "minus": "-"}.get(settings.strand or "", "+-")
        self._anywhere = aligner(settings)
        self._as_given = aligner(settings, strand="plus", circular=False)
        self._end_to_end = aligner(settings, strand="plus", circular=False, ends=GLOBAL)
        for_leftovers = _settings_for_leftovers(settings)
        self._for_leftovers = aligner(for_leftovers)
        self._leftovers_as_given = aligner(for_leftovers, strand="plus")
        self._inversions = InversionFinder(for_leftovers, budget)

        all_letters = sum(len(reference.letters) for reference in references)
        landmarks = min(BYTES_OF_THE_LANDMARKS * len(references), 500 * all_letters) if settings.circular else 0
        self._claim = budget.claim(2 * all_letters + landmarks)
        self._names = [reference.name for reference in references]
        self._letters = [as_bases(reference.letters) for reference in references]
        self._spellings = [Spelling(reference.letters) for reference in references]
        self._references = [self._anywhere.reference(letters) for letters in self._letters]
        self._landmarks = Landmarks(self._letters) if settings.circular else None

    def call(self, letters: str) -> AssemblyCall:
        with needing_memory(self._budget, "to hold an assembly"):
            claim = self._budget.claim(_BYTES_OF_A_LETTER * (len(letters) + max(map(len, self._letters))))
        with claim:
            letters = as_bases(letters)
            start, end = without_overlap(letters, self._letters) if self._settings.circular else (0, len(letters))
            molecule = letters[start:end]
            copies = self._copies_of_a_circle(molecule) or [self._straight(molecule)]
            unplaced = [self._unplaced(copy, stretch, molecule, start) for copy in copies for stretch in copy.unplaced]
            calls = sorted(map(self._call_of, copies), key=lambda call: (call.variants, call.unread))
            return AssemblyCall(tuple(calls), tuple(sorted(unplaced)), overlap=len(letters) - len(molecule))

    # ---- A circle

    def _copies_of_a_circle(self, letters: str) -> list[_Copy]:
        """Return none for a straight assembly, or for a circle without a landmark, which is aligned as if straight."""
        if self._landmarks is None:
            return []
        candidates = [self._copies_at(opening, letters) for opening in self._landmarks.openings(letters, self._strands)]
        if not candidates:
            return []
        least_cost = min(map(_cost_of_a_copy, candidates))
        best = [copies for copies in candidates if _cost_of_a_copy(copies) == least_cost]
        if len(best) > 1:
            return [_Copy(of_a_tie([copies[0].aligned for copies in best]), letters, [])]
        return best[0]

    def _copies_at(self, opening: Opening, letters: str) -> list[_Copy]:
        oriented = reverse_complement(letters) if opening.strand == "-" else letters
        a = self._opened(opening.reference, opening.cut)
        copies = []
        for start, b in zip(opening.starts, opening.copies_of(oriented), strict=True):
            aligned = self._end_to_end.align([self._end_to_end.reference(a)], b)
            aligned = aligned._replace(reference=opening.reference, strand=opening.strand, cut=opening.cut)
            copies.append(self._finished(aligned, b, self._end_to_end)._replace(offset=start))
        return copies

    # ---- A straight assembly

    def _straight(self, letters: str) -> _Copy:
        aligned = self._anywhere.align(self._references, letters)
        oriented = reverse_complement(letters) if aligned.strand == "-" else letters
        best = self._finished(aligned, oriented, self._as_given)
        if best.unplaced_letters < _LETTERS_WORTH_THE_OTHER_STRAND or aligned.reference is None:
            return best
        if self._strands != "+-" or aligned.status == "unaligned":
            return best

        # If most of an assembly is inverted, that part has chosen the strand, and the true ends are left over.
        if not self._has_ends_on_the_other_strand(best, self._references[aligned.reference]):
            return best
        other = reverse_complement(oriented)
        on_the_other_strand = self._as_given.align([self._references[aligned.reference]], other)._replace(
            reference=aligned.reference, strand="+" if aligned.strand == "-" else "-"
        )
        turned = self._finished(on_the_other_strand, other, self._as_given)
        return turned if turned.inversions and turned.unplaced_letters < best.unplaced_letters else best

    def _has_ends_on_the_other_strand(self, copy: _Copy, reference: Reference) -> bool:
        """Say whether some leftover letters fit there, beside the main alignment. A hairpin's letters fit inside it.

        This is far quicker to find out than to align the whole of a wrong strand.
        """
        if copy.aligned.reading is None:
            return True
        main = copy.aligned.reading.span
        for stretch in copy.unplaced:
            letters = reverse_complement(copy.letters[stretch.start - 1 : stretch.end])
            leftover = self._leftovers_as_given.align([reference], letters)
            if leftover.status == "ambiguous":
                return True
            if leftover.reading is None:
                continue
            span = leftover.reading.span
            if span.start_a < main.start_a or span.end_a > main.end_a:
                return True
        return False

    # ---- Both

    def _finished(self, aligned: Aligned, b: str, aligner: ReadAligner) -> _Copy:
        """Look again at what does not fit. `aligner` takes b as it is, against the reference as it was opened."""
        if aligned.reading is None or aligned.reference is None:
            return _Copy(aligned, b, [])
        a = self._opened(aligned.reference, aligned.cut)
        reading = aligned.reading
        turned = b
        slices = self._inversions.inverted_slices(a, b, reading)
        if slices:
            again = aligner.align([aligner.reference(a)], turned_round(b, slices))
            if again.reading is None:
                slices = []
            else:
                turned = turned_round(b, slices)
                reading = again.reading
                aligned = aligned._replace(cost=again.cost, evalue=again.evalue)

        reading = with_its_ends(reading, a, turned, self._settings.costs, self._budget)
        reading, inversions = with_inversions(reading, slices)
        reading = with_whole_replacements(reading, a, b, aligner.flanks_for(len(a)), inversions)
        return _Copy(aligned._replace(reading=reading), b, inversions)

    def _opened(self, reference: int, cut: int | None) -> str:
        letters = self._letters[reference]
        return letters if cut is None else letters[cut - 1 :] + letters[: cut - 1]

    def _call_of(self, copy: _Copy) -> ReadCall:
        aligned = copy.aligned
        if aligned.reading is None or aligned.reference is None:
            return call_without_variants(aligned)
        return call_of(aligned, self._spellings[aligned.reference], copy.letters, copy.inversions)

    def _unplaced(self, copy: _Copy, stretch: Stretch, molecule: str, letters_taken_off: int) -> Unplaced:
        """Turn a stretch of a copy into one of the assembly as it was given."""
        letters = copy.letters[stretch.start - 1 : stretch.end]
        before = copy.offset + stretch.start - 1
        if copy.aligned.strand == "-":
            letters = reverse_complement(letters)
            before = len(molecule) - before - len(letters)
        before = letters_taken_off + before % len(molecule)
        fits = other_place(letters, self._for_leftovers, self._references, self._names)
        return Unplaced(before + 1, before + len(letters), fits)


def _cost_of_a_copy(copies: list[_Copy]) -> Fraction:
    return Fraction(sum(copy.aligned.cost or 0 for copy in copies), len(copies))


def _settings_for_leftovers(settings: Settings) -> Settings:
    """Letters that are left over are aligned locally, which a user's scheme of distances could not do."""
    scheme = Scheme.load(LONG_GAPS_PRESET)
    return dataclasses.replace(
        settings,
        scheme=scheme,
        costs=costs_of(scheme, "nucleotide", None, n_is_unknown=True),
        ends=LOCAL,
        strand="best",
        circular=False,
        filters=Filters(MAX_EVALUE_OF_A_READ, min_identity=None),
    )
