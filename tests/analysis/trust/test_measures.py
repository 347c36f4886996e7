"""The posteriors and consistencies behind `trust` are those of their definitions, and the shortcuts do not matter."""

import itertools
import math
import random
from collections import Counter

import brute_force
import numpy as np
import pytest
from cases import random_letters
from made_up_families import AMINO_ACIDS, letters_of, true_codon_rows, true_rows
from spies import spy_on

from nearalign import Neighborhood, Scheme
from nearalign.analysis.trust import consistency, pairs, posteriors
from nearalign.core.records import Record
from nearalign.engine.posterior import regions
from nearalign.inputs.prepare_alignment import prepare_alignment
from nearalign.library.trust_result import measure
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.settings import Choices

RULES = {"kind": "similarity", "match": 2, "mismatch": -1, "gap_open": 1, "gap_extend": 1}
TEMPERATURE = 1.5


def prepared_from(rows, scheme=None):
    records = [Record(str(number), row) for number, row in enumerate(rows)]
    return prepare_alignment(records, Choices(bands=OPTIMAL_ONLY, scheme=scheme))


def measures_of(rows, scheme=None):
    prepared = prepared_from(rows, scheme)
    return measure(prepared, pairs.choose_pairs(prepared), workers=None)


def henikoff_weight(row, rows):
    shares = []
    for letter, column in zip(row, zip(*rows, strict=True), strict=True):
        counts = Counter(letters_of("".join(column)))
        if letter != "-":
            shares.append(counts.total() / len(counts) / counts[letter])
    return sum(shares) / len(shares)


def by_definition(rows, posteriors_of):
    """`posteriors_of` gives the probability of each pair of positions in two sequences."""
    width = len(rows[0])
    columns_of = [[column for column, letter in enumerate(row) if letter != "-"] for row in rows]
    between = np.zeros((len(rows), len(rows), width, width))
    for x, y in itertools.combinations(range(len(rows)), 2):
        if set(columns_of[x]) & set(columns_of[y]):
            for (i, j), probability in posteriors_of(letters_of(rows[x]), letters_of(rows[y])).items():
                if i and j and probability >= posteriors.LEAST_KEPT:
                    between[x, y, columns_of[x][i - 1], columns_of[y][j - 1]] = probability
            between[y, x] = between[x, y].T
    weights = np.array([henikoff_weight(row, rows) for row in rows])

    def direction(x, column):
        profile = np.zeros(width)
        partners = [y for y in range(len(rows)) if y != x and set(columns_of[x]) & set(columns_of[y])]
        for other in range(width):
            there = [y for y in partners if rows[y][other] != "-"]
            values = [*between[x, there, column, other], 0]
            profile[other] = np.average(values, weights=[*weights[there], weights[partners].mean()])
        return profile / (np.linalg.norm(profile) or 1)

    of_letters = np.full((len(rows), width), np.nan)
    of_columns = np.full(width, np.nan)
    for column in range(width):
        present = [x for x, row in enumerate(rows) if row[column] != "-"]
        if len(present) > 1:
            for x in present:
                of_letters[x, column] = between[x, present, column, column].sum() / (len(present) - 1)
            directions = [direction(x, column) for x in present]
            of_columns[column] = np.mean([one @ other for one, other in itertools.combinations(directions, 2)])
    return of_letters, of_columns


def assert_close(measures, expected):
    for found, wanted in zip(measures, expected, strict=True):
        np.testing.assert_allclose(found, wanted, atol=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed):
    generator = random.Random(seed)
    rows = ["".join(generator.sample(random_letters(generator, 4) + "--", 6)) for _ in range(generator.randint(2, 5))]

    def by_brute_force(a, b):
        return brute_force.probabilities(brute_force.every_alignment(a, b, RULES), TEMPERATURE)

    assert_close(measures_of(rows, Scheme(**RULES, temperature=TEMPERATURE)), by_definition(rows, by_brute_force))


@pytest.mark.parametrize("preset", ["gonnet", "blastn", "long-gaps"])
def test_longer_rows_have_the_posteriors_of_confidence(monkeypatch, preset):
    monkeypatch.setattr(consistency, "_LEAST_WORTH_MERGING", 50)
    merges = spy_on(monkeypatch, consistency._SparseSums, "_merge")
    rows = true_rows(random.Random(preset), 4, 60, 0.35, AMINO_ACIDS if preset == "gonnet" else "ACGT")

    def by_confidence(a, b):
        return {(cell.pos_a, cell.pos_b): cell.probability for cell in Neighborhood(a, b, preset).confidence().cells()}

    assert_close(measures_of(rows, preset), by_definition(rows, by_confidence))
    assert len(merges) > len(rows) + 1


@pytest.mark.parametrize(("preset", "divergence"), [("blastn", 0.02), ("blastn", 0.3), ("codons", 0.01)])
def test_the_strip_gives_what_the_whole_matrix_does(monkeypatch, preset, divergence):
    generator = random.Random(preset)
    if preset == "codons":
        rows = true_codon_rows(generator, 3, 300, divergence, indels=1)
    else:
        rows = true_rows(generator, 3, 900, divergence, indels=1)
    rows = [row[:450] + ("CAG" * 7 + "---" * 3 if index else "CAG" * 10) + row[450:] for index, row in enumerate(rows)]
    strips = spy_on(monkeypatch, regions, "strip")
    in_the_strip = measures_of(rows, preset)
    assert all(call.result.cells < 900 * 900 / (6 if divergence < 0.1 else 3) for call in strips)

    monkeypatch.setattr(posteriors, "REACH", 2000)
    monkeypatch.setattr(posteriors, "REACH_WHERE_ALIKE", 2000)
    assert_close(in_the_strip, measures_of(rows, preset))


def test_a_sample_of_the_pairs_gives_nearly_the_same(monkeypatch):
    rows = true_rows(random.Random(0), 80, 50, 0.4, AMINO_ACIDS, indels=1)
    assert len(pairs.choose_pairs(prepared_from(rows))) < math.comb(80, 2) / 2
    sampled = measures_of(rows)
    monkeypatch.setattr(pairs, "LEAST_PAIRS", 10_000)
    whole = measures_of(rows)
    assert np.nanmean(abs(sampled.consistencies - whole.consistencies)) < 0.03
    assert np.nanmean(abs(sampled.posteriors - whole.posteriors)) < 0.03


def test_the_sample_grows_linearly_and_reaches_rare_insertions_and_fragments():
    generator = random.Random(1)
    counts = []
    for size in (100, 1000):
        rows = [row + "--------" for row in true_rows(generator, size, 30, 0.3, indels=0)]
        rows[3] = rows[3][:30] + "ACGT----"
        rows[70] = rows[70][:30] + "ACGTTTGA"
        rows[50:62] = [row[:34] + "TTGA" for row in rows[50:62]]
        rows[5] = "-" * 34 + "TTGA"
        chosen = set(map(frozenset, pairs.choose_pairs(prepared_from(rows))))
        assert {3, 70} in chosen
        assert set().union(*chosen) == set(range(size))
        counts.append(len(chosen))
    assert counts[1] < 11 * counts[0]
