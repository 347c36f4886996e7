from enum import IntEnum

STATE_BITS: int
POSITION_BITS: int
LETTER_CODES: int

class State(IntEnum):
    START = 0
    PAIR = 1
    LONG_DELETION = 2
    LONG_INSERTION = 3
    DELETION = 4
    INSERTION = 5
    END = 6
    OUTSIDE = 7
