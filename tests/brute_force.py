"""Every alignment of two short sequences, straight from the definitions. It shares no code with nearalign."""

import collections
import functools
import itertools
import math
import re
from dataclasses import dataclass
from fractions import Fraction

from Bio.Align import substitution_matrices
from Bio.Data.IUPACData import ambiguous_dna_values

PAIR, A_LETTER, B_LETTER = "PDI"


@dataclass(frozen=True)
class Listed:
    score: Fraction
    excess: Fraction
    start_a: int
    start_b: int
    row_a: str
    row_b: str

    @property
    def key(self):
        return self.start_a, self.start_b, self.row_a, self.row_b

    @functools.cached_property
    def columns(self):
        """(position in a or None, position in b or None) for each column."""
        positions_a = itertools.count(self.start_a)
        positions_b = itertools.count(self.start_b)
        return [
            (None if x == "-" else next(positions_a), None if y == "-" else next(positions_b))
            for x, y in zip(self.row_a, self.row_b, strict=True)
        ]


def gap_weight(rules, length):
    extend = Fraction(rules.get("gap_extend", 0))
    if listed := [Fraction(weight) for weight in rules.get("gap_weights", ())]:
        return listed[length - 1] if length <= len(listed) else listed[-1] + extend * (length - len(listed))
    weight = Fraction(rules.get("gap_open", 0)) + extend * length
    if "long_open" in rules:
        return min(weight, Fraction(rules["long_open"]) + Fraction(rules.get("long_extend", 0)) * length)
    if log := Fraction(rules.get("gap_log", 0)):
        return Fraction(math.floor((weight + log * Fraction(math.log(length))) * 100 + Fraction(1, 2)), 100)
    return weight


def letter_score(rules, x, y):
    x, y = (letter.upper().replace("U", "T") for letter in (x, y))
    if rules.get("iupac") and set(ambiguous_dna_values[x]) & set(ambiguous_dna_values[y]):
        y = x
    if side := rules.get("iupac_in"):
        code, other = (x, y) if side == "a" else (y, x)
        return Fraction(rules["match"] if other in ambiguous_dna_values[code] else rules["mismatch"])
    if "matrix" in rules:
        return Fraction(rules["matrix"][x][y])
    return Fraction(rules["match"] if x == y else rules["mismatch"])


def score_rows(rules, row_a, row_b, mode="global"):
    """`rules` is a dict of a scheme's arguments, with numbers as text or Fractions."""
    kinds = "".join(B_LETTER if x == "-" else A_LETTER if y == "-" else PAIR for x, y in zip(row_a, row_b, strict=True))
    letters = sum(letter_score(rules, x, y) for x, y in zip(row_a, row_b, strict=True) if "-" not in (x, y))
    runs = [(kind, len(list(run))) for kind, run in itertools.groupby(kinds)]
    if mode == "global" and rules.get("end_gaps") == "free":
        runs = runs[1:-1]
    penalty = sum(gap_weight(rules, length) for kind, length in runs if kind != PAIR)
    return Fraction(letters + penalty if rules["kind"] == "distance" else letters - penalty)


@functools.cache
def column_series(letters_a, letters_b):
    if letters_a == letters_b == 0:
        return [""]
    steps = ((PAIR, 1, 1), (A_LETTER, 1, 0), (B_LETTER, 0, 1))
    return [
        kind + rest
        for kind, from_a, from_b in steps
        if from_a <= letters_a and from_b <= letters_b
        for rest in column_series(letters_a - from_a, letters_b - from_b)
    ]


def tie_order(kinds):
    """The documented order: at the first difference, a pair, then a's letters, then b's; the shorter gap first."""
    steps = []
    for kind, run in itertools.groupby(kinds):
        length = len(list(run))
        steps += [(0, 1)] * length if kind == PAIR else [("PDI".index(kind), length)]
    return steps


def with_free_ends(a, b, rules, free):
    """Every global alignment less the overhangs at the ends in `free`, as (cost, tie order, starts, rows)."""
    sign = 1 if rules["kind"] == "distance" else -1
    for kinds in column_series(len(a), len(b)):
        runs = ["".join(run) for _, run in itertools.groupby(kinds)]
        head = runs[0] if {A_LETTER: "a-start", B_LETTER: "b-start"}.get(kinds[0]) in free else ""
        tail = runs[-1] if {A_LETTER: "a-end", B_LETTER: "b-end"}.get(kinds[-1]) in free else ""
        if kept := kinds[len(head) : len(kinds) - len(tail)]:
            before_a = head.count(A_LETTER)
            before_b = head.count(B_LETTER)
            rows = gapped_rows(kept, a[before_a:], b[before_b:])
            cost = sign * score_rows(rules | {"end_gaps": "charge"}, *rows)
            yield cost, tie_order(kinds), before_a + 1, before_b + 1, *rows


