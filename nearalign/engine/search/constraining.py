"""This module turns a pair's forced and forbidden pairs of letters into the rules of a Problem.

+--------------+
|####          |      Only the cells in a chain of rectangles are allowed. A forced pair (*) is the only arc from
|####          |      one to the next. A local alignment could still keep to one rectangle, so it must also start
|    *#####    |      by the first forced pair, and reach the last.
|          *###|
+--------------+
"""

from nearalign.core.constraints import Constraints
from nearalign.engine.lattice._pair_set import PairSet
from nearalign.engine.lattice.problem import Problem
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.runtime.refusals import needing_memory


def constrained(
    problem: Problem, constraints: Constraints, strand: str, cut: int | None, budget: MemoryBudget
) -> Problem:
    """The problem is on this strand, and opened at this cut. The forced pairs must be in order there."""
    if forbidden := constraints.forbidden_pairs(strand, cut):
        with needing_memory(budget, "to hold the forbidden pairs"):
            problem = problem._replace(forbidden=PairSet.of_positions(budget, forbidden))
    if forced := constraints.forced_pairs(strand, cut):
        from nearalign.engine.lattice.region import Region  # it imports NumPy

        problem = problem._replace(allowed=Region.through(forced, len(problem.a), len(problem.b)))
        if problem.ends.local:
            problem = problem._replace(last_start=forced[0][0], first_end=forced[-1][0])
    return problem
