"""This module puts a scheme's codons and introns into words."""

from collections.abc import Container

from nearalign.core.numbers import number_text
from nearalign.output.text.style import visible
from nearalign.scoring.genes import FORBID, CodonRules, IntronRules, Penalty, penalty_text


def codons_text(codons: CodonRules) -> str:
    stop = "" if codons.stop is None else f", with {number_text(codons.stop)} for a stop"
    return visible(codons.matrix.name) + stop


def codon_penalties_text(codons: CodonRules, varied: Container[str] = ()) -> str:
    """`varied` are the penalties that a sweep changes."""

    def price(name: str, penalty: Penalty) -> str:
        if name in varied:
            return "is swept"
        return "is forbidden" if penalty == FORBID else f"adds {penalty_text(penalty)}"

    frameshift = price("frameshift", codons.frameshift)
    split_codon = price("split_codon", codons.split_codon)
    return f"a frameshift {frameshift}, and a split codon {split_codon}"


def introns_text(introns: IntronRules) -> str:
    return (
        f"a deletion of {introns.min_length:,} or more may cost {number_text(introns.cost)} as an intron, plus "
        f"{number_text(introns.gc)} if it starts with GC, and {number_text(introns.other)} for each other end that "
        "differs from GT..AG"
    )
