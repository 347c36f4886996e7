"""Alignments with codons and introns, straight from the definitions. It shares no code with nearalign."""

import functools
import itertools
import re
from fractions import Fraction

import brute_force
import numpy as np
from Bio.Align import substitution_matrices
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import reverse_complement

BLOSUM62 = substitution_matrices.load("BLOSUM62")

# Each is whether it has codons, whether it has introns, and the side that is a protein.
KINDS = {
    "codons": (True, False, None),
    "protein-a": (True, False, "a"),
    "protein-b": (True, False, "b"),
    "spliced": (False, True, None),
    "spliced-codons": (True, True, None),
    "spliced-protein": (True, True, "b"),
}
PIECES = ["GT", "AG", "GC", "CT", "AC", "TAA", "TGG", "ATG", "A", "C", "G", "T", "N"]


def random_rules(generator, kind, end_gaps):
    has_codons, has_introns, _ = KINDS[kind]
    extend = generator.choice([0, 1, 1, 2, Fraction("0.5")])
    rules = {"kind": "similarity", "end_gaps": end_gaps, "match": 2, "mismatch": generator.choice([-1, -3])}
    rules |= {"gap_open": generator.choice([-extend, 0, 1, 3]), "gap_extend": extend}
    if has_codons:
        rules |= {"codon_matrix": "BLOSUM62", "stop": generator.choice([-20, -2])}
        rules |= {name: generator.choice([0, 1, 2, 5, "forbid"]) for name in ("frameshift", "split_codon")}
    if has_introns:
        rules |= {f"intron_{name}": generator.choice([0, 1, 2]) for name in ("cost", "gc", "other")}
        rules["intron_min_length"] = generator.randint(2, 4)
    return rules


def letters_with_signals(generator, length):
    return "".join(generator.choices(PIECES, k=length))[:length]


