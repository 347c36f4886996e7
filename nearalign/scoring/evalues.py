"""This module gives an alignment's E-value, K * m * n * exp(-lambda * S), after Karlin and Altschul (1990).

It is the number of hits as good as this one to expect between random sequences of m and n letters. K and lambda are
known only for a few schemes, so S is not the user's score. It is that of the best run of the alignment's columns under
a fixed yardstick: the scores of blastp or of blastn -task blastn, with BLAST's constants, and without its corrections.
"""

import functools
import itertools
import math
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.genetic_code import CODON
from nearalign.core.letters import LETTERS, Alphabet
from nearalign.core.pair import Pair
from nearalign.core.translation import translated_rows
from nearalign.scoring._best_run import RunScorer, evalue_of_score
from nearalign.scoring.matrix import load_matrix

# An alignment with a larger E-value is at chance.
CHANCE_EVALUE = 0.01

# These are the yardstick's scores for nucleotides.
MATCH_OF_BASES = 2
MISMATCH_OF_BASES = -3
GAP_OPEN_OF_BASES = 5
GAP_EXTEND_OF_BASES = 2


class Yardstick(NamedTuple):
    scorer: RunScorer
    lambda_: float
    k: float

    def evalue(self, score: int, length_a: int, length_b: int) -> float:
        return evalue_of_score(self.lambda_, self.k, score, length_a, length_b)

    def score_to_beat(self, evalue: float, places: int) -> float:
        """Return the score that has this E-value, for letters that could lie at so many places."""
        return math.log(self.k * places / evalue) / self.lambda_


def evalue_of(alignment: BareAlignment, pair: Pair, alphabet: Alphabet) -> float:
    """With a reading frame, the translations are judged, since distant genes are alike only there."""
    if pair.frame is None:
        return evalue_of_rows(alignment.row_a, alignment.row_b, pair.length_a, pair.length_b, alphabet)
    residues = [max(1, length // CODON) for length in (pair.length_a, pair.length_b)]
    return evalue_of_rows(*translated_rows(alignment, pair), residues[0], residues[1], "protein")


def evalue_of_rows(row_a: str, row_b: str, length_a: int, length_b: int, alphabet: Alphabet) -> float:
    """The lengths are those of the whole sequences."""
    yardstick = yardstick_for(alphabet)
    return yardstick.evalue(yardstick.scorer.best_run(row_a.encode(), row_b.encode()), length_a, length_b)


@functools.cache
def yardstick_for(alphabet: Alphabet) -> Yardstick:
    pairs = list(itertools.product(LETTERS, LETTERS))
    if alphabet == "nucleotide":
        scores = {pair: _score_of_bases(*pair) for pair in pairs}
        return Yardstick(RunScorer(scores, GAP_OPEN_OF_BASES, GAP_EXTEND_OF_BASES), lambda_=0.625, k=0.41)

    blosum = load_matrix("BLOSUM62")
    indexes = {letter: blosum.letters.index(letter if letter in blosum.letters else "X") for letter in LETTERS}
    scores = {(a, b): int(blosum.unit) * blosum.rows[indexes[a]][indexes[b]] for a, b in pairs}
    return Yardstick(RunScorer(scores, gap_open=11, gap_extend=1), lambda_=0.267, k=0.041)


def _score_of_bases(base_a: str, base_b: str) -> int:
    if "N" in (base_a, base_b):
        return 0
    return MATCH_OF_BASES if base_a.replace("U", "T") == base_b.replace("U", "T") else MISMATCH_OF_BASES
