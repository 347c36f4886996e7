"""This module says what one placement of a variant does to a coding sequence, by translating what it leaves."""

import functools
import itertools
from typing import NamedTuple

from nearalign.analysis.effects import hgvs
from nearalign.analysis.effects.placements import Edit, Placement
from nearalign.core.genetic_code import CODON, STOP, UNKNOWN_RESIDUE, residue_of_each_codon
from nearalign.core.letters import BASES_OF_CODE
from nearalign.core.placed_features import PlacedFeature, Span
from nearalign.results.effects import NO_PROTEIN, UNKNOWN_CHANGE, UNKNOWN_START, Term

_SIGNAL = 2  # letters at each end of an intron
_MOST_LETTERS_READ_ON = 3000  # beyond a coding sequence, in search of a stop
_LETTERS_READ_AT_ONCE = 30 * CODON


class Outcome(NamedTuple):
    term: Term
    protein: str | None = None


def outcome_of(placement: Placement, feature: PlacedFeature) -> Outcome:
    shift = placement.edit.shift
    new_spans = _new_spans(placement, feature) if shift else feature.coding_spans
    if shift and new_spans and all(start == end for start, end in new_spans):
        return Outcome(Term.TRANSCRIPT_ABLATION, NO_PROTEIN)
    if introns := [intron for intron in feature.introns if placement.edit.meets(*intron)]:
        if any(placement.changes(Span(intron.end - _SIGNAL, intron.end)) for intron in introns):
            return Outcome(Term.SPLICE_ACCEPTOR_VARIANT, UNKNOWN_CHANGE)
        if any(placement.changes(Span(intron.start, intron.start + _SIGNAL)) for intron in introns):
            return Outcome(Term.SPLICE_DONOR_VARIANT, UNKNOWN_CHANGE)

    new_codons = _new_codons(placement, feature, new_spans)
    if new_codons != feature.codons:
        return _Translation(placement, feature, new_spans, new_codons).outcome()
    if any(map(placement.changes, feature.spans)):
        return Outcome(Term.CODING_SEQUENCE_VARIANT, UNKNOWN_CHANGE)  # in an incomplete codon at an end
    return Outcome(Term.INTRON_VARIANT if placement.changes(Span(feature.start, feature.end)) else Term.NONE)


def coding_letters_in(edit: Edit, feature: PlacedFeature) -> Span | None:
    """Return the slice of the feature's codons that the edit could change. An insertion's is empty."""
    slices = []
    letters_before = 0
    for start, end in feature.coding_spans:
        if edit.start <= end and start <= edit.end and (edit.shift > 0 or edit.meets(start, end)):
            slices += [letters_before + max(edit.start, start) - start, letters_before + min(edit.end, end) - start]
        letters_before += end - start
    return Span(min(slices), max(slices)) if slices else None


def _new_spans(placement: Placement, feature: PlacedFeature) -> list[Span]:
    """An insertion between an exon and its intron leaves the signal whole, and so is in the exon."""
    intron_starts = {intron.start for intron in feature.introns}
    intron_ends = {intron.end for intron in feature.introns}
    return [
        Span(placement.new_position(start, start not in intron_ends), placement.new_position(end, end in intron_starts))
        for start, end in feature.coding_spans
    ]


def _new_codons(placement: Placement, feature: PlacedFeature, new_spans: list[Span]) -> str:
    edit = placement.edit
    pieces = []
    letters_before = 0
    for (start, end), new_span in zip(feature.coding_spans, new_spans, strict=True):
        old = feature.codons[letters_before : letters_before + end - start]
        if start < edit.start and edit.end < end:  # as is usual
            pieces += [old[: edit.start - start], edit.alt, old[edit.end - start :]]
        else:
            pieces.append(placement.new_letters(*new_span) if edit.start <= end and start <= edit.end else old)
        letters_before += end - start
    return "".join(pieces)


