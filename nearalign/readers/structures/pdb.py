"""This module reads the chains of a PDB file, from its first model."""

import io
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from Bio.PDB.PDBParser import PDBParser
from Bio.PDB.StructureBuilder import StructureBuilder

from nearalign.readers.parsing import biopython_parsing
from nearalign.readers.structures.residues import (
    NAMES_OF_FORCE_FIELDS,
    Chain,
    Residue,
    Structure,
    chain_of,
    chain_of_coordinates,
    polymer_among,
)
from nearalign.readers.structures.unobserved import with_unobserved

# The format has fixed columns.
_ENTRY_IN_THE_HEADER = slice(62, 66)
_CHAIN_IN_SEQRES = slice(11, 12)
_NAMES_IN_SEQRES = slice(19, 70)
_NAME_IN_MODRES = slice(12, 15)
_PARENT_IN_MODRES = slice(24, 27)
_LINE_WIDTH = 80


class _Collector(StructureBuilder):
    """It keeps the residues in the order of the file. Biopython's own builder drops one that repeats a number."""

    def __init__(self) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.by_chain: dict[str, list[Residue]] = {}
        self._residues: list[Residue] = []

    def init_chain(self, chain_id: str) -> None:
        self._residues = self.by_chain.setdefault(chain_id.strip(), [])

    def init_residue(self, resname: str, field: str, resseq: int, icode: str) -> None:
        is_hetero = field != " "
        name = resname if is_hetero else NAMES_OF_FORCE_FIELDS.get(resname, resname)
        self._residues.append(Residue(name, f"{resseq}{icode.strip()}", is_hetero))

    def init_atom(self, name: str, coord: Sequence[float], *_: Any, **__: Any) -> None:  # type: ignore[override]
        self._residues[-1].add_atom(name, coord)


def read_pdb(text: str, label: str) -> Structure:
    lines = _lines_by_kind(text)
    collector = _Collector()
    parser = PDBParser(QUIET=True, structure_builder=collector)
    if lines["atoms"]:
        with biopython_parsing(f"{label} is a PDB file, but one of its atoms cannot be read"):
            parser.get_structure(label, io.StringIO("".join(lines["REMARK 465"] + lines["atoms"])))

    declared: dict[str, list[str]] = defaultdict(list)
    for line in lines["SEQRES"]:
        declared[line[_CHAIN_IN_SEQRES].strip()] += line[_NAMES_IN_SEQRES].split()
    parents = {line[_NAME_IN_MODRES].strip(): line[_PARENT_IN_MODRES].strip() for line in lines["MODRES"]}
    listed = _listed_as_missing(parser.header or {})

    # A chain that was cut out of the file may still be declared.
    names = collector.by_chain or declared
    chains = [
        _chain(name, declared[name], polymer_among(collector.by_chain.get(name, [])), listed[name], parents)
        for name in names
    ]
    entry = lines["HEADER"][0][_ENTRY_IN_THE_HEADER].strip() if lines["HEADER"] else ""
    return Structure(entry, [chain for chain in chains if not collector.by_chain or _is_observed(chain)])


def _is_observed(chain: Chain) -> bool:
    return any(residue.atoms for residue in chain.residues)


def _lines_by_kind(text: str) -> defaultdict[str, list[str]]:
    """Biopython gets only the lines that matter here, so that an odd date or a damaged later model does no harm."""
    lines = defaultdict(list)
    for line in text.split("\n"):
        padded = line.ljust(_LINE_WIDTH) + "\n"
        if line.startswith(("ATOM  ", "HETATM")):
            lines["atoms"].append(padded)
        elif line.startswith(("MODEL ", "END")) and lines["atoms"]:  # END is the start of ENDMDL too
            break
        else:
            lines["REMARK 465" if line.startswith("REMARK 465") else line[:6]].append(padded)
    return lines


def _listed_as_missing(header: dict[str, Any]) -> defaultdict[str, list[Residue]]:
    """Return them by chain. If the list differs between the models, it is that of the first."""
    listed = defaultdict(list)
    for each in header.get("missing_residues", []):
        if each["model"] in (None, 1):
            listed[each["chain"]].append(Residue(each["res_name"], f"{each['ssseq']}{each['insertion'] or ''}"))
    return listed


def _chain(
    name: str, declared: list[str], observed: list[Residue], listed: list[Residue], parents: dict[str, str]
) -> Chain:
    if not declared:
        return chain_of_coordinates(name, observed, parents, reason="the file has no SEQRES for it")
    if residues := with_unobserved(declared, observed, listed):
        return chain_of(name, residues, parents)
    warning = "does not match its SEQRES, so its sequence has only the residues with coordinates"
    return chain_of(name, observed, parents, warning)
