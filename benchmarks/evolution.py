"""Simulates coding sequences with a known history, by a codon model after Goldman and Yang (1994).

It knows nothing of BLOSUM62, so it does not favour the preset that it tests.
"""

import random
from typing import NamedTuple

from inputs import BASES, RESIDUES, SENSE_CODONS

TRANSITIONS = {"A": "G", "G": "A", "C": "T", "T": "C"}
KAPPA = 2.5  # a transition is so many times as likely as each transversion
# dN/dS, and the share of the codons that have it.
OMEGAS = {0.05: 0.5, 0.3: 0.35, 1.0: 0.15}
INDELS_FOR_EACH_MUTATION = 0.02
INDEL_LENGTHS = range(1, 21)  # in codons
INDEL_WEIGHTS = [length**-1.7 for length in INDEL_LENGTHS]


class Site(NamedTuple):
    codon: str
    omega: float
    ancestor: int | None  # its index in the root, or None if it was inserted


def new_site(generator: random.Random, ancestor: int | None) -> Site:
    (omega,) = generator.choices(list(OMEGAS), list(OMEGAS.values()))
    return Site(generator.choice(SENSE_CODONS), omega, ancestor)


def descendant(generator: random.Random, root: list[Site], mutations_of_a_codon: float) -> list[Site]:
    """Selection keeps every silent mutation, a share omega of the others, and none that makes a stop."""
    sites = list(root)
    for _ in range(round(mutations_of_a_codon * len(root))):
        place = generator.randrange(len(sites))
        site = sites[place]
        if generator.random() < INDELS_FOR_EACH_MUTATION:
            (length,) = generator.choices(INDEL_LENGTHS, INDEL_WEIGHTS)
            if generator.random() < 0.5:
                del sites[place : place + length]
            else:
                sites[place:place] = [new_site(generator, None) for _ in range(length)]
            continue
        phase = generator.randrange(3)
        others = BASES.replace(site.codon[phase], "")
        (base,) = generator.choices(others, [KAPPA if each == TRANSITIONS[site.codon[phase]] else 1 for each in others])
        codon = site.codon[:phase] + base + site.codon[phase + 1 :]
        if codon in RESIDUES and (RESIDUES[codon] == RESIDUES[site.codon] or generator.random() < site.omega):
            sites[place] = site._replace(codon=codon)
    return sites


def true_rows(generator: random.Random, codons: int, mutations_of_a_codon: float) -> tuple[str, str]:
    """Return the true alignment of two descendants of one root. Each has half of the mutations."""
    root = [new_site(generator, index) for index in range(codons)]
    a, b = (descendant(generator, root, mutations_of_a_codon / 2) for _ in "ab")
    shared = {site.ancestor for site in a} & {site.ancestor for site in b} - {None}
    row_a = row_b = ""
    while a or b:
        if a and a[0].ancestor not in shared:
            row_a, row_b = row_a + a.pop(0).codon, row_b + "---"
        elif b[0].ancestor not in shared:
            row_a, row_b = row_a + "---", row_b + b.pop(0).codon
        else:
            row_a, row_b = row_a + a.pop(0).codon, row_b + b.pop(0).codon
    return row_a, row_b
