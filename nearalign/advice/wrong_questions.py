"""This module gives the notes that catch the wrong question, before any work: about ends, circles, strands and
ambiguity codes.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from itertools import islice
from typing import TYPE_CHECKING

from nearalign.advice._seeds import Likeness, Seeds
from nearalign.advice.ambiguity import LONGEST_PRIMER, RUN_OF_N, CodeAdvice, codes_in
from nearalign.advice.reading_frames import CodingFaults, are_open_reading_frames
from nearalign.advice.rotation import Join, swapped_parts, swapped_parts_of_a_protein
from nearalign.advice.suspects import MOST_SUSPECTS, LongGapSuspects
from nearalign.core.feedback import flag, note
from nearalign.core.letters import Alphabet, IupacSides, encode, reverse_complement
from nearalign.core.pair import Pair, ReadingFrame, Suspicion
from nearalign.core.records import Record
from nearalign.scoring.presets import DEFAULT_PRESETS_FOR_PARTS, LONG_GAPS_PRESET
from nearalign.settings import Choices, Settings

if TYPE_CHECKING:
    from nearalign.inputs.frames import Frames
    from nearalign.inputs.pairing import Couple

# A look takes a tenth as long as aligning a read, so a large run has only a sample looked at.
_SAMPLED_PAIRS = 2_000
# Going through more would hold up the first results.
_SAMPLED_FROM_THE_FIRST = 200_000
_LEAST_OVERHANG = 10
# An overhang also has to be one part in this many of the shorter sequence. Related proteins often differ at the ends.
_OVERHANG_PARTS = {"nucleotide": 40, "protein": 10}
# A shorter b cannot hold two matches that each beat chance.
_LETTERS_OF_TWO_MATCHES = 32
# About one long deletion in a hundred has the signals of an intron by chance.
_FEW_SUSPECTS = 3


class _Sign(Enum):
    """These are the signs of a wrong question, in the order of the notes."""

    ROTATED = auto()
    A_IS_CIRCULAR = auto()
    B_IS_CIRCULAR = auto()
    SWAPPED_PARTS = auto()
    B_INSIDE_A = auto()
    A_INSIDE_B = auto()
    OVERHANGS = auto()
    MIXED_ENDS = auto()  # some pairs have one of the three above, and some another
    REVERSE_STRAND = auto()
    CODES_IN_A = auto()
    CODES_IN_B = auto()
    CODES_IN_BOTH = auto()  # counts the pairs with codes on either side, for the note that advises --iupac


_SIGNS_OF_A_CIRCLE = (_Sign.ROTATED, _Sign.A_IS_CIRCULAR, _Sign.B_IS_CIRCULAR)
_SIGN_OF_CODES = {"a": _Sign.CODES_IN_A, "b": _Sign.CODES_IN_B, "both": _Sign.CODES_IN_BOTH}
_SIGNS_OF_ENDS = (_Sign.B_INSIDE_A, _Sign.A_INSIDE_B, _Sign.OVERHANGS)


def note_wrong_questions(
    couples: Iterable[tuple[int, "Couple"]],
    pair_count: int,
    choices: Choices,
    settings: Settings,
    frames: "Frames | None",
) -> dict[int, Suspicion]:
    """Return the couples whose notes have to wait for their alignments, by their indexes."""
    inspector = _Inspector(choices, settings, pair_count, frames)
    counts: Counter[_Sign] = Counter()
    examples: dict[_Sign, str] = {}
    for index, (a, b, _) in _sample_of(couples, pair_count):
        for sign in inspector.signs_in(index, a, b):
            counts[sign] += 1
            if sign not in examples:
                examples[sign] = f"{a.name} and {b.name}"
    if counts:
        _merge_related_signs(counts, examples, inspector.code_advice.sides)
        looked_at = f"{pair_count:,}" if pair_count <= _SAMPLED_PAIRS else f"{_SAMPLED_PAIRS:,} sampled"
        for sign in sorted(counts, key=lambda sign: sign.value):
            subject = examples[sign]
            if pair_count > 1:
                subject = f"in {counts[sign]:,} of {looked_at} pairs, such as {subject}"
            note(f"{subject}: {_advice(sign, choices, settings)}", sign.name)
    inspector.coding_faults.give_notes()
    return inspector.suspicions()


def _merge_related_signs(counts: Counter[_Sign], examples: dict[_Sign, str], safe_sides: IupacSides) -> None:
    """Merge them, so that there is one note on the ends, one on circles, and one on codes."""
    of_ends = [sign for sign in examples if sign in _SIGNS_OF_ENDS]
    if len(of_ends) > 1:
        counts[_Sign.MIXED_ENDS] = sum(counts.pop(sign) for sign in of_ends)
        examples[_Sign.MIXED_ENDS] = examples[of_ends[0]]

    of_a_circle = [sign for sign in _SIGNS_OF_A_CIRCLE if sign in counts]
    for sign in of_a_circle[1:]:
        del counts[sign]

    for sides, sign in _SIGN_OF_CODES.items():
        if sides != safe_sides:
            del counts[sign]


def _sample_of(couples: Iterable[tuple[int, "Couple"]], pair_count: int) -> Iterable[tuple[int, "Couple"]]:
    """Draw them at random, since a file can be sorted, or alternate between two kinds of read.

    Every run draws the same.
    """
    if pair_count <= _SAMPLED_PAIRS:
        return couples
    candidates = range(min(pair_count, _SAMPLED_FROM_THE_FIRST))
    sampled = set(random.Random(0).sample(candidates, _SAMPLED_PAIRS))
    return ((index, couple) for index, couple in islice(couples, len(candidates)) if index in sampled)


def _advice(sign: _Sign, choices: Choices, settings: Settings) -> str:
    stretched = "but they are aligned from end to end"
    fit = flag("mode", "fit")
    overlap = flag("mode", "overlap")
    local = flag("mode", "local")
    if choices.chose_scoring and settings.scheme.kind == "distance":  # which those two modes refuse
        similarity = flag("preset", DEFAULT_PRESETS_FOR_PARTS[settings.alphabet])
        overlap += f" with {similarity}"
        local += f" and {similarity}"
    circular = _circular_flag(choices)
    match sign:
        case _Sign.ROTATED:
            return f"b runs off the end of a and goes on from its start, as if a were a circle; use {circular}"
        case _Sign.A_IS_CIRCULAR:
            return f"a is marked as circular, but is aligned as a straight sequence; use {circular}"
        case _Sign.B_IS_CIRCULAR:
            return f"b is marked as circular, but is aligned as a straight sequence; swap them and use {circular}"
        case _Sign.SWAPPED_PARTS:
            return (
                "two parts of b fit a in the opposite order, and one alignment cannot hold both; "
                f"alternatives with {local} lists each"
            )
        case _Sign.B_INSIDE_A:
            return f"b seems to lie inside a, {stretched}; use {fit}, or {overlap} if b may hang over too"
        case _Sign.A_INSIDE_B:
            return f"a seems to lie inside b, {stretched}; use {overlap}, or swap them and use {fit}"
        case _Sign.OVERHANGS:
            return f"each hangs over one end of the other, {stretched}; use {overlap}"
        case _Sign.MIXED_ENDS:
            return f"one lies inside the other or hangs over it, {stretched}; use {overlap}, or {fit} for all of b in a"
        case _Sign.REVERSE_STRAND:
            return f"the other strand of b fits clearly better; use {flag('strand', 'best')}"
        case _Sign.CODES_IN_A:
            return f"the ambiguity codes of a count as mismatches; use {flag('iupac_in', 'a')} to let them match"
        case _Sign.CODES_IN_B:
            return f"the ambiguity codes of b count as mismatches; use {flag('iupac_in', 'b')} to let them match"
        case _Sign.CODES_IN_BOTH:
            return f"N and other ambiguity codes count as mismatches; use {flag('iupac', True)} to let them match"


def _circular_flag(choices: Choices) -> str:
    """Name the flag, with the option that it cannot go with, if one was given."""
    circular = flag("circular", True)
    if choices.mode in ("global", "overlap"):
        return f"{circular} in place of {flag('mode', choices.mode)}"
    if choices.free_ends is not None:
        return f"{circular} in place of {flag('free_ends')}"
    if "end_gaps" in choices.changes and choices.mode is None:
        return f"{circular} in place of {flag('end_gaps')}"
    return circular


class _Inspector:
    """It looks only at what the user has not chosen. Pairs mostly share their a, so it is indexed once for all."""

    def __init__(self, choices: Choices, settings: Settings, pair_count: int, frames: "Frames | None") -> None:
        self._frames = frames
        self._genetic_code = settings.genetic_code
        self._alphabet = settings.alphabet
        self._bytes_for_seeds = settings.bytes_for_seeds
        self._is_nucleotide = settings.alphabet == "nucleotide"
        self._bits_by_chance = 3 + pair_count.bit_length() // 2  # among more pairs, more match by chance
        chose_ends = choices.mode or choices.free_ends or "end_gaps" in choices.changes or settings.ends.has_free_end
        self._checks_ends = not chose_ends
        self._checks_strand = self._is_nucleotide and choices.strand is None
        a_is_coding = settings.scheme.codon_matrix is not None and not settings.scheme.introns  # so it is no circle
        self._checks_circles = self._is_nucleotide and not settings.circular and not a_is_coding
        self._checks_order = not (settings.ends.local or settings.circular or choices.b_is_a_read)
        self._has_default_scoring = self._is_nucleotide and not choices.chose_scoring
        chose_long_gaps = settings.scheme.name == LONG_GAPS_PRESET and not choices.b_is_a_read
        self._checks_gaps = self._has_default_scoring or chose_long_gaps
        codes_mismatch = settings.iupac is None and settings.scheme.matrix is None
        self._checks_codes = self._is_nucleotide and codes_mismatch and not choices.b_is_a_read
        self._checks_runs_of_n = settings.iupac not in ("a", "both") and not choices.b_is_a_read
        self._checks_sense = bool(settings.scheme.introns) and settings.scheme.codon_matrix is None
        self._may_swap = not choices.b_is_a_read

        self._long_gap_suspects = LongGapSuspects()
        self._other_suspects: defaultdict[Suspicion, list[int]] = defaultdict(list)  # the indexes of couples
        self.coding_faults = CodingFaults()
        self.code_advice = CodeAdvice()
        self._a: Record | None = None
        self._codes_of_a = codes_in("")
        self._a_has_a_run_of_n = False
        self._seeds: Seeds | None = None
        self._join: Join | None = None

    def signs_in(self, index: int, a: Record, b: Record) -> list[_Sign]:
        frame = self._frames.of(a, b) if self._frames is not None else None
        if a is not self._a:
            self._take_a(a, is_protein=not self._is_nucleotide or Pair(a, b, frame=frame).protein_side == "a")
        self._suspect(index, a, b)
        if frame is not None:
            self.coding_faults.consider(frame.coding_one(a, b), frame)
            if frame.is_protein:
                return self._signs_for_a_protein(a, b, frame)

        signs = []
        if self._checks_codes:
            signs += self._signs_of_codes(a, b)
        if self._checks_circles and (a.is_circular or (b.is_circular and self._may_swap)):
            signs.append(_Sign.A_IS_CIRCULAR if a.is_circular else _Sign.B_IS_CIRCULAR)
        if self._checks_circles and self._is_a_primer_across_the_join(a, b):
            return [*signs, _Sign.ROTATED]
        checks_two_parts = self._checks_circles or self._checks_gaps or self._checks_order
        looks_for_two_parts = checks_two_parts and len(b.letters) >= _LETTERS_OF_TWO_MATCHES
        if self._checks_strand or self._checks_ends or looks_for_two_parts:
            signs += self._signs_from_matches(index, a, b)
        return signs

    def suspicions(self) -> dict[int, Suspicion]:
        chosen = self._long_gap_suspects.chosen()
        of_gaps = Suspicion.ONE_INTRON if len(chosen) <= _FEW_SUSPECTS else Suspicion.INTRONS
        if self._has_default_scoring:
            of_gaps |= Suspicion.LONG_GAP
        suspicions = dict.fromkeys(chosen, of_gaps)
        if self.code_advice.sides in ("a", "both"):
            self._other_suspects.pop(Suspicion.RUN_OF_N, None)  # the note on codes has a remedy
        for suspicion, indexes in self._other_suspects.items():
            for index in indexes:
                suspicions[index] = suspicions.get(index, Suspicion(0)) | suspicion
        return suspicions

    def _take_a(self, a: Record, is_protein: bool) -> None:
        self._a = a
        self._codes_of_a = codes_in(a.letters if self._checks_codes and not is_protein else "")
        self._a_has_a_run_of_n = self._checks_runs_of_n and not is_protein and bool(RUN_OF_N.search(a.letters))
        self._seeds = None
        self._join = None

    def _suspect(self, index: int, a: Record, b: Record) -> None:
        """Keep the first few couples of each kind that only an alignment can judge."""
        checks_frames = self._has_default_scoring and self._has_room(Suspicion.BROKEN_FRAME)
        if checks_frames and are_open_reading_frames(a, b, self._genetic_code):
            self._other_suspects[Suspicion.BROKEN_FRAME].append(index)
        if self._checks_sense and self._has_room(Suspicion.ANTISENSE):
            self._other_suspects[Suspicion.ANTISENSE].append(index)
        if self._a_has_a_run_of_n and self._has_room(Suspicion.RUN_OF_N):
            self._other_suspects[Suspicion.RUN_OF_N].append(index)

    def _has_room(self, suspicion: Suspicion) -> bool:
        return len(self._other_suspects[suspicion]) < MOST_SUSPECTS

    def _signs_for_a_protein(self, a: Record, b: Record, frame: ReadingFrame) -> list[_Sign]:
        """Its ends are judged by the two lengths alone. The note on chance finds a wrong strand."""
        parts = swapped_parts_of_a_protein(a, b, frame, self._bytes_for_seeds) if self._checks_order else None
        if parts and parts.are_long("protein"):
            return [_Sign.SWAPPED_PARTS]
        pair = Pair(a, b, frame=frame)
        sign = _sign_of_ends(pair.length_a, pair.length_b, None, "nucleotide") if self._checks_ends else None
        return [sign] if sign else []

    def _signs_of_codes(self, a: Record, b: Record) -> list[_Sign]:
        codes_of_b = codes_in(b.letters)
        signs = []
        if self._codes_of_a.matter:
            self.code_advice.consider("a", self._codes_of_a, len(a.letters), len(b.letters))
            signs.append(_Sign.CODES_IN_A)
        if codes_of_b.matter:
            self.code_advice.consider("b", codes_of_b, len(b.letters), len(a.letters))
            signs.append(_Sign.CODES_IN_B)
        return [*signs, _Sign.CODES_IN_BOTH] if signs else []

    def _signs_from_matches(self, index: int, a: Record, b: Record) -> list[_Sign]:
        if self._seeds is None:
            self._seeds = Seeds(encode(a.letters, self._alphabet), self._is_nucleotide, self._bytes_for_seeds)

        signs = []
        codes_b = encode(b.letters, self._alphabet)
        likeness = self._seeds.compare(codes_b)
        evidence = likeness.evidence if likeness else 0
        # A letter gives at most 2 bits, so with more evidence than that, the other strand cannot have twice as much.
        if self._is_nucleotide and evidence < len(codes_b):
            reverse_codes = encode(reverse_complement(b.letters), "nucleotide")
            reverse = self._seeds.compare(reverse_codes)
            if reverse and reverse.evidence > 2 * evidence + self._bits_by_chance:
                codes_b = reverse_codes
                likeness = reverse
                if self._checks_strand:
                    signs.append(_Sign.REVERSE_STRAND)

        if self._checks_gaps and len(codes_b) >= _LETTERS_OF_TWO_MATCHES:
            self._long_gap_suspects.consider(index, len(a.letters), len(codes_b), likeness)
        parts = None
        if (self._checks_circles or self._checks_order) and likeness and likeness.is_out_of_order:
            parts = swapped_parts(self._seeds.matches(codes_b))
        if self._checks_circles and parts and parts.meet_at_the_join(len(a.letters), len(b.letters)):
            signs.append(_Sign.ROTATED)
        elif self._checks_order and parts and parts.are_long(self._alphabet):
            signs.append(_Sign.SWAPPED_PARTS)
        elif self._checks_ends and (sign := _sign_of_ends(len(a.letters), len(b.letters), likeness, self._alphabet)):
            signs.append(sign)
        return signs

    def _is_a_primer_across_the_join(self, a: Record, b: Record) -> bool:
        if len(b.letters) > LONGEST_PRIMER:
            return False
        if self._join is None:
            self._join = Join(a.letters, self._bytes_for_seeds)
        strands = (b.letters, reverse_complement(b.letters))
        return any(self._join.is_crossed_by(encode(letters, "nucleotide")) for letters in strands)


def _sign_of_ends(length_a: int, length_b: int, likeness: Likeness | None, alphabet: Alphabet) -> _Sign | None:
    shorter = min(length_a, length_b)
    longer = max(length_a, length_b)
    least_overhang = max(_LEAST_OVERHANG, shorter // _OVERHANG_PARTS[alphabet])
    if likeness:
        left = _overhang(likeness.before_a, likeness.before_b)
        right = _overhang(likeness.after_a, likeness.after_b)
        if abs(left) + abs(right) >= least_overhang:
            if min(left, right) > -least_overhang // 2:
                return _Sign.B_INSIDE_A
            if max(left, right) < least_overhang // 2:
                return _Sign.A_INSIDE_B
            return _Sign.OVERHANGS
        most_unmatched = max(likeness.before_a, likeness.before_b, likeness.after_a, likeness.after_b)
        if most_unmatched <= shorter // 4:
            return None  # they match from end to end, so any difference in length lies inside

    # The matches do not say, so the lengths must.
    if 5 * shorter <= 3 * longer and longer - shorter >= least_overhang:
        return _Sign.B_INSIDE_A if length_b < length_a else _Sign.A_INSIDE_B
    return None


def _overhang(letters_a: int, letters_b: int) -> int:
    """Return the overhang of a, or if negative that of b.

    Where both have many letters left, the difference may be an indel among them.
    """
    difference = letters_a - letters_b
    if min(letters_a, letters_b) > difference**2 // _LEAST_OVERHANG:
        return 0
    return difference
