"""This module writes identity, coverage and E-value: in a sentence for a report, and as cells for a table of many
pairs.
"""

import itertools
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import Any

from nearalign.core.numbers import rounded_text
from nearalign.output.text.table import right
from nearalign.results.evidence import Evidence
from nearalign.results.pair import PairResult
from nearalign.scoring.ends import Ends
from nearalign.scoring.evalues import CHANCE_EVALUE
from nearalign.scoring.identity import IdentityRange

EVIDENCE_HEADINGS = (right("identity"), right("covers a/b"), right("E-value", len("1.2e-100")))

_LEAST_PLAIN_EVALUE = 0.001
_LEAST_SHOWN_AT_CHANCE = 0.011  # or else an E-value that is said to be over the limit would be shown on it
_DIGITS_OF_A_PERCENTAGE = 3
DIVISOR_TEXTS = {
    "columns": "",
    "inner": " from the first pair to the last",
    "pairs": " among the pairs",
    "shorter": " over the shorter sequence",
}


def percent_rounded_down(part: float, whole: int) -> str:
    """Round it down, so that 100% means all."""
    return rounded_text(100 * Fraction(part) / whole, ROUND_FLOOR, _DIGITS_OF_A_PERCENTAGE) + "%"


def short_evalue(evalue: float) -> str:
    """Write two digits, as in 0.0031, 4500 and 1.2e-45."""
    if 0 < evalue < _LEAST_PLAIN_EVALUE or evalue >= 10_000:
        return f"{evalue:.1e}"
    rounded = float(f"{evalue:.2g}")
    if rounded == CHANCE_EVALUE < evalue:
        rounded = _LEAST_SHOWN_AT_CHANCE
    return f"{rounded:g}"  # without an exponent


def coverage_text(pairs: float, evidence: Evidence) -> str:
    """Describe the coverage of so many pairs of letters."""
    of_a = percent_rounded_down(pairs, evidence.length_a)
    of_b = percent_rounded_down(pairs, evidence.length_b)
    return f"{of_a} of a and {of_b} of b"


def identity_text(identity: Fraction) -> str:
    return rounded_text(identity, ROUND_FLOOR, _DIGITS_OF_A_PERCENTAGE) + "%"


def identity_range_text(identities: IdentityRange, between: str = " to ") -> str:
    """Write it as in "29.4 to 32.3%", with more digits if the two ends would look alike."""
    if not identities.varies:
        return identity_text(identities.min_identity)
    for digits in itertools.count(_DIGITS_OF_A_PERCENTAGE):
        lowest, highest = (rounded_text(identity, ROUND_FLOOR, digits) for identity in identities)
        if lowest != highest:
            break
    return f"{lowest}{between}{highest}%"


def about_the_identity(result: PairResult[Any]) -> str:
    """Return the words to follow "identity": any other divisor than the usual, and any range among ties."""
    words = DIVISOR_TEXTS[result.settings.identity_over]
    identities = result.identities
    if identities is not None and identities.varies:
        words += f" ({identity_range_text(identities)} among the optimal alignments)"
    return words


def evidence_text(result: PairResult[Any]) -> str:
    evidence = result.evidence
    identity = f"{identity_text(evidence.identity)} identity{about_the_identity(result)}"
    coverage = coverage_text(evidence.pairs, evidence)
    return f"{identity}; covers {coverage}; {judged_evalue_text(evidence, result.settings.ends)}"


def judged_evalue_text(evidence: Evidence, ends: Ends) -> str:
    text = f"E-value {short_evalue(evidence.evalue)}"
    return f"{text}, at chance" if evidence.deserves_a_warning(ends) else text


def caveats(evidence: Evidence, ends: Ends) -> list[str]:
    """Return the words to follow a claim of certainty."""
    if evidence.deserves_a_warning(ends):
        return ["But the best alignment is at chance, so this holds only if the two sequences are related."]
    return []


def evidence_cells(evidence: Evidence) -> dict[str, str]:
    """Return the cells by the titles of EVIDENCE_HEADINGS."""
    coverages = [_whole_percent(evidence.pairs, length) for length in (evidence.length_a, evidence.length_b)]
    return {
        "identity": identity_text(evidence.identity),
        "covers a/b": "/".join(coverages) + "%",
        "E-value": short_evalue(evidence.evalue),
    }


def _whole_percent(part: int, whole: int) -> str:
    percent = 100 * part // whole
    return "<1" if part and not percent else str(percent)
