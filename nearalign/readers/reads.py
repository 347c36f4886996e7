"""Reads with qualities: FASTQ, and Sanger traces."""

import io
import re
import struct

from nearalign.core.records import Record, checked
from nearalign.errors import InputError
from nearalign.readers.parsing import biopython_parsing, first_word

_NOT_A_QUALITY = re.compile("[^!-~]")
_PHRED_OFFSET = 33
_HIGHEST_PHRED_SCORE = 93
# The head of an .ab1 file has the size of an entry in its directory, their number, and where they start.
_TRACE_HEAD = struct.Struct(">16xHI4xI")
_BYTES_OF_AN_ENTRY = 28


def parse_fastq(text: str, label: str, default_name: str) -> list[Record]:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    # The blank line at the end lets a last read with no letters have its empty line of qualities.
    lines = io.StringIO(text.lstrip().removesuffix("\n") + "\n\n")
    records: list[Record] = []
    try:
        for title, letters, qualities in FastqGeneralIterator(lines):
            if _NOT_A_QUALITY.search(qualities):
                raise ValueError(qualities)
            records.append(checked(Record(first_word(title) or default_name, letters, label, qualities)))
    except ValueError:
        which = f"the read after {records[-1].name}" if records else "the first read"
        raise InputError(
            f"{label}: {which} is not FASTQ, which has a line with @ and the name, the letters, a line with +, and a "
            "quality for each letter; check that the file is complete"
        ) from None
    return records


def parse_trace(data: bytes, label: str, default_name: str) -> list[Record]:
    """The base calls of an .ab1 file, untrimmed."""
    from Bio import SeqIO

    with biopython_parsing(f"{label} is a Sanger trace that is damaged, or has no base calls"):
        entry_bytes, entries, start = _TRACE_HEAD.unpack_from(data)
        if entry_bytes != _BYTES_OF_AN_ENTRY or start + entries * entry_bytes > len(data):
            raise ValueError  # Biopython would read one entry billions of times
        found = SeqIO.read(io.BytesIO(data), "abi")
        name = "_".join(found.id.split()) if found.id and found.id != "<unknown id>" else default_name
        scores = found.letter_annotations.get("phred_quality", ())
        qualities = "".join(chr(_PHRED_OFFSET + min(score, _HIGHEST_PHRED_SCORE)) for score in scores)
        return [checked(Record(name, str(found.seq), label, qualities))]
