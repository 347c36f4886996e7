"""This module reads SnapGene's maps of DNA."""

import io

from nearalign.core.records import Record, checked, record_of_entry
from nearalign.readers.parsing import biopython_parsing

SNAPGENE_START = b"\t\0\0\0\x0eSnapGene"


def parse_snapgene(data: bytes, label: str, name: str) -> list[Record]:
    """SnapGene shows a map under its file's `name`. Biopython would take the first word of its description."""
    from Bio import SeqIO

    with biopython_parsing(f"{label} is a SnapGene file that is damaged, or holds no DNA"):
        found = SeqIO.read(io.BytesIO(data), "snapgene")
    return [checked(record_of_entry(found, name, label))]