def gapped_rows(kinds, a, b):
    letters_a = iter(a)
    letters_b = iter(b)
    return (
        "".join("-" if kind == B_LETTER else next(letters_a) for kind in kinds),
        "".join("-" if kind == A_LETTER else next(letters_b) for kind in kinds),
    )


def every_alignment(a, b, rules, mode="global", ties="right", table=None):
    """In rank order. The mode is global, local, or free ends with commas between. `table` has scores by position."""
    sign = 1 if rules["kind"] == "distance" else -1
    found = (
        end_to_end(a, b, rules, mode) if mode in ("global", "local") else with_free_ends(a, b, rules, mode.split(","))
    )
    if table is not None:
        found = [(cost + sign * by_position(table, *rest), order, *rest) for cost, order, *rest in found]
    found = sorted(sorted(found, reverse=ties == "left"), key=lambda each: each[0])
    return [Listed(sign * cost, cost - found[0][0], *rest) for cost, _, *rest in found]


def by_position(table, *key):
    return sum(table[i - 1][j - 1] for i, j in Listed(0, 0, *key).columns if i and j)


def end_to_end(a, b, rules, mode):
    if mode == "local":
        spans = itertools.product(*(itertools.combinations(range(len(text) + 1), 2) for text in (a, b)))
    else:
        spans = [((0, len(a)), (0, len(b)))]
    ends_are_pairs = mode == "local" or rules.get("end_gaps") == "forbid"
    sign = 1 if rules["kind"] == "distance" else -1
    for (start_a, end_a), (start_b, end_b) in spans:
        for kinds in column_series(end_a - start_a, end_b - start_b):
            if ends_are_pairs and (kinds[0] != PAIR or kinds[-1] != PAIR):
                continue
            rows = gapped_rows(kinds, a[start_a:], b[start_b:])
            cost = sign * score_rows(rules, *rows, mode)
            yield cost, (start_a, start_b, tie_order(kinds)), start_a + 1, start_b + 1, *rows


def agreement(column, band):
    """A column's support and margin. A letter has one column, so agreeing means having the same column."""
    disagreeing = [listed.excess for listed in band if column not in listed.columns]
    return Fraction(len(band) - len(disagreeing), len(band)), min(disagreeing, default=None)


def count_by_score(a, b, rules, worst):
    """For longer global pairs under a distance: how many alignments have each score up to `worst`."""
    assert rules["kind"] == "distance"
    assert rules["end_gaps"] == "charge"

    @functools.cache
    def onward(i, j, last):
        if (i, j) == (len(a), len(b)):
            return {Fraction(0): 1}
        steps = [(letter_score(rules, a[i], b[j]), i + 1, j + 1, PAIR)] if i < len(a) and j < len(b) else []
        if last != A_LETTER:
            steps += [(gap_weight(rules, k), i + k, j, A_LETTER) for k in range(1, len(a) - i + 1)]
        if last != B_LETTER:
            steps += [(gap_weight(rules, k), i, j + k, B_LETTER) for k in range(1, len(b) - j + 1)]
        counts = {}
        for cost, *node in steps:
            for score, count in onward(*node).items() if cost <= worst else ():
                if score + cost <= worst:
                    counts[score + cost] = counts.get(score + cost, 0) + count
        return counts

    return onward(0, 0, PAIR)


def cigar(listed, first=0, end=None):
    rows = (row[first:end].upper().replace("U", "T") for row in (listed.row_a, listed.row_b))
    kinds = ["I" if x == "-" else "D" if y == "-" else "=" if x == y else "X" for x, y in zip(*rows, strict=True)]
    return "".join(f"{len(list(run))}{kind}" for kind, run in itertools.groupby(kinds))


