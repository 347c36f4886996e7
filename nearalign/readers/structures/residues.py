"""This module tells the residues of a polymer from water and ligands, and gives each its letter."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from Bio.Data.PDBData import nucleic_letters_3to1_extended, protein_letters_3to1_extended

# A residue's link to the next is a bond from the first atom of such a pair to the second.
_LINKS = (("C", "N"), ("O3'", "P"), ("O3*", "P"))
_BACKBONE = frozenset(["CA", *itertools.chain(*_LINKS)])
_LONGEST_BOND = 2.2  # in angstroms
_LONGEST_STEP_OF_ALPHA_CARBONS = 4.3

_CAPS = ("ACE", "FOR", "NH2", "NME")
_NUCLEOTIDES = {name.strip(): letter for name, letter in nucleic_letters_3to1_extended.items()} | {"DU": "U"}
_AMINO_ACIDS = protein_letters_3to1_extended | {"SEC": "U", "PYL": "O", "ASX": "B", "GLX": "Z", "UNK": "X"}
# Force fields name a residue by its protons. In the PDB, some of these names belong to other compounds.
NAMES_OF_FORCE_FIELDS = {
    **dict.fromkeys(["HID", "HIE", "HIP", "HSD", "HSE", "HSP"], "HIS"),
    "CYX": "CYS",
    "CYM": "CYS",
    "ASH": "ASP",
    "GLH": "GLU",
    "LYN": "LYS",
}


@dataclass
class Residue:
    name: str  # such as HIS
    number: str  # with any insertion code, or empty if the file gives none
    is_hetero: bool = False
    atoms: dict[str, Sequence[float]] = field(default_factory=dict)  # of the backbone, and at least one if it has any

    def add_atom(self, name: str, place: Sequence[float]) -> None:
        if name in _BACKBONE or not self.atoms:
            self.atoms.setdefault(name, place)


class Chain(NamedTuple):
    name: str
    residues: list[Residue]
    letters: str
    warning: str | None  # it follows the chain's name in a note


class Structure(NamedTuple):
    entry: str
    chains: list[Chain]


def chain_of(name: str, residues: list[Residue], parents: Mapping[str, str], warning: str | None = None) -> Chain:
    """`parents` has the standard residue for each modified one that the file explains. A cap is no residue."""
    residues = [residue for residue in residues if residue.name not in _CAPS]
    names = [parents.get(residue.name, residue.name) for residue in residues]
    is_nucleic = sum(name in _NUCLEOTIDES for name in names) > sum(name in _AMINO_ACIDS for name in names)
    letters, unknown = (_NUCLEOTIDES, "N") if is_nucleic else (_AMINO_ACIDS, "X")
    return Chain(name, residues, "".join([letters.get(name, unknown) for name in names]), warning)


def chain_of_coordinates(name: str, observed: list[Residue], parents: Mapping[str, str], reason: str) -> Chain:
    """Make a chain of which only the residues with coordinates are known, for this `reason`."""
    warning = None
    breaks = [before for before, after in itertools.pairwise(observed) if _is_a_break(before, after)]
    if breaks:
        warning = (
            f"has a break after residue {breaks[0].number}, and {reason}, so any residues without coordinates are "
            "missing from its sequence"
        )
    return chain_of(name, observed, parents, warning)


def polymer_among(residues: list[Residue]) -> list[Residue]:
    """Leave out water and ligands, and all but the first of the alternatives for one residue.

    A modified residue is written as a ligand is, but it is bonded to a neighbour, or lies between standard ones.
    """
    distinct = [next(group) for _, group in itertools.groupby(residues, lambda residue: residue.number)]
    standard = [
        index for index, residue in enumerate(distinct) if not residue.is_hetero and _may_be_in_a_chain(residue)
    ]
    polymer = []
    for index, residue in enumerate(distinct):
        lies_inside = bool(standard) and standard[0] <= index <= standard[-1]
        neighbours = itertools.pairwise(distinct[max(0, index - 1) : index + 2])
        if _may_be_in_a_chain(residue) and (lies_inside or any(itertools.starmap(are_bonded, neighbours))):
            polymer.append(residue)
    return polymer


def _may_be_in_a_chain(residue: Residue) -> bool:
    has_a_backbone = {"N", "CA", "C"} <= residue.atoms.keys() or {"P", "O3'"} <= residue.atoms.keys()
    is_known = residue.name in _AMINO_ACIDS or residue.name in _NUCLEOTIDES
    return has_a_backbone or is_known or (not residue.is_hetero and residue.name in ("N", "DN", "I", "DI"))


def are_bonded(before: Residue, after: Residue) -> bool:
    lengths = [_distance(before, last, after, first) for last, first in _LINKS]
    return any(length is not None and length <= _LONGEST_BOND for length in lengths)


def _is_a_break(before: Residue, after: Residue) -> bool:
    if any(_distance(before, last, after, first) is not None for last, first in _LINKS):
        return not are_bonded(before, after)
    step = _distance(before, "CA", after, "CA")
    return step is not None and step > _LONGEST_STEP_OF_ALPHA_CARBONS


def _distance(one: Residue, its_atom: str, other: Residue, others_atom: str) -> float | None:
    if its_atom in one.atoms and others_atom in other.atoms:
        return math.dist(one.atoms[its_atom], other.atoms[others_atom])
    return None
