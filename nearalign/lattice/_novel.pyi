from nearalign.lattice._labels import UsedPairs
from nearalign.network._network import Network
from nearalign.network._walk import Walk

class Novel(Walk):
    def __init__(self, network: Network, used: UsedPairs, wanted: int) -> None: ...
