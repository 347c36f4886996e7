"""These rows say what a variant does to a feature of its reference."""

from enum import StrEnum
from typing import Annotated, NamedTuple

from nearalign.results.columns import Kind

# HGVS writes these where it can name no residues.
UNKNOWN_CHANGE = "?"
UNKNOWN_START = "M1?"
NO_PROTEIN = "0"


class Term(StrEnum):
    """These are the Sequence Ontology's terms, and two of our own. They go from the mildest to the most severe."""

    NONE = "none"
    OVERLAP = "overlap"  # with a feature that is no coding sequence
    INTRON_VARIANT = "intron_variant"
    SYNONYMOUS_VARIANT = "synonymous_variant"
    STOP_RETAINED_VARIANT = "stop_retained_variant"
    START_RETAINED_VARIANT = "start_retained_variant"
    INVERSION = "inversion"  # of the whole coding sequence
    CODING_SEQUENCE_VARIANT = "coding_sequence_variant"  # in a codon that is incomplete or ambiguous
    MISSENSE_VARIANT = "missense_variant"
    INFRAME_DELETION = "inframe_deletion"
    INFRAME_INSERTION = "inframe_insertion"
    STOP_LOST = "stop_lost"
    FRAMESHIFT_VARIANT = "frameshift_variant"
    STOP_GAINED = "stop_gained"
    START_LOST = "start_lost"
    SPLICE_DONOR_VARIANT = "splice_donor_variant"
    SPLICE_ACCEPTOR_VARIANT = "splice_acceptor_variant"
    TRANSCRIPT_ABLATION = "transcript_ablation"


SEVERITY = {term: rank for rank, term in enumerate(Term)}


class Effect(NamedTuple):
    """`effect` and `protein` are those of the variant's mildest placement, and `worst_effect` that of its worst."""

    feature: str
    effect: Term
    protein: str | None
    worst_effect: Term


class EffectColumns(NamedTuple):
    """These are the same in a table, where a variant outside every feature has a row too."""

    feature: Annotated[str | None, Kind.NAME] = None
    effect: str | None = None
    protein: str | None = None
    worst_effect: str | None = None

    @classmethod
    def of(cls, effect: Effect) -> "EffectColumns":
        return cls(effect.feature, effect.effect.value, effect.protein, effect.worst_effect.value)
