"""This module gathers every public name. `nearalign` hands these out."""

from nearalign.errors import InputError as InputError
from nearalign.errors import LimitError as LimitError
from nearalign.errors import MemoryLimitError as MemoryLimitError
from nearalign.errors import NearalignError as NearalignError
from nearalign.errors import NoAlignmentError as NoAlignmentError
from nearalign.errors import SchemeError as SchemeError
from nearalign.library.mapping import map_pairs as map_pairs
from nearalign.library.neighborhood import Neighborhood as Neighborhood
from nearalign.library.paths import Paths as Paths
from nearalign.library.plots import plot as plot
from nearalign.library.sweeps import sweep as sweep
from nearalign.library.sweeps import sweep_exact as sweep_exact
from nearalign.library.trust import trust as trust
from nearalign.library.variants import variants as variants
from nearalign.readers.alignments import read_alignment as read_alignment
from nearalign.readers.sequences import read_sequences as read_sequences
from nearalign.results.alignments import Alignment as Alignment
from nearalign.scoring.scheme import Scheme as Scheme
