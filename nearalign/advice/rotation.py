"""This module says whether a and b look like one circle that was opened at two places.

Then b runs off a's end, and on from its start.

a    ----second---->                 ----first---->
b    ----first---->----second---->
"""

from itertools import pairwise

from nearalign.advice._seeds import Match

_UNMATCHED_FOR_EACH_MATCHED = 2


def crosses_the_join(matches: list[Match], length_a: int, length_b: int) -> bool:
    """The matches are in the order of b."""
    steps_back = [earlier.end_a - later.start_a for earlier, later in pairwise(matches)]
    if not steps_back:
        return False
    join = steps_back.index(max(steps_back)) + 1
    first_start = matches[0].start_a
    first_end = matches[join - 1].end_a
    second_start = matches[join].start_a
    second_end = matches[-1].end_a

    first_length = first_end - first_start
    second_length = second_end - second_start
    # An assembly of a circle often has its first letters again at its end. More than that is a tandem repeat.
    matched_twice = max(0, second_end - first_start)
    if 2 * matched_twice >= min(first_length, second_length):
        return False

    # Between relatives, the matches may stop some way from the join.
    unmatched_at_the_join = (length_a - first_end) + second_start
    if 2 * unmatched_at_the_join > first_length + second_length:
        return False

    # A b that runs off into other sequence may meet a repeat there. But then little of what hangs over a's end matches.
    before_the_join = matches[join - 1].end_b
    after_the_join = matches[join].start_b
    extra_at_the_join = max(0, after_the_join - before_the_join - unmatched_at_the_join)
    if second_length < first_length:
        return extra_at_the_join + (length_b - matches[-1].end_b) <= _UNMATCHED_FOR_EACH_MATCHED * second_length
    return extra_at_the_join + matches[0].start_b <= _UNMATCHED_FOR_EACH_MATCHED * first_length
