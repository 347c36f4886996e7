r"""This module finds the seeds that two sequences share, and chains them, much as minimap2 does (Li, 2018).

    +-----------+
    | \      \  |      A seed is a run of equal letters. A chain is a series of seeds that one alignment could
    |  \        |      have. It scores a point for each letter, and pays for each change of diagonal:
    |     \     |
    | \    \    |          score(seed) = its letters + max over earlier seeds of (their score - the jump)
    |       \   |
    +-----------+

The chain is only a guess at where a good alignment lies. No result depends on it, only the time.
"""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memset

from nearalign.engine.bounds._kmer_index cimport NOWHERE, position_after_a_cut
from nearalign.engine.bounds._kmers cimport Kmer, add_letter, new_kmer

cdef enum:
    STEP = 4  # so many letters lie between the k-mers of b that are looked up
    MOST_PLACES_OF_A_KMER = 16
    REMEMBERED_DIAGONALS = 256
    EARLIER_SEEDS_TRIED = 24
    LETTERS_FOR_A_KMER_LOST = 2  # this turns the cost of a gap into the chain's score
    HIGHEST_PRICE_OF_A_JUMP = 64  # a long gap is followed whatever it costs
    NO_SEED = -1


# How far the latest seed on a diagonal reaches, so that it is not found again.
cdef struct Covered:
    Py_ssize_t diagonal
    Py_ssize_t end_in_b


@cython.no_gc_clear
cdef class Chain:
    def __dealloc__(self):
        if self.budget is not None:
            self.budget.release(self.seeds)


cdef Chain best_chain(
    MemoryBudget budget, bytes a, bytes b, KmerIndex index, Py_ssize_t cut, const GapWeights *gaps, int64_t kmer_loss
):
    """a is the indexed sequence as opened at the `cut`, and may go on round it.

    No seed has the first or the last letter of a or b, so a chain can always be joined to the corners.
    """
    cdef Chain found = new_chain(budget)
    find_seeds(found, a, b, index, cut)
    if found.count == 0:
        return found
    qsort(found.seeds, found.count, sizeof(Seed), compare_seeds)
    cdef Py_ssize_t half_a_turn = index.length // 2 if len(a) > index.length else len(a) + len(b)
    return chain_that_ends_with(found, score_chains(found, gaps, kmer_loss, half_a_turn))


cdef Chain new_chain(MemoryBudget budget):
    cdef Chain chain = Chain.__new__(Chain)
    chain.budget = budget
    return chain


cdef int add_seed(Chain chain, Seed seed) except -1:
    if chain.count == chain.capacity:
        chain.seeds = <Seed *>chain.budget.resize(chain.seeds, (2 * chain.count + 64) * sizeof(Seed))
        chain.capacity = 2 * chain.count + 64
    chain.seeds[chain.count] = seed
    chain.count += 1
    return 0


cdef int find_seeds(Chain found, bytes a, bytes b, KmerIndex index, Py_ssize_t cut) except -1:
    """A seed is long enough to be sure of holding a k-mer that is looked up."""
    cdef Covered covered[REMEMBERED_DIAGONALS]
    memset(covered, 0, sizeof(covered))
    cdef const unsigned char *codes_b = b
    cdef Kmer kmer = new_kmer(index.k)
    cdef Py_ssize_t end_in_b, end_in_the_index, end_in_a, places
    cdef Covered *latest
    cdef Seed seed
    for end_in_b in range(1, len(b)):
        if not add_letter(&kmer, codes_b[end_in_b - 1]) or end_in_b % STEP:
            continue
        end_in_the_index = index.last_end[kmer.bases]
        places = 0
        while end_in_the_index != NOWHERE and places < MOST_PLACES_OF_A_KMER:
            end_in_a = position_after_a_cut(index, end_in_the_index, cut)
            while end_in_a < len(a):  # a circle may have it in two turns
                latest = covered + <size_t>(end_in_a - end_in_b) % REMEMBERED_DIAGONALS
                if latest.diagonal != end_in_a - end_in_b or latest.end_in_b < end_in_b:
                    seed = seed_through(a, b, end_in_a, end_in_b)
                    if seed.length >= index.k + STEP - 1:
                        latest[0] = Covered(end_in_a - end_in_b, seed.column + seed.length)
                        add_seed(found, seed)
                end_in_a += index.length
            end_in_the_index = index.earlier_end[end_in_the_index]
            places += 1
    return 0


