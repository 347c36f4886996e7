"""A circular a is cut where that suits b, and is then aligned as any straight sequence.

b is first aligned with a twice over, starting in the first copy. The cut is midway round the part that rank 1 leaves
out. Everything else is then done on the opened circle, where no alignment can go round twice.

    a twice over    1------------------n1------------------n
    rank 1                        =========
    a, opened               cut-------n1--------

If rank 1 went round more than once, that cut may not be the best. `best_cut` then searches them all.
"""

from nearalign.engine.alignments._rank_1 import letters_of_a_in_rank_1
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.network._network import Network
from nearalign.scoring.costs import Costs


def twice_round(problem: Problem) -> Problem:
    """Let a go on into a second copy. Wherever the circle is cut, no alignment costs less than this one's optimum."""
    length = len(problem.a)
    has_forced_pairs = problem.allowed is not None  # they can make the optimum as bad as they like
    reach = length if has_forced_pairs else _longest_reach(problem.costs, length, len(problem.b))
    return going_on(problem, reach, last_start=length)


def going_on(problem: Problem, letters: int, last_start: int) -> Problem:
    """Let a go on for so many letters of a second copy. The cut must not depend on the order of ties.

    A forced pair is made in the first copy, and a forbidden one in neither.
    """
    if problem.forbidden is not None:
        problem = problem.without(problem.forbidden.moved_along_a(len(problem.a)))
    if problem.last_start is not None:
        last_start = min(last_start, problem.last_start)
    a = problem.a + problem.a[:letters]
    costs = problem.costs.going_round_again(a, problem.b)
    return problem._replace(a=a, costs=costs, ties_left=False, last_start=last_start)


def cut_for(optimal: Network, length: int) -> int:
    """Return the position of the first letter after the cut, on a circle of this length."""
    before_a, end_a = letters_of_a_in_rank_1(optimal)
    left_out = max(0, length - (end_a - before_a))
    letters_before_the_cut = (before_a - left_out // 2) % length
    return letters_before_the_cut + 1


def _longest_reach(costs: Costs, length_a: int, length_b: int) -> int:
    """No optimal alignment has more letters of the second copy. So a primer in a genome needs very little of it."""
    deleted_letter = costs.cheapest_gap_letter(2 * length_a) if costs.pieces else 0
    if deleted_letter <= 0 or costs.genes is not None:
        return length_a
    # The optimum is no worse than all of b against a gap, or in local mode than any one pair.
    worst_optimum = max(costs.gap(length_b), costs.largest_column)
    least_for_the_pairs = length_b * min(0, costs.least_pair)
    most_deleted = (worst_optimum - least_for_the_pairs) // deleted_letter
    return min(length_a, length_b + most_deleted)
