"""This module reads the features of a BED file. None of them is taken for a coding sequence."""

import re
from collections import defaultdict

from nearalign.core.features import AnnotatedSequence, Feature, Role
from nearalign.core.pair import Stretch
from nearalign.errors import InputError

STARTS_AS_BED = re.compile(r"^[^\s#]+[ \t]+[0-9]+[ \t]+[0-9]+(?:\s|$)", re.MULTILINE)

_NO_FEATURE = re.compile(r"\s*(?:#|(?:track|browser)\s|$)")
_NUMBER = re.compile(r"[0-9]{1,18}")
_NUMBERS = re.compile(r"[0-9]{1,18}(?:,[0-9]{1,18})*,?")
_FIELDS_WITH_BLOCKS = 12


def parse_bed(text: str, label: str) -> list[AnnotatedSequence]:
    features_by_sequence: defaultdict[str, list[Feature]] = defaultdict(list)
    for number, line in enumerate(text.split("\n"), 1):
        if not _NO_FEATURE.match(line):
            fields = [field.strip() for field in line.split("\t" if "\t" in line.strip() else None)]
            features_by_sequence[fields[0]].append(_feature(fields, f"{label}, line {number}"))
    return [AnnotatedSequence(name, features) for name, features in features_by_sequence.items()]


def _feature(fields: list[str], place: str) -> Feature:
    """BED counts from 0, and leaves out the end."""
    has_positions = len(fields) >= 3 and all(map(_NUMBER.fullmatch, fields[1:3]))
    if not has_positions or int(fields[1]) > int(fields[2]):
        raise InputError(
            f"{place}: a line of BED has a sequence's name, a start and then an end; mend it, or if it is a heading, "
            "start it with #"
        )
    whole = Stretch(int(fields[1]) + 1, int(fields[2]))
    name = fields[3] if len(fields) > 3 and fields[3] not in ("", ".") else f"{whole.start}..{whole.end}"
    parts = [whole]
    if len(fields) >= _FIELDS_WITH_BLOCKS and all(map(_NUMBERS.fullmatch, fields[10:12])):
        sizes, offsets = ([int(number) for number in field.rstrip(",").split(",")] for field in fields[10:12])
        if len(sizes) != len(offsets):
            raise InputError(f"{place}: the blocks have {len(sizes)} sizes, but {len(offsets)} starts; mend it")
        starts = [whole.start + offset for offset in offsets]
        parts = [Stretch(start, start + size - 1) for start, size in zip(starts, sizes, strict=True)]
    return Feature(name, Role.OTHER, tuple(parts))
