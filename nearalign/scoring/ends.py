"""This module says what happens at the four ends of a pair. The rule is stated here, and everything else asks.

global        Needleman-Wunsch   a  ==========     every letter is aligned
                                 b  ==========
fit           semi-global        a  ...====...     a may hang over for nothing
                                 b     ====
overlap       semi-global        a  ...====        either may
                                 b     ====...
local         Smith-Waterman     a  ...====...     any stretch of each
                                 b   ..====..
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

END_NAMES = ("a-start", "a-end", "b-start", "b-end")


class EndRule(Enum):
    """It is the rule for letters of one sequence that hang over the end of the other."""

    CHARGE = "charge"  # they are a gap like any other
    FORBID = "forbid"  # there are none
    FREE = "free"  # they cost nothing, and are columns of the alignment
    CLIP = "clip"  # they cost nothing, and are left out

    @property
    def costs_nothing(self) -> bool:
        return self in (EndRule.FREE, EndRule.CLIP)


_RULE_TEXTS = {
    EndRule.CHARGE: "charge: they cost the same as any gap",
    EndRule.FREE: "free: a gap before or after all of the other sequence costs nothing",
    EndRule.FORBID: "forbid: the first and last columns are pairs",
}


class EndFlags(NamedTuple):
    """It holds the same rules in the form that kernels read."""

    local: bool
    ends_are_pairs: bool
    shows_overhangs: bool
    free_a_start: bool
    free_a_end: bool
    free_b_start: bool
    free_b_end: bool


@dataclass(frozen=True)
class Ends:
    """A local alignment is of any two stretches, and the rules hold for the ends of those."""

    a_start: EndRule
    a_end: EndRule
    b_start: EndRule
    b_end: EndRule
    local: bool = False

    @classmethod
    def all_alike(cls, end_gaps: str, local: bool = False) -> "Ends":
        rule = EndRule(end_gaps)
        return cls(rule, rule, rule, rule, local)

    @property
    def rules(self) -> list[EndRule]:
        """Return them in the order of END_NAMES."""
        return [self.a_start, self.a_end, self.b_start, self.b_end]

    @cached_property
    def reversed(self) -> "Ends":
        """Return the rules for both sequences read backwards."""
        return Ends(a_start=self.a_end, a_end=self.a_start, b_start=self.b_end, b_end=self.b_start, local=self.local)

    @cached_property
    def flags(self) -> EndFlags:
        return EndFlags(
            local=self.local,
            ends_are_pairs=EndRule.FORBID in self.rules,
            shows_overhangs=self.shows_overhangs,
            free_a_start=self.a_start.costs_nothing,
            free_a_end=self.a_end.costs_nothing,
            free_b_start=self.b_start.costs_nothing,
            free_b_end=self.b_end.costs_nothing,
        )

    @cached_property
    def forbids_gaps(self) -> bool:
        return not self.local and EndRule.FORBID in self.rules

    @cached_property
    def has_free_end(self) -> bool:
        return any(rule.costs_nothing for rule in self.rules)

    @cached_property
    def shows_overhangs(self) -> bool:
        """Say whether the free overhangs stay in the rows, as end gaps."""
        return EndRule.FREE in self.rules

    @cached_property
    def pins_the_start(self) -> bool:
        """Say whether the two sequences must start together."""
        return not (self.local or self.a_start.costs_nothing or self.b_start.costs_nothing)

    @cached_property
    def pins_the_end(self) -> bool:
        return self.reversed.pins_the_start

    @property
    def can_slide_apart(self) -> bool:
        """Say whether one sequence can hang over before the other, and the other after it, for nothing."""
        a_then_b = self.a_start.costs_nothing and self.b_end.costs_nothing
        b_then_a = self.b_start.costs_nothing and self.a_end.costs_nothing
        return a_then_b or b_then_a

    @property
    def mode(self) -> str:
        if self.local:
            return "local"
        if self == FIT:
            return "fit"
        if self == OVERLAP:
            return "overlap"
        return "global"

    def __str__(self) -> str:
        if self.local:
            return "none: a local alignment starts and ends with a pair"
        clipped = [name for name, rule in zip(END_NAMES, self.rules, strict=True) if rule is EndRule.CLIP]
        if not clipped:
            return _RULE_TEXTS[self.a_start]
        places = ", ".join(clipped)
        if self in (FIT, OVERLAP):
            places = "both ends of a" if self == FIT else "both ends of a and of b"
        text = f"free, and not shown, at {places}"
        return text if self == OVERLAP else f"{text}; charged elsewhere"


GLOBAL = Ends.all_alike("charge")
LOCAL = Ends.all_alike("forbid", local=True)
FIT = Ends(a_start=EndRule.CLIP, a_end=EndRule.CLIP, b_start=EndRule.CHARGE, b_end=EndRule.CHARGE)
OVERLAP = Ends.all_alike("clip")
