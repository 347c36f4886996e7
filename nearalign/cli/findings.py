"""Counts the pairs of a run that are at chance, for one note on them all."""

from nearalign.analysis.chance import MOST_EXAMPLES, note_at_chance
from nearalign.analysis.screening import Finding
from nearalign.core.pair import Pair
from nearalign.inputs.prepare import Workload


class Findings:
    def __init__(self, workload: Workload) -> None:
        self._settings = workload.settings
        self._has_both_strands = workload.settings.strand == "both"
        # Most pairs are at chance on their wrong strand, so both strands are judged as one pair.
        self._pair_count = workload.size // len(workload.strands)
        self._last_on_plus: Pair | None = None
        self._at_chance = 0
        self._examples: list[Pair] = []

    def add(self, pair: Pair, finding: Finding) -> None:
        if self._has_both_strands:
            if pair.strand == "+":
                self._last_on_plus = pair
            is_the_second = pair.strand == "-" and pair._replace(strand="+") == self._last_on_plus
            if not is_the_second:
                return
            pair = pair._replace(strand="+")
        if self._pair_count == 1:
            note_at_chance(self._settings, [pair])  # at once, since a listing can be endless
            return
        self._at_chance += 1
        if len(self._examples) < MOST_EXAMPLES:
            self._examples.append(pair)

    def sum_up(self) -> None:
        if self._at_chance:
            note_at_chance(self._settings, self._examples, self._at_chance, self._pair_count)