cdef inline Seed seed_through(bytes a, bytes b, Py_ssize_t row, Py_ssize_t column) noexcept:
    """Return the run of equal letters on both sides of a cell."""
    cdef const unsigned char *codes_a = a
    cdef const unsigned char *codes_b = b
    cdef Py_ssize_t most_before = min(row, column) - 1
    cdef Py_ssize_t most_after = min(len(a) - row, len(b) - column) - 1
    cdef Py_ssize_t before = 0
    cdef Py_ssize_t after = 0
    while before < most_before and codes_a[row - before - 1] == codes_b[column - before - 1]:
        before += 1
    while after < most_after and codes_a[row + after] == codes_b[column + after]:
        after += 1
    return Seed(
        row=<int32_t>(row - before),
        column=<int32_t>(column - before),
        length=<int32_t>(before + after),
        previous=NO_SEED,
        score=before + after,
    )


cdef int compare_seeds(const void *left, const void *right) noexcept nogil:
    """They are put in the order of b, and then of a."""
    cdef const Seed *one = <const Seed *>left
    cdef const Seed *other = <const Seed *>right
    return one.column - other.column if one.column != other.column else one.row - other.row


cdef Py_ssize_t score_chains(Chain found, const GapWeights *gaps, int64_t kmer_loss, Py_ssize_t half_a_turn) noexcept:
    """Return the seed with which the best chain ends.

    A seed is tried after the few before it, and after the best so far, which may lie beyond a long insertion.
    """
    cdef Py_ssize_t best = 0
    cdef Py_ssize_t number, tried, earlier, letters, jump
    cdef Seed *seed
    cdef const Seed *before
    cdef int64_t price, score
    for number in range(1, found.count):
        seed = found.seeds + number
        for tried in range(min(number, EARLIER_SEEDS_TRIED) + 1):
            earlier = number - tried if tried else best
            before = found.seeds + earlier
            letters = seed.length - overlap_of(before, seed)
            if letters <= 0 or before.score + letters <= seed.score:
                continue
            jump = abs((seed.row - seed.column) - (before.row - before.column))
            if jump > half_a_turn:
                continue  # it would merely go round a circle
            price = min(LETTERS_FOR_A_KMER_LOST * gap_weight(gaps, jump) // kmer_loss, HIGHEST_PRICE_OF_A_JUMP)
            score = before.score + letters - price
            if score > seed.score:
                seed.score = score
                seed.previous = <int32_t>earlier
        if seed.score > found.seeds[best].score:
            best = number
    return best


cdef inline Py_ssize_t overlap_of(const Seed *before, const Seed *seed) noexcept nogil:
    """Return how many letters a seed must give up at its start, to follow another."""
    return max(0, before.row + before.length - seed.row, before.column + before.length - seed.column)


cdef Chain chain_that_ends_with(Chain found, Py_ssize_t last):
    cdef Chain chain = new_chain(found.budget)
    cdef Seed seed
    cdef int32_t overlap
    while last != NO_SEED:
        seed = found.seeds[last]
        last = seed.previous
        overlap = 0 if last == NO_SEED else <int32_t>overlap_of(found.seeds + last, &seed)
        seed.row += overlap
        seed.column += overlap
        seed.length -= overlap
        add_seed(chain, seed)

    # They were met from the last to the first.
    cdef Py_ssize_t number
    for number in range(chain.count // 2):
        last = chain.count - 1 - number
        chain.seeds[number], chain.seeds[last] = chain.seeds[last], chain.seeds[number]
    return chain
