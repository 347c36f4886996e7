import numpy as np
from numpy.typing import NDArray

from nearalign.engine.posterior._backward import BackwardPass

class HeavyColumns:
    def __init__(self, backward: BackwardPass, cells: int) -> None: ...
    @property
    def log_weight(self) -> float: ...
    def beyond(self, forward: BackwardPass, log_left_out: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
