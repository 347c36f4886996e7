"""This module reads reads with qualities: FASTQ, and Sanger traces."""

import io
import struct
from collections.abc import Iterator
from typing import TextIO, cast

from nearalign.core._ascii import only_letters, only_qualities
from nearalign.core.records import Record, checked, record_of_entry
from nearalign.errors import InputError
from nearalign.readers._four_lines import records_of
from nearalign.readers.parsing import biopython_parsing, first_word

TRACE_START = b"ABIF"

_UNCALLED_BASE = "."  # as Illumina's early pipelines wrote it; elsewhere a dot is a gap
# The head of an .ab1 file has the size of an entry in its directory, their number, and where they start.
_TRACE_HEAD = struct.Struct(">16xHI4xI")
_BYTES_OF_AN_ENTRY = 28


def parse_fastq(text: str, label: str, default_name: str) -> list[Record]:
    lines = io.StringIO(text.lstrip().removesuffix("\n") + "\n\n")
    return list(fastq_records(lines, label, default_name))


def fastq_records(
    lines: io.TextIOBase, label: str, default_name: str, last_name: str | None = None
) -> Iterator[Record]:
    """A blank line at the end lets a last read with no letters have its empty line of qualities.

    `last_name` is that of the read before these lines, if they are not the first.
    """
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    try:
        for title, letters, qualities in FastqGeneralIterator(cast(TextIO, lines)):
            if not only_qualities(qualities):
                raise ValueError(qualities)
            last_name = first_word(title) or default_name
            yield checked(Record(last_name, letters.replace(_UNCALLED_BASE, "N"), label, qualities))
    except InputError:
        raise
    except ValueError:
        which = "the first read" if last_name is None else f"the read after {last_name}"
        raise InputError(
            f"{label}: {which} is not FASTQ, which has a line with @ and the name, the letters, a line with +, and a "
            "quality for each letter; check that the file is complete"
        ) from None


def parse_four_line_fastq(text: str, label: str, default_name: str) -> list[Record] | None:
    """This is several times as fast, but it gives None for anything that is out of the ordinary."""
    import dnaio

    if not text.isascii():
        return None
    try:
        with dnaio.FastqReader(io.BytesIO(text.encode())) as reader:
            records = records_of(reader, label, default_name)
    except dnaio.FileFormatError:
        return None
    all_letters = "".join([record.letters for record in records])
    all_qualities = "".join([record.qualities for record in records])
    if not only_letters(all_letters) or not only_qualities(all_qualities):
        return None
    return records


def parse_trace(data: bytes, label: str, default_name: str) -> list[Record]:
    """Return the base calls of an .ab1 file, untrimmed."""
    from Bio import SeqIO

    with biopython_parsing(f"{label} is a Sanger trace that is damaged, or has no base calls"):
        entry_bytes, entries, start = _TRACE_HEAD.unpack_from(data)
        if entry_bytes != _BYTES_OF_AN_ENTRY or start + entries * entry_bytes > len(data):
            raise ValueError  # Biopython would read one entry billions of times
        found = SeqIO.read(io.BytesIO(data), "abi")
        name = "_".join(found.id.split()) if found.id and found.id != "<unknown id>" else default_name
        if found.seq is None:
            raise ValueError
        return [checked(record_of_entry(found, name, label))]
