"""Families of sequences whose true alignment is known, and their alignments by MAFFT."""

import itertools
import random
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import evolution
from Bio import SeqIO
from Bio.Seq import translate
from evolution import INDEL_LENGTHS, INDEL_WEIGHTS, KAPPA, TRANSITIONS, Site
from inputs import AMINO_ACIDS, BASES

INDELS_FOR_EACH_SUBSTITUTION = 0.08
SHAPE_OF_THE_RATES = 1.0  # of their gamma distribution

# It gives a sequence after so much change for each site.
Descend = Callable[[random.Random, list[Site], float], list[Site]]


class Member(NamedTuple):
    letters: str
    true_columns: list[int]  # of each letter; two letters are a right pair if these are equal
    is_trusted: list[bool]


class Family(NamedTuple):
    name: str
    members: list[Member]

    def sample(self, size: int) -> "Family":
        return Family(self.name, random.Random(self.name).sample(self.members, size))


def reference_families(folder: Path) -> list[Family]:
    """Each is aligned FASTA, in which upper-case letters are trusted."""
    families = []
    for file in sorted(folder.glob("*.afa")):
        members = []
        for record in SeqIO.parse(file, "fasta"):
            letters = {column: letter for column, letter in enumerate(record.seq) if letter.isalpha()}
            is_trusted = [letter.isupper() for letter in letters.values()]
            members.append(Member("".join(letters.values()).upper(), list(letters), is_trusted))
        families.append(Family(file.stem, members))
    return families


def nucleotide_family(seed: object, size: int, length: int, height: float) -> Family:
    """`height` is in substitutions for each site, from the root to each tip."""
    generator = random.Random(f"{seed} {size} {height}")
    root = [_new_base(generator, index) for index in range(length)]
    return _family(generator, root, size, height, _nucleotide_descendant)


def coding_family(seed: object, size: int, codons: int, height: float) -> Family:
    """`height` is in mutations for each codon, of which selection keeps a part."""
    generator = random.Random(f"{seed} {size} {height}")
    root = [evolution.new_site(generator, index) for index in range(codons)]
    return _family(generator, root, size, height, evolution.descendant)


def protein_family(seed: object, size: int, length: int, height: float) -> Family:
    family = coding_family(seed, size, length, height)
    members = [Member(translate(each.letters), each.true_columns[::3], each.is_trusted[::3]) for each in family.members]
    assert all(set(member.letters) <= set(AMINO_ACIDS) for member in members)
    return Family(family.name, members)


def _family(generator: random.Random, root: list[Site], size: int, height: float, descend: Descend) -> Family:
    new_labels = itertools.count(len(root))

    def tips(sites: list[Site], count: int, height_left: float) -> Iterator[list[Site]]:
        """Yield the tips of a random tree."""
        if count == 1:
            yield sites
            return
        on_the_left = generator.randint(1, count - 1)
        for tips_below in (on_the_left, count - on_the_left):
            branch = height_left if tips_below == 1 else height_left * generator.uniform(0, 0.5)
            changed = descend(generator, sites, branch)
            labelled = [site._replace(ancestor=next(new_labels)) if site.ancestor is None else site for site in changed]
            yield from tips(labelled, tips_below, height_left - branch)

    members = []
    for sites in tips(root, size, height):
        true_columns = [3 * site.ancestor + phase for site in sites for phase in range(len(site.codon))]
        members.append(Member("".join(site.codon for site in sites), true_columns, [True] * len(true_columns)))
    return Family(f"{size} rows at {height}", members)


def _new_base(generator: random.Random, ancestor: int | None) -> Site:
    """Its `codon` is one base, and its `omega` is its rate."""
    return Site(generator.choice(BASES), generator.gammavariate(SHAPE_OF_THE_RATES, 1), ancestor)


def _nucleotide_descendant(generator: random.Random, parent: list[Site], substitutions: float) -> list[Site]:
    sites = list(parent)
    for _ in range(round(substitutions * len(parent))):
        (place,) = generator.choices(range(len(sites)), [site.omega for site in sites])
        old = sites[place].codon
        others = BASES.replace(old, "")
        (base,) = generator.choices(others, [KAPPA if each == TRANSITIONS[old] else 1 for each in others])
        sites[place] = sites[place]._replace(codon=base)
        if generator.random() < INDELS_FOR_EACH_SUBSTITUTION:
            place = generator.randrange(len(sites))
            (length,) = generator.choices(INDEL_LENGTHS, INDEL_WEIGHTS)
            if generator.random() < 0.5:
                del sites[place : place + length]
            else:
                sites[place:place] = [_new_base(generator, None) for _ in range(length)]
    return sites


def by_mafft(sequences: list[str], *options: str) -> list[str]:
    given = "".join(f">{index}\n{letters}\n" for index, letters in enumerate(sequences))
    command = ["mafft", "--quiet", *options, "/dev/stdin"]
    printed = subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout
    return ["".join(record.splitlines()[1:]).upper() for record in printed.split(">")[1:]]


def codons_by_mafft(sequences: list[str], *options: str) -> list[str]:
    """Align their proteins, and put the codons back."""
    rows = []
    for letters, row in zip(sequences, by_mafft(list(map(translate, sequences)), "--amino", *options), strict=True):
        codons = (letters[start : start + 3] for start in range(0, len(letters), 3))
        rows.append("".join("---" if residue == "-" else next(codons) for residue in row))
    return rows
