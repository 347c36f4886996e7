"""This module reads the chains of an mmCIF file, from its first model.

The file names chains and residues twice. Its own labels tie the tables together, and the authors' are those that papers
and viewers use.
"""

import io
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from Bio.PDB.MMCIF2Dict import MMCIF2Dict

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

_NO_VALUE = ("?", ".")


class _Tables:
    def __init__(self, text: str) -> None:
        self._columns: dict[str, list[str]] = MMCIF2Dict(io.StringIO(text))

    def rows(self, table: str, *columns: str) -> Iterator[tuple[str, ...]]:
        """Yield these columns of each row. A value that is not given is empty."""
        found = [self._columns.get(f"_{table}.{column}") for column in columns]
        length = max((len(values) for values in found if values), default=0)
        for row in zip(*(values or ["?"] * length for values in found), strict=True):
            yield tuple("" if value in _NO_VALUE else value for value in row)


class _Observed(NamedTuple):
    """It holds a residue with coordinates, and its labels. Some programs write none."""

    residue: Residue
    chain: str
    entity: str
    position: str


class _Declared(NamedTuple):
    """It holds all the residues of a polymer, by their labelled positions."""

    author_chain: str
    by_position: dict[str, Residue]


def read_mmcif(text: str, label: str) -> Structure:
    with biopython_parsing(f"{label} is an mmCIF file, but it is damaged"):
        tables = _Tables(text)
        observed = _observed_by_author_chain(tables)
        declared = _declared_by_labelled_chain(tables, observed)
        modified = tables.rows("pdbx_struct_mod_residue", "label_comp_id", "parent_comp_id")
        parents = {name: parent for name, parent in modified if parent}
        entry, *_ = next(tables.rows("entry", "id"), [""])

    chains = [chain for name, residues in observed.items() for chain in _chains(name, residues, declared, parents)]
    if not observed:
        chains = [chain_of(name, list(by_position.values()), parents) for name, by_position in declared.values()]
    return Structure(entry, chains)


def _observed_by_author_chain(tables: _Tables) -> dict[str, list[_Observed]]:
    columns = ["pdbx_PDB_model_num", "group_PDB", "label_asym_id", "auth_asym_id", "label_entity_id", "label_seq_id"]
    columns += ["auth_seq_id", "pdbx_PDB_ins_code", "label_comp_id", "label_atom_id", "Cartn_x", "Cartn_y", "Cartn_z"]
    chains: dict[str, list[_Observed]] = {}
    first_model = None
    latest = None
    for row in tables.rows("atom_site", *columns):
        model, group, labelled_chain, author_chain, entity, position, number, code, name, atom, *place = row
        first_model = model if first_model is None else first_model
        if model != first_model:
            continue
        chain = chains.setdefault(author_chain or labelled_chain, [])
        if latest != (labelled_chain, author_chain, position, number, code):
            latest = (labelled_chain, author_chain, position, number, code)
            is_hetero = group == "HETATM"
            name = name if is_hetero else NAMES_OF_FORCE_FIELDS.get(name, name)
            residue = Residue(name, (number or position) + code, is_hetero)
            chain.append(_Observed(residue, labelled_chain, entity, position))
        chain[-1].residue.add_atom(atom, list(map(float, place)))
    return chains


def _declared_by_labelled_chain(tables: _Tables, observed: dict[str, list[_Observed]]) -> dict[str, _Declared]:
    """Only the table of the scheme has the authors' numbers of the residues without coordinates."""
    chains: dict[str, _Declared] = {}
    columns = ("asym_id", "pdb_strand_id", "seq_id", "mon_id", "pdb_seq_num", "pdb_ins_code")
    for labelled_chain, author_chain, position, name, number, code in tables.rows("pdbx_poly_seq_scheme", *columns):
        chain = chains.setdefault(labelled_chain, _Declared(author_chain or labelled_chain, {}))
        chain.by_position.setdefault(position, Residue(name, number + code))

    by_entity: dict[str, dict[str, Residue]] = defaultdict(dict)
    for entity, position, name in tables.rows("entity_poly_seq", "entity_id", "num", "mon_id"):
        by_entity[entity].setdefault(position, Residue(name, number=""))
    for author_chain, residues in observed.items():
        for each in residues:
            if each.chain not in chains and each.entity in by_entity:
                chains[each.chain] = _Declared(author_chain, by_entity[each.entity])
    return chains


def _chains(
    name: str, observed: list[_Observed], declared: dict[str, _Declared], parents: dict[str, str]
) -> list[Chain]:
    """The coordinates have the last word, since programs that edit them leave the other tables as they were."""
    polymers: dict[str, dict[str, Residue]] = defaultdict(dict)
    for each in observed:
        if each.chain in declared:
            polymers[each.chain].setdefault(each.position, each.residue)
    if not polymers or any(found.keys() - declared[label].by_position.keys() for label, found in polymers.items()):
        polymer = polymer_among([each.residue for each in observed])
        return [chain_of_coordinates(name, polymer, parents, reason="the file does not declare its sequence")]

    chains = []
    for label, found in polymers.items():
        residues = [found.get(position, residue) for position, residue in declared[label].by_position.items()]
        chains.append(chain_of(name, residues, parents))
    return chains
