# The profile of `_profile.pxd` has the costs of the letters. This one has what codons add, also as lines by column.
#
# There is a line for each phase and each amino acid of a. If a is coding, a row has one phase, and so needs one line.
# If b is coding, each column has its own phase, and lies against another triplet of a. A row then adds up three lines,
# each of which is 0 in the columns of the other two phases.

from libc.stdint cimport int64_t
from libc.string cimport memset

from nearalign.engine.fill._label_format cimport LabelFormat, store
from nearalign.engine.fill._label_kernels cimport LABEL_GROUP, GeneRow, LabelKernels
from nearalign.engine.fill._profile cimport look_up_costs
from nearalign.engine.lattice._letters cimport find_letters
from nearalign.engine.runtime._budget cimport CACHE_LINE, MemoryBudget, on_cache_line, round_up
from nearalign.scoring._gene_scorer cimport CODES, CODON, GeneScorer, phase_at


cdef struct CodonProfile:
    void *memory  # its owner releases this
    Py_ssize_t label_size
    char *lines[CODON][CODES]
    char *zeros  # in place of `splits`
    char *splits  # the penalty for a split codon: in every column if a is coding, and else in those inside a codon


cdef inline int build_codon_profile(
    CodonProfile *profile, GeneScorer genes, const LabelFormat *format, const LabelKernels *kernels, MemoryBudget budget
) except -1 nogil:
    cdef char occurs[CODES]
    cdef Py_ssize_t residues = 0
    if genes.has_codons and genes.a_is_coding:
        residues = find_letters(occurs, genes.residues, genes.a_length)
    elif genes.has_codons:
        residues = find_letters(occurs, genes.triplets - (CODON - 1), genes.a_length + (CODON - 1))

    cdef Py_ssize_t line_bytes = round_up(genes.b_length + 1, LABEL_GROUP) * format.size
    cdef Py_ssize_t all_bytes = (2 + CODON * residues) * line_bytes
    profile.label_size = 0  # so that the next call starts afresh, if memory runs out here
    profile.memory = budget.resize(profile.memory, all_bytes + CACHE_LINE)
    profile.label_size = format.size
    profile.zeros = <char *>memset(on_cache_line(profile.memory), 0, all_bytes)
    profile.splits = profile.zeros + line_bytes
    if not genes.has_codons:
        return 0

    cdef Py_ssize_t column, residue, phase
    for column in range(genes.b_length + 1):
        if genes.a_is_coding or phase_at(genes, 0, column) != 0:
            store(profile.splits, format.size, column, min(genes.split_codon, format.infinity))
    # The columns past b can be free, for a free end of a. No gap may save its penalties by running on into them.
    cdef int64_t both_penalties = min(genes.frameshift + genes.split_codon, format.infinity)
    for column in range(genes.b_length + 1, round_up(genes.b_length + 1, LABEL_GROUP)):
        store(profile.zeros, format.size, column, both_penalties)
        store(profile.splits, format.size, column, both_penalties)

    cdef char *line = profile.splits + line_bytes
    for residue in range(CODES):
        if not occurs[residue]:
            continue
        for phase in range(CODON):
            profile.lines[phase][residue] = line
            write_line(line, genes, phase, residue, format.size, kernels)
            line += line_bytes
    return 0


cdef inline void write_line(
    char *line, GeneScorer genes, Py_ssize_t phase, Py_ssize_t residue, Py_ssize_t size, const LabelKernels *kernels
) noexcept nogil:
    cdef const long long *costs = genes.residue_costs + residue * CODES
    cdef Py_ssize_t column
    if genes.a_is_coding:
        look_up_costs(kernels, line, size, costs, genes.triplets - phase, genes.b_length)
    else:
        column = (phase + CODON - genes.first_phase) % CODON
        while column < genes.b_length:
            store(line, size, column, costs[genes.residues[column]])
            column += CODON


cdef inline void choose_lines(
    GeneRow *job, const CodonProfile *profile, GeneScorer genes, Py_ssize_t row, Py_ssize_t first_column
) noexcept nogil:
    cdef Py_ssize_t skipped = first_column * profile.label_size
    cdef char *splits = profile.splits
    cdef Py_ssize_t phase
    if not genes.has_codons:
        job.residue_lines = 0
    elif genes.a_is_coding:
        phase = phase_at(genes, row, 0)
        job.residue_lines = 1
        job.residue_costs[0] = profile.lines[phase][genes.residues[row]] + skipped
        if phase == 0:
            splits = profile.zeros
    else:
        job.residue_lines = CODON
        for phase in range(CODON):
            job.residue_costs[phase] = profile.lines[phase][genes.triplets[row - phase]] + skipped
    job.at_start = (profile.zeros if genes.is_backwards else splits) + skipped
    job.at_end = (splits if genes.is_backwards else profile.zeros) + skipped
