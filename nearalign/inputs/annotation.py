"""This module gives each reference of `variants` its features: those of --annotation, or else those of its own map."""

import contextlib
from dataclasses import dataclass

from nearalign.core.features import AnnotatedSequence, Feature, Role, with_distinct_proteins
from nearalign.core.feedback import first_of, flag, note
from nearalign.core.genetic_code import read_genetic_code
from nearalign.core.letters import as_bases
from nearalign.core.placed_features import PlacedFeature, Strand
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.readers.annotations import annotation_of, read_annotation
from nearalign.readers.room import Room
from nearalign.readers.source import File, file_label
from nearalign.settings import Settings

_LEAST_IDENTITY = 0.9  # of a map's letters with the reference's, position by position
_FIX = "give the annotation of this very reference"


@dataclass(frozen=True)
class Annotation:
    features: list[list[PlacedFeature]]  # by reference
    was_asked_for: bool  # or else they are the references' own, which only text and plots show


def annotation_for(references: list[Record], given: File | list[Record] | None, settings: Settings) -> Annotation:
    if given is None:
        return Annotation([_own_features(reference, settings) for reference in references], was_asked_for=False)
    if isinstance(given, list):
        label = flag("annotation")
        sequences = list(map(annotation_of, given))
    else:
        label = file_label(given)
        sequences = read_annotation(given, Room(settings.max_memory))
    by_name = {sequence.name: sequence for sequence in sequences if sequence.features}
    if not by_name:
        raise InputError(f"{label} has no features; give a file that has some, or leave out {flag('annotation')}")

    if not any(reference.name in by_name for reference in references):
        features = [_under_another_name(references, list(by_name.values()), settings, label)]
    else:
        features = []
        for reference in references:
            sequence = by_name.get(reference.name)
            features.append(_placed(sequence, reference, settings, label) if sequence else [])
        if lacking := [reference.name for reference in references if reference.name not in by_name]:
            note(f"{label} has no features for {first_of(lacking)}")
    if with_stops := [feature.name for each in features for feature in each if feature.has_a_stop_inside]:
        note(
            f"{label}: a stop lies inside the coding sequence {first_of(with_stops)}, so its effects may be wrong; "
            f"check that the annotation is of this reference, and {flag('genetic_code')}"
        )
    return Annotation(features, was_asked_for=True)


def _own_features(reference: Record, settings: Settings) -> list[PlacedFeature]:
    """The user did not ask for them, so one that cannot be used is no error."""
    if not reference.features:
        return []
    sequence = annotation_of(reference)
    placed = []
    for feature in with_distinct_proteins(sequence.features):
        with contextlib.suppress(InputError):
            placed += _placed(sequence._replace(features=[feature], letters=None), reference, settings, reference.name)
    return placed


def _under_another_name(
    references: list[Record], sequences: list[AnnotatedSequence], settings: Settings, label: str
) -> list[PlacedFeature]:
    """One sequence often has two accessions."""
    names = f"{label} is of {first_of([each.name for each in sequences])}"
    names += f", but the reference is {first_of([each.name for each in references])}"
    if len(references) > 1 or len(sequences) > 1:
        raise InputError(f"{names}; give each sequence the same name in both")
    features = _placed(sequences[0], references[0], settings, label)
    coding = [feature for feature in features if feature.role is Role.CODING]
    if 2 * sum(feature.has_a_stop_inside for feature in coding) > len(coding):
        raise InputError(f"{names}, in which most of its coding sequences have stops; {_FIX}")
    note(f"{names}; it fits, so it is taken for the same sequence")
    return features


def _placed(sequence: AnnotatedSequence, reference: Record, settings: Settings, label: str) -> list[PlacedFeature]:
    _check_the_sequence(sequence, reference, label)
    length = len(reference.letters)
    is_circular = settings.circular or sequence.is_circular or reference.is_circular
    strands = [Strand(reference.letters, is_minus, is_circular) for is_minus in (False, True)]
    placed = []
    for feature in with_distinct_proteins(sequence.features):
        for part in feature.parts:
            last_possible = part.start + length - 1 if is_circular else length
            if part.length > 0 and (part.start > length or part.end > last_possible):
                raise InputError(
                    f"{label}: {feature.name} lies at {part.start}..{part.end}, but {reference.name} has only "
                    f"{length:,} letters; {_FIX}, and if that is a circle, add {flag('circular', True)}"
                )
        feature = feature._replace(parts=tuple(part for part in feature.parts if part.length > 0))
        if feature.parts:
            strand = strands[feature.is_on_the_minus_strand]
            placed.append(PlacedFeature(feature, strand, _genetic_code_of(feature, settings, label)))
    return placed


def _check_the_sequence(sequence: AnnotatedSequence, reference: Record, label: str) -> None:
    length = len(reference.letters)
    if sequence.length not in (None, length):
        raise InputError(
            f"{label} is of {sequence.name}, with {sequence.length:,} letters, but {reference.name} has "
            f"{length:,}; {_FIX}"
        )
    if sequence.letters is None or sequence.letters == reference.letters:
        return
    same = sum(map(str.__eq__, as_bases(sequence.letters), as_bases(reference.letters)))
    if same < _LEAST_IDENTITY * length:
        raise InputError(
            f"{sequence.name} in {label} has other letters than {reference.name}, or starts elsewhere; {_FIX}, or "
            "use the map itself as the reference"
        )


def _genetic_code_of(feature: Feature, settings: Settings, label: str) -> int:
    if feature.genetic_code is None:
        return settings.genetic_code
    try:
        return read_genetic_code(feature.genetic_code)
    except InputError:
        raise InputError(f"{label}: the transl_table of {feature.name} is none of NCBI's; correct it") from None
