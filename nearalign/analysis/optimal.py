"""This module finds a pair's optimal alignments in the form in which they are compared, and what constraints change."""

import dataclasses

from nearalign.core.feedback import without_notes
from nearalign.core.pair import Stretch
from nearalign.engine.alignments._fingerprint import fingerprint_between
from nearalign.engine.network._network import Network
from nearalign.engine.search.aligning import align
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import LimitError
from nearalign.results.comparison import ConstraintEffect, compare
from nearalign.results.optimal import CigarAlignment, OptimalAlignments, Tie
from nearalign.scoring.bands import OPTIMAL_ONLY


def rank_1_of(search: PairSearch) -> CigarAlignment:
    best = search.networks.run_on_any(search.best_traceback_in)
    return CigarAlignment(search.pair, best.alignment.before_a, best.alignment.before_b, best.cigar)


def optimal_alignments_of(search: PairSearch) -> OptimalAlignments:
    pair = search.pair

    def ties_in(network: Network) -> tuple[Tie, ...]:
        return tuple(
            Tie(
                in_a=Stretch(site.start_a, site.end_a),
                in_b=Stretch(site.start_b, site.end_b),
                count=site.count,
                fingerprint=fingerprint_between(network, site.first_node, site.last_node, pair.cut, pair.length_a),
            )
            for site in search.sites_in(network).sites
            if site.count > 1
        )

    ties = search.networks.run(0, ties_in)
    return OptimalAlignments(rank_1_of(search), ties)


def effect_of_constraints(search: PairSearch) -> ConstraintEffect | None:
    """Return None if there are none, or no memory to align the pair without them."""
    if search.pair.constraints is None:
        return None
    settings = dataclasses.replace(search.settings, bands=OPTIMAL_ONLY)
    try:
        with without_notes():
            free = align(settings, search.pair._replace(constraints=None), budget=search.budget)
        comparison = compare([optimal_alignments_of(free), optimal_alignments_of(search)])
    except LimitError:
        return None  # the user's own question may still fit
    return ConstraintEffect(free.optimum, abs(search.optimum - free.optimum), comparison.sites)
