"""This module keeps what a read can tell, from all that its optimal alignments agree on.

A run of ten or more N has an unknown length, so it cuts the alignment into pieces. Each piece is then judged from both
of its ends, and loses the differences whose flanks are too weak:

    reference   ==========================================   ...   ====AAAAAAAA==
    read        ..==x==========x=====NNNNNNNNNNNN=====x===---------------AAAAAAAA
    kept             [==============]            [========]
                  a weak flank at                              a long gap whose flank
                  a loose end                                  could not be placed by itself

An end is loose if the letters there may be no part of the molecule, as beside an adapter or in a poly-A tail. Such
letters often match a little by chance. Any other end keeps the changes that stand apart. If they crowd together there,
the letters are misplaced or foreign, so that end is loose after all.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from nearalign.analysis.variants._flank_scores import score_of_a_flank
from nearalign.analysis.variants.flanks import Flanks
from nearalign.core.blocks import Block
from nearalign.core.letters import CODE_OF_N
from nearalign.engine.alignments._differences import Differences
from nearalign.engine.lattice.problem import Problem
from nearalign.results.variants import changed_lengths

_RUN_OF_UNKNOWN_LENGTH = bytes([CODE_OF_N]) * 10
_LONG_RUN_OF_N = re.compile(re.escape(_RUN_OF_UNKNOWN_LENGTH) + b"+")
_SHORTEST_TAIL = 8  # of one letter
_LETTERS_APART = 6  # with fewer between them, two differences are a crowd


class Reading(NamedTuple):
    """It is what a read can tell. Without `pieces`, that is nothing."""

    pieces: list[Block]
    differences: list[Block]
    unread: list[Block]  # the runs of N inside the pieces
    without_tails: tuple[int, int]  # the slice of b that is left once any long gap's false flank is taken off

    @property
    def span(self) -> Block:
        return self.pieces[0].through(self.pieces[-1])

    @property
    def between_pieces(self) -> list[Block]:
        return [piece.until(next_piece) for piece, next_piece in pairwise(self.pieces)]


class _Joint(NamedTuple):
    """It is what a piece ends at: a run of N, or an end of the alignment."""

    block: Block
    is_loose: bool
    keeps_a_crowd: bool = False
    is_a_run: bool = False
    is_pinned: bool = False  # both sequences must end there, so no flank is needed
    hides_a_gap: bool = False  # so the pieces beside it could lie anywhere


class _Clip(NamedTuple):
    """It says how many differences one end of a piece loses."""

    differences: int = 0
    innermost_long_gap: Block | None = None


class Reader:
    """It judges one alignment. If the read `may_have_tails`, a run of one letter at its end is loose."""

    def __init__(self, found: Differences, problem: Problem, flanks: Flanks, may_have_tails: bool) -> None:
        assert found.span is not None
        self._found = found
        self._span = found.span
        self._a = problem.a
        self._b = problem.b
        self._ends = problem.ends
        self._flanks = flanks
        self._may_have_tails = may_have_tails
        self._without_tails = [0, len(problem.b)]

    def reading(self) -> Reading:
        runs, differences = self._runs_and_differences()
        if not runs and not self._found.unread and self._has_strong_flanks(differences):
            return Reading([self._span], differences, [], (0, len(self._b)))

        joints = [self._joint_at_the_start(), *runs, self._joint_at_the_end()]
        pieces = []
        kept_differences = []
        for before, after in pairwise(joints):
            piece = before.block.until(after.block)
            inside = [each for each in differences if piece.holds(each)] if runs else differences
            if runs and self._is_a_doubtful_island(piece, inside, before, after):
                continue
            if kept := self._clipped(
                piece, inside, before, after, is_first=before is joints[0], is_last=after is joints[-1]
            ):
                pieces.append(kept[0])
                kept_differences += kept[1]

        unread = [run for run in self._found.unread if any(piece.holds(run) for piece in pieces)]
        return Reading(pieces, kept_differences, unread, (self._without_tails[0], self._without_tails[1]))

    def _has_strong_flanks(self, differences: list[Block]) -> bool:
        """Most reads could be placed by the letters at either end, so none of their differences is clipped."""
        if not differences:
            return True
        left_flank = self._span.its_start.until(differences[0])
        right_flank = differences[-1].until(self._span.its_end)
        left_score = score_of_a_flank(self._a, self._b, left_flank, ())
        right_score = score_of_a_flank(self._a, self._b, right_flank, ())
        return min(left_score, right_score) >= self._flanks.score_to_be_placed

    def _joint_at_the_start(self) -> _Joint:
        span = self._span
        joint = self._outer_joint(span.its_start, span.start_a, span.start_b, self._b[:_SHORTEST_TAIL])
        return joint._replace(is_pinned=self._ends.pins_the_start)

    def _joint_at_the_end(self) -> _Joint:
        span = self._span
        beyond_in_a = len(self._a) - span.end_a
        beyond_in_b = len(self._b) - span.end_b
        joint = self._outer_joint(span.its_end, beyond_in_a, beyond_in_b, self._b[-_SHORTEST_TAIL:])
        return joint._replace(is_pinned=self._ends.pins_the_end)

    def _outer_joint(self, block: Block, beyond_in_a: int, beyond_in_b: int, last_codes: bytes) -> _Joint:
        """Where the reference ends, nothing is amiss if the read ends there too, or if it goes on."""
        is_loose = self._is_a_tail(last_codes) or (beyond_in_a > 0 and beyond_in_b > 0)
        # Outside local mode, the user has asked for the read's last letters.
        return _Joint(block, is_loose, keeps_a_crowd=beyond_in_a == 0 or not self._ends.local)

    def _is_a_tail(self, codes: bytes) -> bool:
        return self._may_have_tails and codes.count(codes[0]) == _SHORTEST_TAIL

    def _runs_and_differences(self) -> tuple[list[_Joint], list[Block]]:
        """Return the long runs of N, each with any site that holds it, and then the other differences."""
        if CODE_OF_N not in self._b and CODE_OF_N not in self._a:
            return [], self._found.blocks
        runs_in_b = [run.span() for run in _LONG_RUN_OF_N.finditer(self._b)]
        gapped: list[Block] = []
        differences: list[Block] = []
        for block in self._found.blocks:
            (gapped if self._has_an_unknown_length(block, runs_in_b) else differences).append(block)

        joints = [_Joint(block, is_loose=True, is_a_run=True, hides_a_gap=True) for block in gapped]
        for run in self._found.unread:
            if _meets_a_run(run, runs_in_b) and not any(run.letters_of_b_from(block) < 0 for block in gapped):
                joints.append(_Joint(run, is_loose=False, is_a_run=True))
        return sorted(joints), differences

    def _has_an_unknown_length(self, site: Block, runs_in_b: list[tuple[int, int]]) -> bool:
        """A deletion may hold a run of the reference, but its length is unknown only if it ends in one."""
        ref = self._a[site.start_a : site.end_a]
        ends_in_a_run = ref.startswith(_RUN_OF_UNKNOWN_LENGTH) or ref.endswith(_RUN_OF_UNKNOWN_LENGTH)
        return ends_in_a_run or _meets_a_run(site, runs_in_b)

    def _is_a_doubtful_island(self, piece: Block, differences: list[Block], before: _Joint, after: _Joint) -> bool:
        """A short piece beside a run of N may be misplaced, unless it matches just where it is expected."""
        if piece.length_a <= 0 or piece.length_b <= 0:
            return True
        if not differences and not before.is_loose and not after.is_loose:
            return False
        could_lie_anywhere = (before.hides_a_gap or after.hides_a_gap) and not (before.is_pinned or after.is_pinned)
        needed = self._flanks.score_to_be_placed if could_lie_anywhere else self._flanks.score_at_a_loose_end
        return score_of_a_flank(self._a, self._b, piece, differences) < needed

    def _clipped(
        self, piece: Block, differences: list[Block], before: _Joint, after: _Joint, is_first: bool, is_last: bool
    ) -> tuple[Block, list[Block]] | None:
        """Return what is left of a piece, and its differences. It is None if the two clips pass each other."""
        at_the_start = self._clip(piece, differences, before, from_the_end=False)
        at_the_end = self._clip(piece, differences, after, from_the_end=True)
        first_kept = at_the_start.differences
        end_of_the_kept = len(differences) - at_the_end.differences
        if first_kept > end_of_the_kept:
            return None

        if is_first and at_the_start.innermost_long_gap:
            self._without_tails[0] = at_the_start.innermost_long_gap.start_b
        if is_last and at_the_end.innermost_long_gap:
            self._without_tails[1] = at_the_end.innermost_long_gap.end_b
        start = differences[first_kept - 1] if at_the_start.differences else piece.its_start
        end = differences[end_of_the_kept] if at_the_end.differences else piece.its_end
        return start.until(end), differences[first_kept:end_of_the_kept]

    def _clip(self, piece: Block, differences: list[Block], joint: _Joint, from_the_end: bool) -> _Clip:
        if joint.is_pinned:
            return _Clip()
        outermost = piece.its_end if from_the_end else piece.its_start
        inwards = differences[::-1] if from_the_end else differences
        clip = self._clip_of_a_loose_end(outermost, inwards, from_the_end)
        if joint.is_loose or not clip.differences or clip.innermost_long_gap:
            return clip
        return _Clip() if joint.keeps_a_crowd or self._stand_apart(inwards, clip.differences, joint) else clip

    def _clip_of_a_loose_end(self, outermost: Block, inwards: list[Block], from_the_end: bool) -> _Clip:
        """Go inwards from one end of a piece, until the letters that have been passed could be placed by themselves."""
        clip = _Clip()
        passed: list[Block] = []
        for count, difference in enumerate(inwards, 1):
            if from_the_end:
                score = score_of_a_flank(self._a, self._b, difference.until(outermost), reversed(passed))
            else:
                score = score_of_a_flank(self._a, self._b, outermost.until(difference), passed)
            if score >= self._flanks.score_to_be_placed:
                break

            passed.append(difference)
            if self._flanks.is_long(*self._letters_of(difference)):
                clip = _Clip(count, difference)
                outermost = difference
                passed = []
            elif score < self._flanks.score_at_a_loose_end:
                clip = clip._replace(differences=count)
        return clip

    def _stand_apart(self, inwards: list[Block], count: int, joint: _Joint) -> bool:
        """Say whether so many of the outermost differences are each one plain change, with matches around it."""
        for difference in inwards[:count]:
            deleted, inserted = changed_lengths(*self._letters_of(difference))
            if deleted and inserted and deleted + inserted > 2:
                return False
        # An indel that is this near to a run of N may have taken up an error in the run's length.
        neighbours = [joint.block] if joint.is_a_run and inwards[0].shift else []
        neighbours += inwards[: count + 1]
        return all(one.letters_of_b_from(other) >= _LETTERS_APART for one, other in pairwise(neighbours))

    def _letters_of(self, block: Block) -> tuple[bytes, bytes]:
        return block.letters_in(self._a, self._b)


def _meets_a_run(block: Block, runs_in_b: list[tuple[int, int]]) -> bool:
    return any(start < block.end_b and block.start_b < end for start, end in runs_in_b)
