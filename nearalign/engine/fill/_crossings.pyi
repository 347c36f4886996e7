import numpy as np
from numpy.typing import NDArray

from nearalign.engine.fill._filled import FilledLattice

def wanted_columns(
    onward: FilledLattice, backward: FilledLattice, rows: list[int], worsts: list[int]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def rows_with_starts(lattice: FilledLattice, worst: int) -> list[int]: ...
