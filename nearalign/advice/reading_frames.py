"""This module looks at reading frames before any work: whether a pair has two, and whether a coding one has a fault."""

import math
from collections import Counter
from collections.abc import Iterator

from nearalign.core.feedback import flag, note
from nearalign.core.genetic_code import CODON, STOP, translate
from nearalign.core.letters import as_bases
from nearalign.core.pair import ReadingFrame
from nearalign.core.records import Record

_START_CODON = "ATG"
# The chances that random letters have each mark of an open reading frame.
_CHANCE_OF_WHOLE_CODONS = 1 / 3
_CHANCE_OF_A_START = 1 / 64
_CHANCE_OF_A_STOP = 3 / 64
_MOST_CHANCE_OF_A_PAIR = 1e-3
_LETTERS_LOOKED_AT_FIRST = 300 * CODON


def are_open_reading_frames(a: Record, b: Record, genetic_code: int) -> bool:
    """Say whether both are whole codons with no stop inside, which random letters would seldom be."""
    if len(a.letters) % CODON or len(b.letters) % CODON:
        return False
    log_chance = 0.0
    for record in (a, b):
        # Most long sequences have a stop soon, and need not be translated to their end.
        residues = translate(record.letters[:_LETTERS_LOOKED_AT_FIRST], genetic_code)
        if STOP in residues[:-1]:
            return False
        residues += translate(record.letters[_LETTERS_LOOKED_AT_FIRST:], genetic_code)
        if STOP in residues[:-1]:
            return False
        log_chance += math.log(_CHANCE_OF_WHOLE_CODONS) + (len(residues) - 1) * math.log(1 - _CHANCE_OF_A_STOP)
        if as_bases(record.letters[:CODON]) == _START_CODON:
            log_chance += math.log(_CHANCE_OF_A_START)
        if residues.endswith(STOP):
            log_chance += math.log(_CHANCE_OF_A_STOP)
    return log_chance <= math.log(_MOST_CHANCE_OF_A_PAIR)


class CodingFaults:
    """It looks at the coding sequences of a run, and gives one note for each kind of fault."""

    def __init__(self) -> None:
        self._seen: set[int] = set()  # hashes, so that no record is kept in memory
        self._counts: Counter[str] = Counter()
        self._first_messages: dict[str, str] = {}

    def consider(self, coding: Record, frame: ReadingFrame) -> None:
        if hash(coding) not in self._seen:
            self._seen.add(hash(coding))
            for topic, message in _faults_of(coding, frame):
                self._counts[topic] += 1
                self._first_messages.setdefault(topic, message)

    def give_notes(self) -> None:
        for topic, message in self._first_messages.items():
            count = self._counts[topic]
            others = f". In all, {count:,} of {len(self._seen):,} coding sequences have such a fault"
            note(message + (others if count > 1 else ""), topic)


def _faults_of(coding: Record, frame: ReadingFrame) -> Iterator[tuple[str, str]]:
    """Yield the topic and the message of each note."""
    letters = coding.letters
    if frame.is_protein:
        if STOP in letters:
            yield "stop inside", f"the protein {coding.name} has a stop inside, at {letters.index(STOP) + 1}"
        return

    subject = f"{coding.name} is read as codons from its first letter"
    swap = ", or swap a and b if the other is the coding one" if frame.side == "a" else ""
    inner_residues = translate(letters, frame.genetic_code)[:-1]
    if STOP in inner_residues:
        start = CODON * inner_residues.index(STOP)
        count = inner_residues.count(STOP)
        stops = "a stop inside," if count == 1 else f"{count:,} stops inside, the first of them"
        yield (
            "stop inside",
            f"{subject}, but has {stops} {letters[start : start + CODON]} at {start + 1}..{start + CODON}; "
            f"check its frame and {flag('genetic_code')}{swap}",
        )
    if left_over := len(letters) % CODON:
        yield (
            "incomplete codon",
            f"{subject}, but its length of {len(letters):,} is no multiple of 3, so its last codon, from "
            f"{len(letters) - left_over + 1} on, is incomplete; check its frame{swap}",
        )
