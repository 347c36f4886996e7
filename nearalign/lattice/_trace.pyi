from nearalign.lattice._labels import Labels
from nearalign.network._network import Network

def trace(labels: Labels, depth: int) -> Network: ...