def sites(band, leftmost):
    """(start_a, end_a, start_b, end_b, shift, count, cigar, left_cigar) for each site."""
    anchors = [
        column for column in band[0].columns if None not in column and all(column in each.columns for each in band)
    ]

    found = []
    for before, after in itertools.pairwise([None, *anchors, None]):
        parts = {part_between(listed, before, after) for listed in band}
        if not any(part.cigar for part in parts):
            continue
        shifts = {(part.end_b - part.start_b) - (part.end_a - part.start_a) for part in parts}
        site = (
            min(part.start_a for part in parts),
            max(part.end_a for part in parts),
            min(part.start_b for part in parts),
            max(part.end_b for part in parts),
            shifts.pop() if len(shifts) == 1 else None,
            len(parts),
            part_between(band[0], before, after).cigar,
            part_between(leftmost, before, after).cigar,
        )
        found.append(site)
    return found


Part = collections.namedtuple("Part", "start_a end_a start_b end_b cigar")


def part_between(listed, before, after):
    """An alignment's columns between two anchors. None stands for its own start or end."""
    first = listed.columns.index(before) + 1 if before else 0
    end = listed.columns.index(after) if after else len(listed.columns)
    start_a = before[0] + 1 if before else listed.start_a
    start_b = before[1] + 1 if before else listed.start_b
    letters_a = sum(pos_a is not None for pos_a, _ in listed.columns[first:end])
    letters_b = sum(pos_b is not None for _, pos_b in listed.columns[first:end])
    return Part(start_a, start_a + letters_a - 1, start_b, start_b + letters_b - 1, cigar(listed, first, end))


def alternatives(ranked, min_new, is_local):
    """Each with its number of new pairs."""
    found = []
    used = set()
    for listed in ranked:
        pairs = {column for column in listed.columns if None not in column}
        is_new = (pairs and not pairs & used) if min_new == "all" else len(pairs - used) >= min_new
        if (not found or is_new) and not (is_local and listed.score <= 0):
            found.append((listed, len(pairs - used)))
            used |= pairs
    return found


def probabilities(everything, temperature):
    """The share of the weight in the alignments that have each column."""
    weights = [math.exp(-min(listed.excess / Fraction(temperature), 1000)) for listed in everything]
    total = math.fsum(weights)
    shares = collections.Counter()
    for listed, weight in zip(everything, weights, strict=True):
        for column in listed.columns:
            shares[column] += weight / total
    return shares


def evalue_of_rows(row_a, row_b, length_a, length_b, alphabet):
    """Every run of columns is scored as an alignment of its own."""
    blosum = substitution_matrices.load("BLOSUM62")

    def pair_score(x, y):
        if alphabet == "protein":
            return blosum[tuple(letter if letter in blosum.alphabet else "X" for letter in (x, y))]
        if "N" in (x, y):
            return 0
        return 2 if x == y or {x, y} == {"T", "U"} else -3

    gap_open, gap_extend, lambda_, k = (11, 1, 0.267, 0.041) if alphabet == "protein" else (5, 2, 0.625, 0.41)
    columns = zip(row_a.upper(), row_b.upper(), strict=True)
    scores = [-gap_extend if "-" in column else pair_score(*column) for column in columns]
    best = 0
    for start, end in itertools.combinations(range(len(scores) + 1), 2):
        gaps = len(re.findall("-+", f"{row_a[start:end]} {row_b[start:end]}"))
        best = max(best, sum(scores[start:end]) - gap_open * gaps)
    return k * length_a * length_b * math.exp(-lambda_ * best)


def variants(a, b, optimal, mode="local"):
    """The first and the last anchor, and (start, end, ref, alt) for each variant. None if there is no anchor.

    Where the two must start or end together, that corner stands for the anchor.
    """
    a, b = (text.upper().replace("U", "T") for text in (a, b))
    anchors = sorted(set.intersection(*({pair for pair in each.columns if None not in pair} for each in optimal)))
    if not anchors:
        return None
    found = [(i, i, a[i - 1], b[j - 1]) for i, j in anchors]
    first, last = anchors[0], anchors[-1]
    if mode != "local" and "start" not in mode:
        first, anchors = (1, 1), [(0, 0), *anchors]
    if mode != "local" and "end" not in mode:
        last, anchors = (len(a), len(b)), [*anchors, (len(a) + 1, len(b) + 1)]
    found += [(i + 1, k - 1, a[i : k - 1], b[j : m - 1]) for (i, j), (k, m) in itertools.pairwise(anchors)]

    def differ(ref, alt):
        return len(ref) != len(alt) or any(x != y and "N" not in (x, y) for x, y in zip(ref, alt, strict=True))

    return first, last, sorted(variant for variant in found if differ(*variant[2:]))
