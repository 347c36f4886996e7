"""A FilledLattice chooses the recurrence for a problem, fills the matrix, and traces it back on demand."""

cimport cython

from functools import partial

from nearalign.core import limits
from nearalign.engine.bounds import corridors
from nearalign.engine.bounds.strips import strips_for
from nearalign.engine.fill._affine import AffineLabels
from nearalign.engine.fill._general import GeneralLabels
from nearalign.engine.fill._genes import GeneLabels
from nearalign.engine.fill._two_piece import TwoPieceLabels
from nearalign.engine.lattice._traceback import trace_back
from nearalign.engine.runtime.refusals import refusal
from nearalign.errors import LimitError, MemoryLimitError

cdef enum:
    SPARE_PARTS_OF_A_BAND = 16  # the optimum may score more than the guide, and so have a wider band


@cython.no_gc
cdef class FilledLattice:
    """It knows the best cost from the start, and traces the network for any largest excess.

    `likely_excess(best_cost)` is the excess that will probably be traced, so that one filling can serve for it too. If
    no path above a `worst` cost is wanted, `best_cost` may be exact only up to that.

    Many small problems with the same costs and ends can share a list of `spare_labels`. Each lattice takes its memory
    from there, and puts it back when it is dropped.
    """

    def __init__(self, problem, MemoryBudget budget not None, likely_excess=None, worst=None, list spare_labels=None):
        self.problem = problem
        self.budget = budget
        try:
            self.labels = labels_for(problem, max(len(problem.a), len(problem.b)), budget, spare_labels)
            self.cost_bound = self.labels.cost_bound
            if problem.indexed is None or not self.fill_a_strip(likely_excess, worst):
                self.fill_a_corridor(likely_excess, worst)
        except MemoryLimitError as error:
            raise refusal(error, budget, "to find even the optimum") from None
        self.largest_excess = 2 * self.cost_bound
        self.has_paths = self.best_cost < self.cost_bound
        self.spare_labels = spare_labels

    def __dealloc__(self):
        if self.spare_labels is not None:
            self.spare_labels.append(self.labels)

    @property
    def used_columns(self):
        """Say whether the shortcut for a tall matrix was taken."""
        return type(self.labels) is not GeneralLabels and self.labels.used_columns

    @property
    def strip(self):
        """Return the strip to which the labels are kept, if there is one."""
        return self.labels.strip

    @property
    def block_count(self):
        """Say in how many blocks the matrix is kept. With one, it needs no checkpoints."""
        return 1 if type(self.labels) is GeneralLabels else self.labels.block_count

    cpdef Network trace(self, max_excess):
        """Return the network of the paths with this excess or less. There must be some path."""
        if not self.has_paths:
            raise ValueError("the problem has no alignment to trace")
        cdef int64_t excess = min(max_excess, self.largest_excess)
        self.make_exact_up_to(self.best_cost + excess)
        return trace_back(self.labels, excess, self.problem.ties_left)

    cdef bint fill_a_strip(self, likely_excess, worst) except -1:
        """Return False if no strip is proven that is worth using."""
        try:
            self.strips = strips_for(self.problem, self.budget, partial(best_cost_of, self.budget))
        except MemoryLimitError:
            return False
        if self.strips is None:
            return False
        self.guide_cost = self.strips.guide_cost
        if worst is not None and likely_excess is None:
            excess = max(0, min(worst, self.cost_bound) - self.guide_cost)
        else:
            excess = corridors.first_excess(likely_excess, self.guide_cost)
            excess += excess // SPARE_PARTS_OF_A_BAND
        return self.label_along_a_guide(excess)

    cdef int fill_a_corridor(self, likely_excess, worst) except -1:
        """It may be the whole matrix."""
        cdef Py_ssize_t a_length = self.labels.a_length
        cdef Py_ssize_t b_length = self.labels.b_length
        cdef bint is_small = a_length * b_length < corridors.CELLS_WORTH_A_CORRIDOR
        if is_small or not corridors.suits_a_corridor(self.problem, worst is None and self.guide_cost is None):
            self.best_cost = self.labels.label_corridor(min(a_length, b_length))
            self.exact_up_to = self.labels.ceiling - 1
        elif worst is not None:
            self.best_cost, self.exact_up_to = self.its_corridors().label_for(min(worst, self.cost_bound))
        else:
            self.best_cost, self.exact_up_to = self.its_corridors().widen_until_proven(likely_excess, self.guide_cost)
        return 0

    cdef bint label_along_a_guide(self, max_excess) except -1:
        labelled = self.its_corridors().label_along_a_guide(self.strips, max_excess)
        if labelled is None:
            self.strips = None  # they would do no better for a wider band
            return False
        self.best_cost, self.exact_up_to = labelled
        return True

    cdef int make_exact_up_to(self, int64_t worst) except -1:
        if worst <= self.exact_up_to:
            return 0
        self.exact_up_to = -self.cost_bound  # for no path, should memory run out
        if self.strips is None or not self.label_along_a_guide(worst - self.best_cost):
            self.best_cost, self.exact_up_to = self.its_corridors().label_for(worst)
        return 0

    cdef object its_corridors(self):
        if self.kept_corridors is None:
            self.kept_corridors = corridors.Corridors(self.problem, self.labels, self.budget)
        return self.kept_corridors


def best_cost_of(MemoryBudget budget not None, problem):
    return FilledLattice(problem, budget).best_cost


def costs_by_start(worst, problem, MemoryBudget budget not None):
    """Return the best cost after each number of letters of a, for the starts at which it is `worst` or less."""
    cdef FilledLattice lattice = FilledLattice(problem, budget, None, worst)
    worst = min(worst, lattice.cost_bound - 1)
    lattice.make_exact_up_to(worst)
    return lattice.labels.costs_by_start(worst)


cpdef object least_cost_up_to(worst, problem, MemoryBudget budget, list spare_labels=None):
    """Return the best cost, or `worst` if no path costs less. So a poor optimum does not need a wide corridor."""
    cdef FilledLattice lattice = FilledLattice(problem, budget, None, worst, spare_labels)
    return min(worst, lattice.best_cost) if lattice.has_paths else worst


cdef Labels labels_for(problem, Py_ssize_t longest_gap, MemoryBudget budget, list spare_labels):
    recurrence = recurrence_for(problem, longest_gap)
    cdef Labels labels = spare_labels.pop() if spare_labels else None
    if type(labels) is recurrence and recurrence in (AffineLabels, TwoPieceLabels):
        labels.take_problem(problem)
        return labels
    labels = None  # the new ones may need its memory
    return recurrence(budget, problem)


cdef object recurrence_for(problem, Py_ssize_t longest_gap):
    costs = problem.costs
    if costs.genes is not None:
        return GeneLabels
    if costs.pieces:
        long_from = costs.long_from
        has_long_gaps = long_from is not None and long_from <= longest_gap
        return TwoPieceLabels if has_long_gaps else AffineLabels
    if longest_gap > limits.GENERAL_GAP_LETTERS:
        is_a_circle = problem.last_start is not None and problem.first_end is None
        for_circles = ", and circles of half as many" if is_a_circle else ""
        raise LimitError(
            f"listed and logarithmic gap weights take sequences of up to {limits.GENERAL_GAP_LETTERS:,} letters"
            f"{for_circles}; use affine or two-piece gaps"
        )
    return GeneralLabels
