"""This module defines a feature of a reference, such as a gene or a promoter, whichever file it came from."""

from collections import Counter
from enum import Enum, auto
from typing import NamedTuple

from nearalign.core.pair import Stretch

_CODING_TYPES = ("cds", "mat_peptide", "mature_protein_region", "mature_protein_region_of_cds")
_GENE_TYPES = ("gene", "mrna", "transcript", "primary_transcript", "prim_transcript")
_TYPES_INSIDE_A_GENE = ("exon", "intron", "start_codon", "stop_codon")
_WHOLE_SEQUENCE_TYPES = ("source", "region", "chromosome", "contig", "scaffold", "supercontig", "databank_entry")


class Role(Enum):
    CODING = auto()
    GENE = auto()  # or its transcript
    PART_OF_A_GENE = auto()
    OTHER = auto()


def role_of(type_name: str) -> Role | None:
    """Take a type of GenBank or of the Sequence Ontology. One that stands for the whole sequence has no role."""
    type_name = type_name.lower()
    if type_name in _CODING_TYPES:
        return Role.CODING
    if type_name in _GENE_TYPES:
        return Role.GENE
    if type_name in _TYPES_INSIDE_A_GENE:
        return Role.PART_OF_A_GENE
    return None if type_name in _WHOLE_SEQUENCE_TYPES else Role.OTHER


def name_for(type_name: str, own_name: str | None, gene: str | None) -> str:
    """A domain or an exon without a name of its own must not pass for its whole gene."""
    if own_name or not gene:
        return own_name or type_name
    return gene if role_of(type_name) in (Role.CODING, Role.GENE) else f"{gene} {type_name}"


class Feature(NamedTuple):
    """Its `parts` are in the order in which they are read. On a circle, one may end past the reference's length."""

    name: str
    role: Role
    parts: tuple[Stretch, ...]
    is_on_the_minus_strand: bool = False

    # Only of a coding sequence
    phase: int = 0  # the letters before its first whole codon
    genetic_code: str | None = None  # as the file has it
    lacks_its_start: bool = False
    identifier: str | None = None  # to tell it from another of the same name


class AnnotatedSequence(NamedTuple):
    """It holds the features of one sequence, and whatever their file says of that sequence."""

    name: str
    features: list[Feature]
    length: int | None = None
    letters: str | None = None
    is_circular: bool = False


def with_distinct_proteins(features: list[Feature]) -> list[Feature]:
    """The isoforms of a gene have one name, but not the same numbering. So each also gets its identifier."""
    distinct = {(feature.name, feature.parts) for feature in features if feature.role is Role.CODING}
    isoforms = Counter(name for name, _ in distinct)

    def renamed(feature: Feature) -> Feature:
        if feature.role is not Role.CODING or isoforms[feature.name] == 1:
            return feature
        return feature._replace(name=f"{feature.name}/{feature.identifier or feature.parts[0].start}")

    return list(map(renamed, features))
