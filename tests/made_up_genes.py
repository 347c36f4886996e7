"""Seeded coding sequences and genes, whose exons and changes are known."""

import re
from typing import NamedTuple

from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import translate
from cases import random_letters

SENSE_CODONS = sorted(standard_dna_table.forward_table)


def coding_sequence(generator, codons):
    """It has so many codons between its ATG and its stop."""
    return "ATG" + "".join(generator.choices(SENSE_CODONS, k=codons)) + "TAA"


def protein_of(letters):
    return translate(letters).rstrip("*")


def with_silent_changes(generator, letters):
    """Only the third letter of a codon changes."""

    def synonym(codon):
        synonyms = [codon[:2] + base for base in "ACGT" if translate(codon[:2] + base) == translate(codon)]
        return generator.choice(synonyms)

    return "".join(map(synonym, re.findall("...", letters)))


class Gene(NamedTuple):
    letters: str
    introns: list  # the first and the last position of each


def with_introns(generator, transcript, cuts, length=80, flank=0):
    """An intron follows so many letters of the transcript, for each of `cuts`."""
    letters = random_letters(generator, flank)
    introns = []
    for start, end in zip([0, *cuts], cuts, strict=False):
        letters += transcript[start:end]
        introns.append((len(letters) + 1, len(letters) + length))
        letters += "GT" + random_letters(generator, length - 4) + "AG"
    return Gene(letters + transcript[cuts[-1] :] + random_letters(generator, flank), introns)


def introns_in(cigar, start_a):
    introns = []
    for length, operation in re.findall(r"(\d+)(\D)", cigar):
        if operation == "N":
            introns.append((start_a, start_a + int(length) - 1))
        if operation != "I":
            start_a += int(length)
    return introns