class _Translation:
    """It compares the old protein with the new. Only the codons that the edit can change are translated again."""

    def __init__(self, placement: Placement, feature: PlacedFeature, new_spans: list[Span], new_codons: str) -> None:
        self._placement = placement
        self._feature = feature
        self._protein = feature.protein
        self._new_end = new_spans[-1].end
        self._new_codons = new_codons
        changed = coding_letters_in(placement.edit, feature)
        assert changed is not None
        self._same_start = changed.start // CODON  # in residues
        self._same_end = (len(feature.codons) - changed.end) // CODON
        if placement.edit.shift < 0:
            self._keep_the_frame_of_a_polyprotein(new_spans[0].start)

    def _keep_the_frame_of_a_polyprotein(self, new_start: int) -> None:
        """A deletion may cross an end at which translation does not start or stop. The frame then goes by all of it."""
        feature = self._feature
        placement = self._placement
        gap = Span(placement.gap_start, placement.gap_start - placement.edit.shift)
        lacking = (len(feature.codons) + placement.edit.shift - len(self._new_codons)) % CODON
        if gap.start < feature.coding_spans[0].start < gap.end and not feature.has_its_start:
            letters_before = placement.new_letters(new_start - lacking, new_start)
            self._new_codons = letters_before.rjust(lacking, "N") + self._new_codons
        elif gap.start < feature.coding_spans[-1].end < gap.end and not feature.has_its_stop:
            self._new_codons += placement.new_letters(self._new_end, self._new_end + lacking).ljust(lacking, "N")
            self._new_end += lacking

    def outcome(self) -> Outcome:
        feature = self._feature
        if feature.has_its_start and not feature.still_starts_with(self._new_codons[:CODON]):
            is_unknown = (
                self._residue_of(self._new_codons[:CODON]) == UNKNOWN_RESIDUE and not self._placement.edit.shift
            )
            return Outcome(Term.CODING_SEQUENCE_VARIANT if is_unknown else Term.START_LOST, UNKNOWN_START)
        if (len(self._new_codons) - len(feature.codons)) % CODON:
            return self._read_on(is_a_frameshift=True)
        return self._in_frame()

    def _in_frame(self) -> Outcome:
        protein = self._protein
        end = len(self._new_codons) - CODON * self._same_end
        changed_residues = self._translated(self._new_codons[CODON * self._same_start : end])
        new_protein = protein[: self._same_start] + changed_residues + protein[len(protein) - self._same_end :]
        if self._feature.has_its_start:
            new_protein = "M" + new_protein[1:]
        if new_protein == protein:
            return self._silent()

        difference = hgvs.Difference.between(protein, new_protein, self._same_start, self._same_end)
        before, deleted, inserted = difference
        has_its_stop = self._feature.has_its_stop
        if has_its_stop and new_protein.startswith(protein):
            return self._with_the_same_stop()
        if STOP in inserted:
            reaches_the_stop = has_its_stop and before + len(deleted) == len(protein)
            is_longer = reaches_the_stop and inserted.index(STOP) >= len(deleted)
            return Outcome(Term.STOP_LOST if is_longer else Term.STOP_GAINED, hgvs.in_frame_text(protein, difference))
        if len(deleted) == len(inserted) and UNKNOWN_RESIDUE in inserted + deleted:
            return Outcome(Term.CODING_SEQUENCE_VARIANT, hgvs.in_frame_text(protein, difference))
        if has_its_stop and not new_protein.endswith(STOP):
            return self._read_on(is_a_frameshift=False)
        term = Term.INFRAME_DELETION if len(deleted) > len(inserted) else Term.INFRAME_INSERTION
        return Outcome(
            Term.MISSENSE_VARIANT if len(deleted) == len(inserted) else term, hgvs.in_frame_text(protein, difference)
        )

    def _silent(self) -> Outcome:
        old_codons = self._feature.codons
        indexes = range(self._same_start, len(self._protein) - self._same_end)
        changed = [index for index in indexes if _codon_at(old_codons, index) != _codon_at(self._new_codons, index)]
        changed = changed or list(indexes)  # a deletion across an end can bring in the very letters that it took
        text = hgvs.unchanged_text(self._protein, changed[0], changed[-1] + 1)
        if any(self._protein[index] == UNKNOWN_RESIDUE for index in changed):
            return Outcome(Term.CODING_SEQUENCE_VARIANT, UNKNOWN_CHANGE)
        if changed == [0] and self._feature.has_its_start:
            return Outcome(Term.START_RETAINED_VARIANT, text)
        if changed == [len(self._protein) - 1] and self._feature.has_its_stop:
            return Outcome(Term.STOP_RETAINED_VARIANT, text)
        return Outcome(Term.SYNONYMOUS_VARIANT, text)

    def _with_the_same_stop(self) -> Outcome:
        length = len(self._protein)
        return Outcome(Term.STOP_RETAINED_VARIANT, hgvs.unchanged_text(self._protein, length - 1, length))

    def _read_on(self, is_a_frameshift: bool) -> Outcome:
        """The protein has lost its frame or its stop, so it ends wherever the next stop is."""
        protein = self._protein
        before = max(self._same_start, int(self._feature.has_its_start))
        residues = self._residues_up_to_a_stop(before)
        while residues and before < len(protein) and residues[0] == protein[before]:
            residues = residues[1:]
            before += 1
        if before == len(protein) and self._feature.has_its_stop:
            return self._with_the_same_stop()
        text = hgvs.read_on_text(protein, before, residues)
        if protein[before:] == STOP:
            return Outcome(Term.STOP_LOST, text)
        if is_a_frameshift:
            return Outcome(Term.FRAMESHIFT_VARIANT, text)
        if not residues.endswith(STOP):
            return Outcome(Term.STOP_LOST, UNKNOWN_CHANGE)
        return Outcome(Term.STOP_LOST, hgvs.in_frame_text(protein, hgvs.Difference(before, protein[before:], residues)))

    def _residues_up_to_a_stop(self, before: int) -> str:
        letters = self._new_codons[CODON * before :]
        residues = self._up_to_a_stop(letters)
        if residues.endswith(STOP):
            return residues
        beyond = self._placement.new_letters(self._new_end, self._new_end + _MOST_LETTERS_READ_ON)
        return residues + self._up_to_a_stop(letters[CODON * len(residues) :] + beyond)

    def _up_to_a_stop(self, letters: str) -> str:
        residues = ""
        for start in range(0, len(letters), _LETTERS_READ_AT_ONCE):
            more, stop, _ = self._translated(letters[start : start + _LETTERS_READ_AT_ONCE]).partition(STOP)
            residues += more + stop
            if stop:
                break
        return residues

    def _translated(self, letters: str) -> str:
        code = self._feature.genetic_code
        starts = range(0, len(letters) - CODON + 1, CODON)
        return "".join([_residue_of(letters[start : start + CODON], code) for start in starts])

    def _residue_of(self, codon: str) -> str:
        return _residue_of(codon, self._feature.genetic_code)


@functools.lru_cache(maxsize=8192)
def _residue_of(codon: str, genetic_code: int) -> str:
    """A codon with an ambiguity code has a residue if all that it stands for agree."""
    residues = residue_of_each_codon(genetic_code)
    meanings = itertools.product(*[BASES_OF_CODE.get(letter, "N") for letter in codon])
    possible = {residues.get("".join(bases), UNKNOWN_RESIDUE) for bases in meanings}
    return possible.pop() if len(possible) == 1 else UNKNOWN_RESIDUE


def _codon_at(codons: str, index: int) -> str:
    return codons[CODON * index : CODON * (index + 1)]
