"""Short pairs under every kind of scheme, mode and strand, straight or circular, with all their alignments listed."""

import dataclasses
import functools
import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction

import brute_force
import brute_force_genes
import pytest
from Bio.Seq import reverse_complement
from cases import DYADIC, FIT, GAP_FORMS, OVERLAP, mode_options, random_letters, random_rules
from molecules import rotated

from nearalign import Neighborhood, Scheme

KINDS = [*GAP_FORMS, *brute_force_genes.KINDS]
# Each is a mode, a rule for end gaps, and whether a is a circle.
ENDS = [("global", rule, False) for rule in ("charge", "forbid", "free")]
ENDS += [(mode, "charge", False) for mode in ("local", FIT, OVERLAP, "b-start,a-end")]
ENDS += [(mode, "charge", True) for mode in ("local", FIT)]

every_kind = pytest.mark.parametrize("kind", KINDS)


@dataclass(frozen=True)
class Placed:
    """It is an alignment on one strand, and at one cut. `columns` has the user's positions."""

    listed: brute_force.Listed
    columns: tuple
    cigar: str
    cut: int | None

    @property
    def score(self):
        return self.listed.score

    @property
    def excess(self):
        return self.listed.excess

    @property
    def pairs(self):
        return [column for column in self.columns if None not in column]


@dataclass(frozen=True, eq=False)
class Situation:
    a: str
    b: str
    rules: dict
    mode: str
    strand: str
    is_circular: bool
    ties: str
    kind: str

    @property
    def protein(self):
        return brute_force_genes.KINDS.get(self.kind, [None])[-1]

    @property
    def options(self):
        options = {**mode_options(self.mode), "strand": self.strand, "circular": self.is_circular, "ties": self.ties}
        return options if self.kind in brute_force_genes.KINDS else options | {"alphabet": "nucleotide"}

    @property
    def arguments(self):
        return self.a, self.b, Scheme(**self.rules)

    def neighborhood(self, **options):
        return Neighborhood(*self.arguments, **self.options, **options)

    def with_rules(self, **changes):
        return dataclasses.replace(self, rules=self.rules | changes)

    @property
    def placings(self):
        """Return every strand and cut that may be chosen."""
        strands = "+-" if self.strand == "best" else self.strand
        return list(itertools.product(strands, range(1, len(self.a) + 1) if self.is_circular else [None]))

    @functools.cache  # noqa: B019
    def everything(self, strand, cut):
        """Return the alignments in rank order."""
        a = self.a if cut is None else rotated(self.a, cut - 1)
        if self.kind in GAP_FORMS:
            b = self.b if strand == "+" else reverse_complement(self.b)
            everything = brute_force.every_alignment(a, b, self.rules, self.mode, self.ties)
            cigar_of = brute_force.cigar
        else:
            genes = brute_force_genes.Genes(a, self.b, self.rules, self.protein, strand, 1, self.is_circular)
            everything = genes.every_alignment(self.mode, self.ties)
            cigar_of = genes.cigar
        return [
            Placed(
                listed, tuple(self.as_given(*column, strand, cut) for column in listed.columns), cigar_of(listed), cut
            )
            for listed in everything
        ]

    def as_given(self, i, j, strand, cut):
        if i is not None and cut is not None:
            i = (i + cut - 2) % len(self.a) + 1
        if j is not None and strand == "-":
            j = len(self.b) * (3 if self.protein == "b" else 1) + 1 - j
        if i is not None and self.protein == "a":
            i = math.ceil(i / 3)
        if j is not None and self.protein == "b":
            j = math.ceil(j / 3)
        return i, j


def from_the_best_of(alignments):
    """Return some alignments, in rank order, with their excesses counted from the first."""
    return [
        dataclasses.replace(each, listed=dataclasses.replace(each.listed, excess=each.excess - alignments[0].excess))
        for each in alignments
    ]


def band_of(alignments, generator):
    """Return a width whose edge is the excess of some alignment, and the alignments within it."""
    within = generator.choice(alignments[: generator.choice([5, 40, 200])]).excess
    return Fraction(within), [each for each in alignments if each.excess <= within]


@functools.cache
def situations(kind, seed=0):
    generator = random.Random(f"{kind} {seed}")
    found = []
    for (mode, end_gaps, is_circular), strand in itertools.product(ENDS, ["+", "-", "best"]):
        if is_circular and kind in ("codons", "protein-a"):
            continue  # the coding sequence cannot be a circle
        is_slow = is_circular or mode == "local"
        if kind in GAP_FORMS:
            rules = random_rules(generator, "similarity", end_gaps, kind, DYADIC)
            letters = generator.choice(["AT", "ACGT"])
            a, b = (random_letters(generator, generator.randint(2, 4 if is_slow else 5), letters) for _ in "ab")
        else:
            rules = brute_force_genes.random_rules(generator, kind, end_gaps)
            a, b = _genes(generator, kind, (5, 3) if is_slow else generator.choice([(7, 3), (6, 4)]))
        ties = generator.choice(["left", "right"])
        situation = Situation(a, b, rules, mode, strand, is_circular, ties, kind)
        if any(situation.everything(*placing) for placing in situation.placings):
            found.append(situation)
    return found


def _genes(generator, kind, lengths):
    sequences = {
        side: brute_force_genes.letters_with_signals(generator, n) for side, n in zip("ab", lengths, strict=True)
    }
    if protein := brute_force_genes.KINDS[kind][-1]:
        sequences[protein] = random_letters(generator, max(1, len(sequences[protein]) // 3), "MWLKVS")
    return sequences.values()
