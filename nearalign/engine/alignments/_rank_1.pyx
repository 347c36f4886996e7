"""These functions measure rank 1 on its way through a network. Every pair needs that, so no rows are written."""

from libc.stdint cimport uint32_t, uint64_t

from nearalign.engine.lattice._nodes cimport END, LETTER_CODES, PAIR, START, column_of, is_gap, row_of, state_of
from nearalign.engine.lattice._pair_set cimport add_last
from nearalign.engine.network._network cimport follow_arc, slack_of
from nearalign.scoring._best_run cimport (
    A_DELETION, AN_INSERTION, Runs, RunScorer, add_gap_letters, add_pair, karlin_altschul, no_runs,
)

from nearalign.core.letters import CODE_OF_N, LETTERS
from nearalign.results.evidence import Evidence
from nearalign.scoring.evalues import yardstick_for

cdef bytes LETTER_OF_CODE = LETTERS.encode()
cdef unsigned char N = CODE_OF_N


cpdef object evidence_of_rank_1(Network network, problem, str identity_over):
    cdef bytes a = problem.a
    cdef bytes b = problem.b
    costs = problem.costs
    yardstick = yardstick_for(costs.alphabet)
    cdef RunScorer scorer = yardstick.scorer
    cdef bytes matching = costs.matching
    cdef const unsigned char *codes_a = a
    cdef const unsigned char *codes_b = b
    cdef const unsigned char *is_match = matching
    cdef const unsigned char *letter_of = LETTER_OF_CODE
    cdef Runs runs = no_runs()
    cdef Py_ssize_t matches = 0
    cdef Py_ssize_t pairs = 0
    cdef Py_ssize_t gap_letters = 0
    cdef Py_ssize_t before_the_first_pair = 0  # gap letters
    cdef Py_ssize_t before_the_last_pair = 0
    cdef Py_ssize_t unknown_pairs = 0  # they say nothing of the identity
    cdef bint n_is_unknown = costs.n_is_unknown

    cdef Py_ssize_t deleted, inserted, code_a, code_b
    cdef uint64_t tag, last_tag
    cdef uint32_t node = 0
    while node != network.node_count - 1:
        last_tag = network.tag[node]
        node = next_on_rank_1(network, node)
        tag = network.tag[node]
        if state_of(tag) == PAIR:
            code_a = codes_a[row_of(tag) - 1]
            code_b = codes_b[column_of(tag) - 1]
            add_pair(scorer, &runs, letter_of[code_a], letter_of[code_b])
            if n_is_unknown and (code_a == N or code_b == N):
                unknown_pairs += 1
            else:
                matches += is_match[code_a * LETTER_CODES + code_b]
            if pairs == 0:
                before_the_first_pair = gap_letters
            before_the_last_pair = gap_letters
            pairs += 1
        elif is_gap(state_of(tag)):
            deleted = row_of(tag) - row_of(last_tag)
            inserted = column_of(tag) - column_of(last_tag)
            if deleted or inserted:
                add_gap_letters(scorer, &runs, A_DELETION if deleted else AN_INSERTION, deleted + inserted)
                gap_letters += deleted + inserted

    cdef Py_ssize_t columns = len(a) + len(b) - pairs if problem.ends.shows_overhangs else pairs + gap_letters
    columns -= unknown_pairs
    cdef double evalue = karlin_altschul(yardstick.lambda_, yardstick.k, runs.best, len(a), len(b))
    cdef Py_ssize_t inner_columns = pairs + before_the_last_pair - before_the_first_pair - unknown_pairs
    fields = (evalue, matches, pairs, columns, len(a), len(b), inner_columns, identity_over)
    return tuple.__new__(Evidence, fields)  # with no call in Python


def letters_of_a_in_rank_1(Network network not None):
    """Return how many letters of a lie before its start, and before its end. Free overhangs are left out."""
    cdef Py_ssize_t before_start = 0
    cdef uint32_t node = 0
    while state_of(network.tag[node]) != END:
        node = next_on_rank_1(network, node)
        if state_of(network.tag[node]) == START:
            before_start = row_of(network.tag[node])
    return before_start, row_of(network.tag[node])


cpdef PairSet pairs_of_rank_1(Network network):
    cdef PairSet pairs = PairSet(network.budget, room=network.most_steps)
    cdef uint64_t tag
    cdef uint32_t node = 0
    while node != network.node_count - 1:
        node = next_on_rank_1(network, node)
        tag = network.tag[node]
        if state_of(tag) == PAIR:
            add_last(pairs, tag)
    return pairs


cdef inline uint32_t next_on_rank_1(Network network, uint32_t node) noexcept:
    """Arcs are in the order of ties, and every node has one without slack."""
    cdef uint32_t arc = network.first_arc[node]
    while slack_of(network, arc) > 0:
        arc += 1
    return follow_arc(network, node, arc)
