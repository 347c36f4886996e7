"""Seeded families of sequences, whose true multiple alignment is known."""

import re

from cases import random_letters
from made_up_genes import SENSE_CODONS

BASES = "ACGT"
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def true_rows(generator, size, length, divergence, units=BASES, indels=2):
    """Each row descends from one root, with so many insertions or deletions. A unit is a letter or a codon."""
    gap = "-" * len(units[0])
    root = generator.choices(units, k=length)
    rows = [
        [generator.choice(units) if generator.random() < divergence else each for each in root] for _ in range(size)
    ]
    for row in rows:
        for _ in range(indels):
            place = generator.randrange(10, len(row) - 15)
            count = generator.randint(1, 4)
            if generator.random() < 0.5:
                row[place : place + count] = [gap] * count
                continue
            for other in rows:
                other[place:place] = generator.choices(units, k=count) if other is row else [gap] * count
    return ["".join(row) for row in rows]


def true_codon_rows(generator, size, codons, divergence, indels=2):
    return true_rows(generator, size, codons, divergence, SENSE_CODONS, indels)


def with_a_shift(row, start, end, by):
    """Misalign the letters of the columns from `start` to `end`, by moving them to the right over some others."""
    return row[:start] + "-" * by + row[start:end] + row[end + by :]


def unrelated_row(generator, like, letters=BASES):
    return re.sub("[^-]", lambda _: random_letters(generator, 1, letters), like)


def letters_of(row):
    return row.replace("-", "")
