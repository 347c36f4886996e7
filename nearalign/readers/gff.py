"""This module reads the features of a GFF3 file.

The lines are simple, and the work is in putting a coding sequence together from them. gffutils would not do that, and
it misreads a line's attributes if one of their values has a semicolon and a space.
"""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote

from nearalign.core.features import AnnotatedSequence, Feature, Role, name_for, role_of
from nearalign.core.feedback import excerpt
from nearalign.core.pair import Stretch
from nearalign.errors import InputError

STARTS_AS_GFF = re.compile(r"^(?:##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t[^\t\n]*\t[-+.?]\t)", re.MULTILINE)

_FIELDS = 8  # before the attributes
_SEQUENCE_REGION = re.compile(r"##sequence-region\s+(\S+)\s+1\s+(\d{1,18})\s*")
_POSITION = re.compile(r"0*[1-9][0-9]{0,17}")
_GTF_ATTRIBUTES = re.compile(r'\s*\w+ "[^"]*"\s*(?:;|$)')
_TRANSCRIPT_TYPES = ("mrna", "transcript")


class _Line(NamedTuple):
    number: int
    type_name: str
    stretch: Stretch
    is_on_the_minus_strand: bool
    phase: int
    attributes: dict[str, str]  # with their escapes

    def value(self, *keys: str) -> str | None:
        """Return the first of these attributes that it has."""
        return next((unquote(self.attributes[key]) for key in keys if self.attributes.get(key)), None)

    @property
    def parents(self) -> list[str]:
        return [unquote(parent) for parent in self.attributes.get("Parent", "").split(",") if parent]


def parse_gff(text: str, label: str) -> list[AnnotatedSequence]:
    lines_by_sequence: defaultdict[str, list[_Line]] = defaultdict(list)
    lengths = {}
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith(("##FASTA", ">")):
            break
        if stated := _SEQUENCE_REGION.fullmatch(line):
            lengths[unquote(stated[1])] = int(stated[2])
        elif line.strip() and not line.lstrip().startswith("#"):
            name, *fields = [field.strip() for field in line.split("\t")]
            lines_by_sequence[unquote(name)].append(_parse_line(fields, number, f"{label}, line {number}"))
    return [_Sequence(lines, lengths.get(name)).annotated(name) for name, lines in lines_by_sequence.items()]


def _parse_line(fields: list[str], number: int, place: str) -> _Line:
    """The fields are those after the sequence's name."""
    if len(fields) + 1 < _FIELDS:
        raise InputError(f"{place}: GFF3 has nine fields with tabs between, and this has {len(fields) + 1}; mend it")
    _, type_name, start, end, _, strand, phase, *rest = fields
    if not _POSITION.fullmatch(start) or not _POSITION.fullmatch(end) or int(start) > int(end):
        raise InputError(
            f"{place}: {excerpt(start)} and {excerpt(end)} are no start and end; GFF3 counts from 1, and has the "
            "lower position first on either strand"
        )
    if strand not in ("+", "-", ".", "?") or phase not in ("0", "1", "2", "."):
        raise InputError(f"{place}: the strand must be +, - or a dot, and the phase 0, 1, 2 or a dot; mend it")
    if role_of(type_name) is Role.CODING and strand not in ("+", "-"):
        raise InputError(f"{place}: this {type_name} has no strand, so it cannot be translated; write + or -")
    text = rest[0] if rest else ""
    if _GTF_ATTRIBUTES.match(text):
        raise InputError(f"{place} is GTF, and not GFF3; convert the file with gffread")
    keys_and_values = (attribute.partition("=") for attribute in text.split(";"))
    attributes = {key.strip(): value.strip().strip('"') for key, _, value in keys_and_values}
    phase_number = 0 if phase == "." else int(phase)
    return _Line(number, type_name, Stretch(int(start), int(end)), strand == "-", phase_number, attributes)


