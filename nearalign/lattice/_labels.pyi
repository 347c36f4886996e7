from enum import IntEnum

LETTER_CODES: int
STATE_BITS: int
POSITION_BITS: int

class State(IntEnum):
    START = 0
    PAIR = 1
    DOWN = 2
    ACROSS = 3
    END = 4
    OUTSIDE = 5

class UsedPairs:
    def __init__(self, ascending: list[tuple[int, int]]) -> None: ...

class Labels:
    barred: UsedPairs | None
    def label_corridor(self, margin: int) -> int: ...