class Genes:
    """It scores a pair. `protein` is the side that is one, if any. Positions count letters as they are aligned.

    Every score is worked out on the strand of b. So on the minus strand, a is turned round, and b is not.
    """

    def __init__(self, a, b, rules, protein=None, strand="+", code=1, is_circular=False):
        self.rules = rules
        self.protein = protein
        self.is_minus = strand == "-"
        self.is_circular = is_circular
        self.table = unambiguous_dna_by_id[code]
        self.coding = protein or ("b" if "intron_cost" in rules else "a")
        self.a = "".join(3 * residue for residue in a) if protein == "a" else a
        self.b = "".join(3 * residue for residue in b) if protein == "b" else b
        self.is_turned = self.is_minus and (self.coding == "b" or "codon_matrix" not in rules)
        if self.is_minus:
            self.b = self.b[::-1] if protein == "b" else reverse_complement(self.b)
        self.read_a = reverse_complement(self.a) if self.is_turned else self.a
        self.read_b = self.b
        if self.is_turned:
            self.read_b = self.b[::-1] if protein == "b" else reverse_complement(self.b)

    def residue(self, letters, start, wraps=False):
        if wraps:
            triplet = "".join(letters[index % len(letters)] for index in range(start, start + 3))
        else:
            triplet = letters[start : start + 3] if start >= 0 else ""
        return "*" if triplet in self.table.stop_codons else self.table.forward_table.get(triplet, "X")

    def residues(self, i, j):
        if self.is_turned:
            i, j = len(self.a) - 1 - i, len(self.b) - 1 - j
        phase = (i if self.coding == "a" else j) % 3
        of_a = self.read_a[i] if self.protein == "a" else self.residue(self.read_a, i - phase, self.is_circular)
        of_b = self.read_b[j] if self.protein == "b" else self.residue(self.read_b, j - phase)
        return of_a, of_b

    def pair(self, i, j):
        score = 0 if self.protein else brute_force.letter_score(self.rules, self.a[i], self.b[j])
        if "codon_matrix" not in self.rules:
            return score
        x, y = self.residues(i, j)
        return score + Fraction(self.rules["stop"] if (x == "*") != (y == "*") else BLOSUM62[x][y])

    def plain_gap(self, kind, i, j, length):
        """None if it is forbidden."""
        if self.is_turned:
            i, j = len(self.a) - i - length * (kind == "D"), len(self.b) - j - length * (kind == "I")
        penalties = [brute_force.gap_weight(self.rules, length)]
        if length % 3:
            penalties.append(self.rules.get("frameshift", 0))
        if (i if self.coding == "a" else j) % 3:
            penalties.append(self.rules.get("split_codon", 0))
        return None if "forbid" in penalties else sum(map(Fraction, penalties))

    def intron(self, kind, i, length):
        if kind == "I" or "intron_cost" not in self.rules or length < self.rules["intron_min_length"]:
            return None
        letters = self.a[i : i + length]
        letters = reverse_complement(letters) if self.is_minus else letters
        other = self.rules["intron_other"]
        donor = {"GT": 0, "GC": self.rules["intron_gc"]}.get(letters[:2], other)
        return Fraction(self.rules["intron_cost"] + donor + (0 if letters.endswith("AG") else other))

    def gap(self, kind, i, j, length):
        costs = [self.plain_gap(kind, i, j, length), self.intron(kind, i, length)]
        return min((cost for cost in costs if cost is not None), default=None)

    def every_alignment(self, mode, ties):
        """In rank order. The letters are listed under a scheme that only says which ends are allowed."""
        shapes = {"kind": "similarity", "match": 0, "mismatch": 0, "end_gaps": self.rules["end_gaps"]}
        if mode in ("global", "local"):
            listed = brute_force.end_to_end(self.a, self.b, shapes, mode)
        else:
            listed = brute_force.with_free_ends(self.a, self.b, shapes, mode.split(","))
        pair, gap = functools.cache(self.pair), functools.cache(self.gap)
        found = []
        for _, order, *key in listed:
            runs = list(runs_of(*key))
            if mode == "global" and self.rules["end_gaps"] == "free":
                runs = [run for index, run in enumerate(runs) if run[0] == "P" or 0 < index < len(runs) - 1]
            gaps = [gap(*run) for run in runs if run[0] != "P"]
            if None not in gaps:
                pairs = [pair(i + k, j + k) for kind, i, j, length in runs if kind == "P" for k in range(length)]
                found.append((sum(gaps) - sum(pairs), order, *key))
        found = sorted(sorted(found, reverse=ties == "left"), key=lambda each: each[0])
        return [brute_force.Listed(-cost, cost - found[0][0], *key) for cost, _, *key in found]

    def cigar(self, listed):
        operations = ""
        for kind, i, j, length in runs_of(*listed.key):
            if kind == "P":
                letters = self.residues if self.protein else lambda i, j: (self.a[i], self.b[j])
                operations += "".join("X="[len(set(letters(i + k, j + k))) == 1] for k in range(length))
            else:
                price = self.intron(kind, i, length)
                is_inside = 0 < j < len(self.b) and 0 < i < len(self.a) - length
                is_intron = price is not None and price == self.gap(kind, i, j, length) and is_inside
                operations += ("N" if is_intron else kind) * length
        if self.protein:
            operations = self.with_spliced_codons(operations, listed)
        return "".join(f"{len(list(run))}{kind}" for kind, run in itertools.groupby(operations))

    def with_spliced_codons(self, operations, listed):
        """A residue of b whose three pairs are parted by one intron, and nothing else, matches by their letters."""
        operations = list(operations)
        for first in range(0, len(self.b), 3):
            own = [index for index, (_, j) in enumerate(listed.columns) if j and first < j <= first + 3]
            between = "".join(operations[own[0] : own[-1] + 1]) if own else ""
            if len(own) == 3 and re.fullmatch("[=X]+N+[=X]+", between):
                triplet = "".join(listed.row_a[index] for index in own)
                residue = self.residue(reverse_complement(triplet) if self.is_minus else triplet, 0)
                for index in own:
                    operations[index] = "X="[residue == self.b[first]]
        return "".join(operations)

    @functools.cached_property
    def tables(self):
        """The scores of every pair, and of every whole gap by its two ends. A gap's is the same in every third line."""
        rows, columns = len(self.a) + 1, len(self.b) + 1
        pairs = np.array([[float(self.pair(i, j)) for j in range(columns - 1)] for i in range(rows - 1)])
        deletions = np.full((rows, rows, 3), -np.inf)
        insertions = np.full((3, columns, columns), -np.inf)
        for line in range(3):
            for start, end in itertools.combinations(range(rows), 2):
                if (cost := self.gap("D", start, line, end - start)) is not None:
                    deletions[start, end, line] = -cost
            for start, end in itertools.combinations(range(columns), 2):
                if (cost := self.gap("I", line, start, end - start)) is not None:
                    insertions[line, start, end] = -cost
        return pairs, deletions, insertions

    def log_weight(self, temperature, is_fit, without=None):
        """For longer pairs, in global or fit mode: the logarithm of the sum of exp(score / T) over all alignments.

        It leaves out those that have the pair of positions `without`.
        """
        pairs, deletions, insertions = (table / temperature for table in self.tables)
        if without:
            pairs[without[0] - 1, without[1] - 1] = -np.inf
        rows, columns = len(self.a) + 1, len(self.b) + 1
        after_pair, after_deletion = np.full((2, rows + 1, columns), -np.inf)
        for i in reversed(range(rows)):
            pair = np.append(pairs[i] + after_pair[i + 1, 1:] if i < len(self.a) else after_pair[-1, 1:], -np.inf)
            deletion = log_of_sum(deletions[i][i:, np.arange(columns) % 3] + after_deletion[i:-1], axis=0)
            if is_fit or i == len(self.a):
                pair[-1] = 0
            if is_fit:
                deletion[[0, -1]] = -np.inf
            after_insertion = np.logaddexp(pair, deletion)
            insertion = log_of_sum(insertions[i % 3] + after_insertion, axis=1)
            after_deletion[i] = np.logaddexp(pair, insertion)
            after_pair[i] = np.logaddexp(after_insertion, insertion)
        return log_of_sum(after_pair[:, 0], axis=0) if is_fit else after_pair[0, 0]


def log_of_sum(logarithms, axis):
    largest = np.maximum(logarithms.max(axis), -1e300)
    with np.errstate(divide="ignore"):
        return largest + np.log(np.exp(logarithms - np.expand_dims(largest, axis)).sum(axis))


def runs_of(start_a, start_b, row_a, row_b):
    """Each is its kind, the letters of each sequence before it, and its length."""
    i, j = start_a - 1, start_b - 1
    kinds = ["I" if x == "-" else "D" if y == "-" else "P" for x, y in zip(row_a, row_b, strict=True)]
    for kind, run in itertools.groupby(kinds):
        length = len(list(run))
        yield kind, i, j, length
        i += length * (kind != "I")
        j += length * (kind != "D")