class _Sequence:
    def __init__(self, lines: list[_Line], stated_length: int | None) -> None:
        self._lines = lines
        self._by_id = {identifier: line for line in reversed(lines) if (identifier := line.value("ID"))}
        self._length = stated_length
        self._is_circular = any(line.value("Is_circular") == "true" for line in lines)

    def annotated(self, name: str) -> AnnotatedSequence:
        features = [self._feature(lines) for lines in self._groups()]
        return AnnotatedSequence(name, features, self._length, is_circular=self._is_circular)

    def _groups(self) -> list[list[_Line]]:
        """The lines of one feature share an ID. But many programs give each exon of a coding sequence its own."""
        by_key: defaultdict[tuple[object, ...], list[_Line]] = defaultdict(list)
        coding_by_transcript: defaultdict[str, list[_Line]] = defaultdict(list)
        for line in self._lines:
            if role_of(line.type_name) is None:
                continue
            transcripts = list(filter(self._may_be_a_transcript, line.parents)) if line.type_name == "CDS" else []
            for transcript in transcripts:
                coding_by_transcript[transcript].append(line)
            if not transcripts:
                by_key[_key_of(line)].append(line)

        for transcript, lines in coding_by_transcript.items():
            stretches = sorted(line.stretch for line in lines)
            is_one_protein = all(one.end < other.start for one, other in pairwise(stretches))
            for line in lines:
                by_key[(transcript,) if is_one_protein else (transcript, *_key_of(line))].append(line)
        return list(by_key.values())

    def _may_be_a_transcript(self, identifier: str) -> bool:
        return identifier not in self._by_id or self._by_id[identifier].type_name.lower() in _TRANSCRIPT_TYPES

    def _feature(self, lines: list[_Line]) -> Feature:
        is_on_the_minus_strand = lines[0].is_on_the_minus_strand
        lines = self._in_order(lines)
        if is_on_the_minus_strand:
            lines.reverse()
        first = lines[0]
        role = role_of(first.type_name)
        assert role is not None
        is_translated = all(line.is_on_the_minus_strand == is_on_the_minus_strand for line in lines)
        if role is Role.CODING and (first.value("pseudo") == "true" or not is_translated):
            role = Role.GENE
        return Feature(
            name=self._name_of(first),
            role=role,
            parts=tuple(line.stretch for line in lines),
            is_on_the_minus_strand=is_on_the_minus_strand,
            phase=first.phase,
            genetic_code=first.value("transl_table"),
            lacks_its_start=("end_range" if is_on_the_minus_strand else "start_range") in first.attributes,
            identifier=first.value("protein_id", "transcript_id", "Name", "ID", "Parent"),
        )

    def _in_order(self, lines: list[_Line]) -> list[_Line]:
        """Parts that reach both ends of the sequence lie across the join, and start after their widest gap."""
        is_listed_across_the_join = not lines[0].is_on_the_minus_strand and lines[0].stretch > lines[-1].stretch
        lines = sorted(lines, key=lambda line: line.stretch)
        if len(lines) == 1 or lines[0].stretch.start > 1:
            return lines
        reaches_the_end = self._length is None or lines[-1].stretch.end == self._length
        if not reaches_the_end or not (self._is_circular or is_listed_across_the_join):
            return lines
        gaps = [other.stretch.start - one.stretch.end for one, other in pairwise(lines)]
        first = gaps.index(max(gaps)) + 1
        return lines[first:] + lines[:first]

    def _name_of(self, line: _Line) -> str:
        """NCBI's Name for a coding sequence or a transcript is an accession, so its gene's comes first."""
        role = role_of(line.type_name)
        is_named_by_its_gene = role in (Role.CODING, Role.GENE) and "mat" not in line.type_name
        own_keys = ("gene", "gene_name", "Name") if is_named_by_its_gene else ("Name", "label", "product")
        own_name = None if role is Role.PART_OF_A_GENE else line.value(*own_keys)
        has_a_bare_id = is_named_by_its_gene and not line.parents
        fallback = line.value("product", "ID") if has_a_bare_id else None
        return name_for(line.type_name, own_name, self._gene_of(line) or fallback)

    def _gene_of(self, line: _Line) -> str | None:
        """Go up through its parents, until one has a name."""
        seen = {line.number}
        name = line.value("gene", "gene_name", "locus_tag")
        while name is None and line.parents:
            parent = self._by_id.get(line.parents[0])
            if parent is None or parent.number in seen:
                return line.parents[0]
            seen.add(parent.number)
            line = parent
            name = line.value("gene", "gene_name", "Name", "locus_tag") or (None if line.parents else line.value("ID"))
        return name


def _key_of(line: _Line) -> tuple[object, ...]:
    return line.type_name, line.value("ID") or line.number
