"""A read's rivals are the other places at which it could lie on the same reference.

Another place is an alignment that shares no pair of letters with this one, as in Waterman and Eggert (1987). So a gap
that can slide is no rival, but another copy of a repeat is, and so is the other strand. A rival that costs `worst` or
more does not matter, so a search returns `worst` if nothing costs less.
"""

from nearalign.engine.fill._filled cimport least_cost_up_to
from nearalign.engine.search._placing cimport Placer, other_strand_of

from nearalign.engine.search.circle import twice_round
from nearalign.engine.search.constraining import constrained
from nearalign.scoring.evalues import CHANCE_EVALUE


cpdef object lead_over_rivals(Placement placement, PairSet its_pairs, cost, double evalue, clear_lead):
    """Return how much less an alignment costs than its best rival, up to `clear_lead`. One at chance has no lead."""
    if evalue > CHANCE_EVALUE:
        return 0
    worst = cost + clear_lead
    return min(least_cost_elsewhere(placement, its_pairs, worst), least_cost_of_other_strand(placement, worst)) - cost


cdef object least_cost_elsewhere(Placement placement, PairSet its_pairs, worst):
    """Return the least cost of an alignment on the same strand that has none of one alignment's pairs."""
    cdef Placer placer = placement.placer
    problem = placement.lattice.problem
    if problem.costs.by_position is None and placer.lower_bound(placement, placement.codes, its_pairs) >= worst:
        return worst
    if placer.is_circular:
        # A rival may lie across the cut.
        its_pairs = its_pairs.union(its_pairs.moved_along_a(len(problem.a)))
        problem = twice_round(problem)
    return least_cost_up_to(worst, problem.without(its_pairs), placer.budget, placer.spare_labels)


cpdef object least_cost_of_other_strand(Placement placement, worst):
    """Return the least cost of an alignment on the other strand, if that strand is a rival."""
    cdef Placer placer = placement.placer
    settings = placer.settings
    # A user who names a strand has ruled out the other, and with both, the other is a pair of its own.
    if settings.alphabet != "nucleotide" or settings.strand in ("plus", "minus", "both"):
        return worst
    if placement.cost_of_other_strand is not None:
        return min(worst, placement.cost_of_other_strand)
    if placement.lower_bound_of_other_strand >= worst:
        return worst
    constraints = placement.constraints
    if constraints is not None and constraints.forced:
        return worst  # a user who forces a pair has said where b lies

    problem = placement.lattice.problem
    if problem.costs.by_position is not None:
        # Scores by position hold for the other strand only if the user asks for it. It has then been aligned.
        return min(worst, placement.lower_bound_of_other_strand) if placer.picks_the_strand else worst
    cdef bytes codes = other_strand_of(placement.codes, placement.frame)
    if placer.lower_bound(placement, codes, None) >= worst:
        return worst
    problem = problem._replace(b=codes, costs=problem.costs.on_the_other_strand(codes))
    if constraints is not None:
        other_strand = "+" if placement.is_reverse_strand else "-"
        problem = constrained(problem, constraints, other_strand, placement.cut, placer.budget)
    if placer.is_circular:
        problem = twice_round(problem)
    return least_cost_up_to(worst, problem, placer.budget, placer.spare_labels)
