"""Count, list and compare every alignment near the optimum, exactly."""

from nearalign.alignment import Alignment
from nearalign.analysis.parametric import sweep_exact
from nearalign.analysis.sweep import sweep
from nearalign.batch.mapping import map_pairs
from nearalign.errors import InputError, LimitError, MemoryLimitError, NearalignError, NoAlignmentError, SchemeError
from nearalign.neighborhood import Neighborhood
from nearalign.output.plots import plot
from nearalign.paths import Paths
from nearalign.readers.alignments import read_alignment
from nearalign.readers.sequences import read_sequences
from nearalign.scoring.scheme import Scheme

__version__ = "1.0.0"

__all__ = [
    "Alignment",
    "InputError",
    "LimitError",
    "MemoryLimitError",
    "NearalignError",
    "Neighborhood",
    "NoAlignmentError",
    "Paths",
    "Scheme",
    "SchemeError",
    "map_pairs",
    "plot",
    "read_alignment",
    "read_sequences",
    "sweep",
    "sweep_exact",
]
