"""This module masks the bases of low quality, and finds where a Sanger trace collapses."""

from statistics import fmean, median

from nearalign.core.records import PHRED_OFFSET, Record

QUALITY_OF_A_TRACE = 20  # the least, unless the user gives another

# A trace collapses where its quality falls to half or less at once, and stays there. At its end it fades slowly.
_GOOD_LETTERS = 30
_BAD_LETTERS = 40
_LEAST_GOOD_QUALITY = 35


def masked_letters(reads: list[Record], min_quality: int | None) -> list[str]:
    """Return the letters of each read, with N for those under the quality. None is the default for traces alone."""
    if min_quality is None:
        return [_masked([read], QUALITY_OF_A_TRACE)[0] if read.is_a_trace else read.letters for read in reads]
    return _masked(reads, min_quality)


def _masked(reads: list[Record], min_quality: int) -> list[str]:
    """They are masked all at once, as lines of one text."""
    import numpy as np

    best = "\x7f"
    letters = np.frombuffer(bytearray("\n".join([read.letters for read in reads]).encode()), np.uint8)
    all_qualities = best.join([read.qualities if has_qualities(read) else best * len(read.letters) for read in reads])
    qualities = np.frombuffer(all_qualities.encode(), np.uint8)
    letters[qualities < min(PHRED_OFFSET + min_quality, ord(best))] = ord("N")
    return letters.tobytes().decode().split("\n")


def has_qualities(read: Record) -> bool:
    """Old base callers wrote 0 for every base of a trace."""
    if not read.qualities or len(read.qualities) != len(read.letters):
        return False
    return not read.is_a_trace or bool(read.qualities.strip(chr(PHRED_OFFSET)))


def collapse_in(trace: Record) -> int | None:
    """Return the position of the last good base before the quality collapses, or None if it does not."""
    scores = [ord(character) - PHRED_OFFSET for character in trace.qualities]
    last_good = None
    greatest_fall = 0.0
    for place in range(_GOOD_LETTERS, len(scores) - _BAD_LETTERS + 1):
        before = fmean(scores[place - _GOOD_LETTERS : place])
        after = fmean(scores[place : place + _BAD_LETTERS])
        is_a_fall = before >= _LEAST_GOOD_QUALITY and 2 * after <= before and before - after > greatest_fall
        if is_a_fall and 2 * median(scores[place:]) <= before:
            last_good = place
            greatest_fall = before - after
    return last_good
