"""This module reads the features of some sequences, from GFF3, BED, or a map as GenBank, EMBL or SnapGene."""

import re
from typing import Any

from nearalign.core.features import AnnotatedSequence, Feature, Role, name_for, role_of
from nearalign.core.pair import Stretch
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.readers.bed import STARTS_AS_BED, parse_bed
from nearalign.readers.flat_files import parse_flat_file
from nearalign.readers.formats import find_format
from nearalign.readers.gff import STARTS_AS_GFF, parse_gff
from nearalign.readers.room import Room
from nearalign.readers.sequences import default_name
from nearalign.readers.snapgene import SNAPGENE_START, parse_snapgene
from nearalign.readers.source import File, Source
from nearalign.readers.text import as_text, read_whole

_STARTS_AS_A_MAP = re.compile(r"^[ \t]*(?:LOCUS\s|ID   )", re.MULTILINE)


def read_annotation(file: File, room: Room) -> list[AnnotatedSequence]:
    """The format is told from the content."""
    source = Source(file)
    label = source.label
    data = read_whole(source, room)
    if data.startswith(SNAPGENE_START):
        return list(map(annotation_of, parse_snapgene(data, label, default_name(file, keeps_dots=True))))
    text = as_text(data, label)
    if STARTS_AS_GFF.search(text):
        return parse_gff(text, label)
    if _STARTS_AS_A_MAP.search(text):
        records = parse_flat_file(find_format(text, label).text, label, default_name(file))
        return list(map(annotation_of, records))
    if STARTS_AS_BED.search(text):
        return parse_bed(text, label)
    raise InputError(f"{label} is no annotation; give GFF3, GenBank, EMBL, SnapGene or BED")


def annotation_of(record: Record) -> AnnotatedSequence:
    """Return the features that a map has with its letters."""
    features = list(filter(None, map(_feature, record.features)))
    return AnnotatedSequence(
        record.name, features, len(record.letters) or None, record.letters or None, record.is_circular
    )


def _feature(given: Any) -> Feature | None:
    """Take a SeqFeature. It is None if it is the whole sequence, or lies partly in another one."""
    from Bio.SeqFeature import AfterPosition, BeforePosition, UnknownPosition

    role = role_of(given.type)
    locations = given.location.parts if given.location is not None else []
    ends = [end for location in locations for end in (location.start, location.end)]
    is_elsewhere = any(location.ref for location in locations)
    if role is None or not ends or is_elsewhere or any(isinstance(end, UnknownPosition) for end in ends):
        return None

    def qualifier(*keys: str) -> str | None:
        values = next((given.qualifiers[key] for key in keys if given.qualifiers.get(key)), [None])
        value = values[0] if isinstance(values, list | tuple) else values
        return None if value is None else " ".join(str(value).split())

    is_pseudogene = "pseudo" in given.qualifiers or "pseudogene" in given.qualifiers
    is_trans_spliced = len({location.strand == -1 for location in locations}) > 1
    is_named_by_its_gene = role in (Role.CODING, Role.GENE) and given.type != "mat_peptide"
    own_name = qualifier("label", "gene", "standard_name") if is_named_by_its_gene else qualifier("label", "product")
    is_on_the_minus_strand = locations[0].strand == -1
    first_position = locations[0].end if is_on_the_minus_strand else locations[0].start
    return Feature(
        name=name_for(given.type, own_name, qualifier("gene", "locus_tag", "product")),
        role=Role.GENE if role is Role.CODING and (is_pseudogene or is_trans_spliced) else role,
        parts=tuple(Stretch(int(location.start) + 1, int(location.end)) for location in locations),
        is_on_the_minus_strand=is_on_the_minus_strand,
        phase={"2": 1, "3": 2}.get(qualifier("codon_start") or "1", 0),
        genetic_code=qualifier("transl_table"),
        lacks_its_start=isinstance(first_position, BeforePosition | AfterPosition),
        identifier=qualifier("protein_id", "locus_tag"),
    )
