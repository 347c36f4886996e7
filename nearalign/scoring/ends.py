"""What happens at the four ends of a pair. The rule is stated here, and everything else asks."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

END_NAMES = ("a-start", "a-end", "b-start", "b-end")


class EndRule(Enum):
    """For letters of one sequence that hang over the end of the other."""

    CHARGE = "charge"  # they are a gap like any other
    FORBID = "forbid"  # there are none
    FREE = "free"  # they cost nothing, and are columns of the alignment
    CLIP = "clip"  # they cost nothing, and are left out


class Switches(NamedTuple):
    """The same rule in the form that kernels read."""

    local: bool
    ends_are_pairs: bool
    shows_overhangs: bool
    free_a_start: bool
    free_a_end: bool
    free_b_start: bool
    free_b_end: bool

    @property
    def reversed(self) -> "Switches":
        """For both sequences read backwards."""
        return Switches(*self[:3], self.free_a_end, self.free_a_start, self.free_b_end, self.free_b_start)


@dataclass(frozen=True)
class Ends:
    """A local alignment is of any two stretches, and the rules hold for the ends of those."""

    local: bool
    a_start: EndRule
    a_end: EndRule
    b_start: EndRule
    b_end: EndRule

    @classmethod
    def all_alike(cls, end_gaps: str) -> "Ends":
        return cls(False, *[EndRule(end_gaps)] * 4)

    @property
    def rules(self) -> tuple[EndRule, EndRule, EndRule, EndRule]:
        return self.a_start, self.a_end, self.b_start, self.b_end

    @cached_property
    def switches(self) -> Switches:
        free = [rule in (EndRule.FREE, EndRule.CLIP) for rule in self.rules]
        return Switches(self.local, EndRule.FORBID in self.rules, EndRule.FREE in self.rules, *free)

    @cached_property
    def forbids_gaps(self) -> bool:
        return not self.local and EndRule.FORBID in self.rules

    @cached_property
    def has_free_end(self) -> bool:
        return EndRule.FREE in self.rules or EndRule.CLIP in self.rules

    @property
    def shows_overhangs(self) -> bool:
        return self.switches.shows_overhangs

    @property
    def can_slide_apart(self) -> bool:
        """Whether one sequence can hang over before the other, and the other after it, for nothing."""
        free = self.switches
        return (free.free_a_start and free.free_b_end) or (free.free_b_start and free.free_a_end)

    @property
    def mode(self) -> str:
        return "local" if self.local else {FIT: "fit", OVERLAP: "overlap"}.get(self, "global")

    def __str__(self) -> str:
        if self.local:
            return "none: a local alignment starts and ends with a pair"
        if clipped := [name for name, rule in zip(END_NAMES, self.rules, strict=True) if rule is EndRule.CLIP]:
            return f"free and left out at {', '.join(clipped)}" + "; charged elsewhere" * (self != OVERLAP)
        return {
            EndRule.CHARGE: "charge: they cost the same as any gap",
            EndRule.FREE: "free: a gap before or after all of the other sequence costs nothing",
            EndRule.FORBID: "forbid: the first and last columns are pairs",
        }[self.a_start]


LOCAL = Ends(True, *[EndRule.FORBID] * 4)
FIT = Ends(False, EndRule.CLIP, EndRule.CLIP, EndRule.CHARGE, EndRule.CHARGE)
OVERLAP = Ends(False, *[EndRule.CLIP] * 4)
