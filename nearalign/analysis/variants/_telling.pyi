from nearalign.analysis.variants.depth import ReadPart
from nearalign.analysis.variants.flanks import Flanks
from nearalign.core.pair import Stretch
from nearalign.results.variants import Variant

RAGGED_LETTERS: int

class Carriers:
    reads: int
    unusual: dict[ReadPart, int]
    unusual_reads: int
    def __init__(self, variant: Variant, flanks: Flanks) -> None: ...
    def add(self, stretch: Stretch | Variant, span: Stretch, parts: list[ReadPart], reads: int) -> int: ...

class Telling:
    def __init__(self, parts: list[tuple[int, ...]], circle: int | None) -> None: ...
    def count(self, carriers: Carriers, clear_letters: int, margin: int) -> tuple[list[int], list[int]]: ...
