"""These modules read each chain of a structure as a sequence, with its own residue numbers.

pdb, mmcif   read the residues that a file declares, and those that have coordinates
residues     tells the residues of a polymer from ligands, and gives each its letter
unobserved   puts the residues without coordinates in their places
"""

import re
from typing import TYPE_CHECKING

from nearalign.core.feedback import note
from nearalign.core.records import Record
from nearalign.errors import InputError

if TYPE_CHECKING:
    from nearalign.readers.structures.residues import Chain

_MMCIF = re.compile(r"\A(?:[ \t]*(?:#.*)?\n)*[ \t]*data_\S*\s+(?:#.*\s+)*(?:loop_|_\w)")
_PDB = re.compile(r"^(?:ATOM  |HETATM)[ \d]{4}\d .{10}[ \d-]{3}\d|^SEQRES [ \d]{2}\d . +\d+  ", re.MULTILINE)
_HEADER_OF_A_SEQUENCE = re.compile(r"^[ \t]*[>@]", re.MULTILINE)
_PLACEHOLDERS = ("", "?", ".", "XXXX", "UNKNOWN")
_CHARACTERS_ABOVE_THE_ATOMS = 1 << 20


def format_of_a_structure(text: str) -> str | None:
    """Return "mmcif" or "pdb", or None if it is neither."""
    head = text[:_CHARACTERS_ABOVE_THE_ATOMS]
    if _MMCIF.match(head):
        return "mmcif"
    first_header = _HEADER_OF_A_SEQUENCE.search(head)
    return "pdb" if _PDB.search(head, 0, first_header.start() if first_header else len(head)) else None


def parse_structure(text: str, label: str, default_name: str) -> list[Record]:
    """A chain is named after the entry, or else the file, as in 1GBT_A."""
    if format_of_a_structure(text) == "mmcif":
        from nearalign.readers.structures.mmcif import read_mmcif  # Bio.PDB is slow to import

        structure = read_mmcif(text, label)
    else:
        from nearalign.readers.structures.pdb import read_pdb

        structure = read_pdb(text, label)

    entry = default_name if structure.entry.upper() in _PLACEHOLDERS else structure.entry
    records = [_record_of(chain, entry, label) for chain in structure.chains if chain.residues]
    if not records:
        raise InputError(f"{label} is a structure with no chain of amino acids or nucleotides; give one that has one")
    return records


def _record_of(chain: "Chain", entry: str, label: str) -> Record:
    residues = chain.residues
    record = Record(
        name="_".join(f"{entry} {chain.name}".split()),
        letters=chain.letters,
        source=label,
        numbers=tuple(residue.number for residue in residues),
        unobserved=frozenset(position for position, residue in enumerate(residues, 1) if not residue.atoms),
    )
    if chain.warning:
        note(f"{record.place} {chain.warning}", f"chains of {label}")
    return record
