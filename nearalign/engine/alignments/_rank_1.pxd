from nearalign.engine.lattice._pair_set cimport PairSet
from nearalign.engine.network._network cimport Network


cpdef object evidence_of_rank_1(Network network, problem, str identity_over)
cpdef PairSet pairs_of_rank_1(Network network)
