"""Made-up structures, written as PDB and as mmCIF from their specifications."""

from typing import NamedTuple

from Bio.SeqUtils import seq3

STEP = 3.8  # from one residue to the next, along a straight line
BACKBONE = {"N": 0.0, "CA": 1.2, "C": 2.5}
NUCLEIC_BACKBONE = {"P": 0.0, "O3'": 2.3}


class Residue(NamedTuple):
    name: str
    number: int
    code: str = ""
    is_observed: bool = True
    is_hetero: bool = False

    @property
    def label(self):
        return f"{self.number}{self.code}"


def residues_of(letters, start=1):
    return [Residue(seq3(letter).upper(), number) for number, letter in enumerate(letters, start)]


def atoms_of(chains, ligands):
    """Yield (chain, position in the polymer or None, residue, atom, x). A ligand lies far from everything."""
    for chain, residues in chains.items():
        for position, residue in enumerate(residues, 1):
            atoms = NUCLEIC_BACKBONE if len(residue.name) < 3 else BACKBONE
            for atom, x in atoms.items() if residue.is_observed else ():
                yield chain, position, residue, atom, STEP * position + x
    for chain in chains:
        for index, name in enumerate(ligands):
            for atom, x in {"O": 0}.items() if name == "HOH" else BACKBONE.items():
                yield chain, None, Residue(name, 900 + index, is_hetero=True), atom, x - 50 * (index + 1)


def as_pdb(chains, entry="9XYZ", ligands=("HOH", "TRP"), models=1, declares=True, lists_missing=True, parents=None):
    lines = [f"{'HEADER    MADE UP':<50}01-JAN-00   {entry}"] if entry else []
    for chain, residues in chains.items() if lists_missing else ():
        lines += [
            f"REMARK 465     {each.name:>3} {chain} {each.number:>5}{each.code}"
            for each in residues
            if not each.is_observed
        ]
    for chain, residues in chains.items() if declares else ():
        for line, start in enumerate(range(0, len(residues), 13), 1):
            names = " ".join(f"{each.name:>3}" for each in residues[start : start + 13])
            lines.append(f"SEQRES {line:>3} {chain} {len(residues):>4}  {names}")
    lines += [f"MODRES {entry:<4} {name:>3} A    1  {parent:>3}" for name, parent in (parents or {}).items()]
    for model in range(1, models + 1):
        lines += [f"MODEL     {model:>4}"] * (models > 1)
        for serial, (chain, _, each, atom, x) in enumerate(atoms_of(chains, ligands), 1):
            start = f"{'HETATM' if each.is_hetero else 'ATOM':<6}{serial:>5}  {atom:<3} {each.name:>3} {chain}"
            lines.append(f"{start}{each.number:>4}{each.code:1}   {x:>8.3f}{0:>8.3f}{0:>8.3f}  1.00  0.00")
        lines += ["ENDMDL"] * (models > 1)
    return "\n".join([*lines, "END", ""])


def as_mmcif(chains, entry="9XYZ", ligands=("HOH", "TRP"), models=1, declares=True, lists_missing=True, parents=None):
    """Its own labels differ from the authors' names for the chains."""
    labels = {chain: f"L{index}" for index, chain in enumerate(chains, 1)}
    polymer = [(chain, *each) for chain, residues in chains.items() for each in enumerate(residues, 1)]

    def table(name, columns, rows):
        lines = [" ".join(f'"{cell}"' if "'" in str(cell) else str(cell) for cell in row) for row in rows]
        return ["loop_", *(f"_{name}.{column}" for column in columns.split()), *lines, "#"] if lines else []

    lines = ["data_made_up", "#", f"_entry.id {entry or '?'}"]
    if declares:
        rows = [(labels[chain][1:], position, each.name) for chain, position, each in polymer]
        lines += table("entity_poly_seq", "entity_id num mon_id", rows)
    if declares and lists_missing:
        rows = [(labels[chain], at, each.name, each.number, chain, each.code or ".") for chain, at, each in polymer]
        lines += table("pdbx_poly_seq_scheme", "asym_id seq_id mon_id pdb_seq_num pdb_strand_id pdb_ins_code", rows)
    lines += table("pdbx_struct_mod_residue", "label_comp_id parent_comp_id", (parents or {}).items())
    rows = []
    for model in range(1, models + 1):
        for chain, position, each, atom, x in atoms_of(chains, ligands):
            labelled = (labels[chain], labels[chain][1:], position) if position else ("W", 99, ".")
            group = "HETATM" if each.is_hetero else "ATOM"
            rows.append((group, atom, each.name, *labelled, each.code or "?", x, 0, 0, each.number, chain, model))
    columns = "group_PDB label_atom_id label_comp_id label_asym_id label_entity_id label_seq_id pdbx_PDB_ins_code"
    lines += table("atom_site", f"{columns} Cartn_x Cartn_y Cartn_z auth_seq_id auth_asym_id pdbx_PDB_model_num", rows)
    return "\n".join([*lines, ""])
