"""How well the presets for genes keep the frame, recover true pairs, and place introns, beside other programs.

The folder has `cds/`, `references/` and `genes/`, as docs/accuracy.md describes them.
"""

import argparse
import itertools
import logging
import random
import re
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import gene_peers
import numpy as np
from accuracy import Judged, columns_of, recovered, reference_pairs
from Bio import SeqIO
from Bio.Seq import translate
from evolution import true_rows
from gene_peers import Introns, Rows
from harness import print_head, print_row
from inputs import AMINO_ACIDS, BASES, RESIDUES, SENSE_CODONS, mutated

from nearalign import Neighborhood, Scheme

PAIRS_OF_A_FAMILY = 50
LETTERS_FROM_THE_TRUTH = 15
SIMULATED_PAIRS = 100
SIMULATED_CODONS = 300
MUTATIONS_OF_A_CODON = (1, 3, 6)
CHANGED_COPIES = 3
CODONS_OF_RESIDUE = {each: [codon for codon in SENSE_CODONS if RESIDUES[codon] == each] for each in AMINO_ACIDS}


def letters_in(file: Path) -> dict[str, str]:
    return {record.id: str(record.seq).upper() for record in SeqIO.parse(file, "fasta")}


def best_rows(scheme: Scheme | str, a: str, b: str) -> Rows:
    best = Neighborhood(a, b, scheme, within=0)[0]
    return best.aligned_a, best.aligned_b


def ungapped(rows: Rows) -> Rows:
    return rows[0].replace("-", ""), rows[1].replace("-", "")


def percent(count: int, total: int) -> str:
    return f"{count} of {total} ({count / total:.1%})"


# ---- The frame


def frameshifts_in(rows: Rows) -> list[int]:
    """For each gap inside the alignment that shifts the frame, return the letters of b before it."""
    gaps = [gap for row in rows for gap in re.finditer("-+", row) if gap.start() > 0 and gap.end() < len(row)]
    return [len(rows[1][: gap.start()].replace("-", "")) for gap in gaps if len(gap[0]) % 3]


def frame_figures(folder: Path, scheme: Scheme | str) -> list[str]:
    families = [letters_in(file).values() for file in sorted(folder.glob("*.fa"))]
    pairs = [pair for family in families for pair in itertools.combinations(family, 2)]
    broken = sum(bool(frameshifts_in(best_rows(scheme, a, b))) for a, b in pairs)
    found = 0
    for a, b in pairs:
        middle = len(b) // 2
        places = frameshifts_in(best_rows(scheme, a, b[:middle] + b[middle + 1 :]))
        found += len(places) == 1 and abs(places[0] - middle) <= LETTERS_FROM_THE_TRUTH
    return [percent(broken, len(pairs)), percent(found, len(pairs))]


def print_frames(folder: Path) -> None:
    print_head("scheme", "pairs that break the frame", "a lost base is found")
    for preset in ("fitch-smith", "blastn", "codons"):
        print_row(f"`{preset}`", *frame_figures(folder, preset))


# ---- Proteins, written as random codons


def as_random_codons(generator: random.Random, row: str) -> str:
    """A codon has the case of its residue, so it stays trusted or not."""
    codons = [generator.choice(CODONS_OF_RESIDUE.get(residue.upper(), ["NNN"])) for residue in row.replace("-", "")]
    return "".join(
        letter.lower() if row[column // 3].islower() else letter
        for column, letter in enumerate(gene_peers.as_codons(row, codons))
    )


def mean_recovered(pairs: list[Rows], align: Callable[[str, str], Rows]) -> float:
    return float(np.nanmean([recovered(rows, columns_of(*align(*ungapped(rows)))) for rows in pairs]))


def confidence(pairs: list[Rows], scheme: Scheme | str, consensus: bool = False) -> Judged:
    return Judged(pairs, lambda rows: Neighborhood(*ungapped(rows), scheme).confidence(consensus=consensus))


def references_as_codons(folder: Path) -> tuple[list[Rows], list[Rows]]:
    """Return the pairs of proteins, and the same as codons."""
    generator = random.Random(0)
    proteins = [rows for family in reference_pairs(folder, PAIRS_OF_A_FAMILY).values() for rows in family]
    return proteins, [(as_random_codons(generator, a), as_random_codons(generator, b)) for a, b in proteins]


def print_references(folder: Path) -> None:
    proteins, genes = references_as_codons(folder)
    print_head(f"{len(genes)} pairs", "recovers", "calibration error")
    for name, pairs, preset in (
        ("`blosum62` on the proteins", proteins, "blosum62"),
        ("`codons`", genes, "codons"),
        ("`blastn`", genes, "blastn"),
    ):
        judged = confidence(pairs, preset)
        print_row(name, f"{judged.recovers:.3f}", f"{judged.calibration_error:.3f}")


# ---- Simulated genes


def simulated_genes(mutations: float, seed: int) -> list[Rows]:
    generator = random.Random(f"{seed} {mutations}")
    return [true_rows(generator, SIMULATED_CODONS, mutations) for _ in range(SIMULATED_PAIRS)]


def protein_identity(rows: Rows) -> float:
    codons = [pair for pair in zip(*(re.findall("...", row) for row in rows), strict=True) if "---" not in pair]
    return sum(RESIDUES[a] == RESIDUES[b] for a, b in codons) / len(codons)


def print_simulated(seed: int) -> None:
    peers = {"prank": gene_peers.prank, "mafft": gene_peers.mafft_on_the_proteins}
    peers = {name: align for name, align in peers.items() if shutil.which(name)}
    print_head("protein identity", "`codons`", "its consensus", *peers, "`blastn`", "calibration error")
    for mutations in MUTATIONS_OF_A_CODON:
        pairs = simulated_genes(mutations, seed)
        best = confidence(pairs, "codons")
        figures = [best.recovers, confidence(pairs, "codons", consensus=True).recovers]
        figures += [mean_recovered(pairs, align) for align in (*peers.values(), partial(best_rows, "blastn"))]
        identity = np.mean(list(map(protein_identity, pairs)))
        print_row(f"{identity:.0%}", *(f"{figure:.4f}" for figure in figures), f"{best.calibration_error:.3f}")


# ---- Introns


class Gene(NamedTuple):
    letters: str
    b: str  # its coding sequence or its protein
    introns: Introns


def annotated_genes(folder: Path) -> list[Gene]:
    rows = [line.split("\t") for line in (folder / "introns.tsv").read_text().splitlines()[1:]]
    genes = zip(letters_in(folder / "genes.fa").items(), letters_in(folder / "cds.fa").values(), strict=True)
    return [
        Gene(letters, cds, {(int(start), int(end)) for gene, start, end in rows if gene == name})
        for (name, letters), cds in genes
    ]


def changed_copies(genes: list[Gene], share: float, letters: str, seed: int) -> list[Gene]:
    """Each letter is changed with this chance, to any other."""
    generator = random.Random(seed)

    def changed(letter: str) -> str:
        return generator.choice(letters.replace(letter, "")) if generator.random() < share else letter

    return [gene._replace(b="".join(map(changed, gene.b))) for gene in genes * CHANGED_COPIES]


def with_indels(genes: list[Gene], seed: int) -> list[Gene]:
    """15% of the bases are changed, and one change in ten is an indel."""
    generator = random.Random(seed)
    return [gene._replace(b=mutated(generator, gene.b, 0.15, BASES)) for gene in genes * CHANGED_COPIES]


def intron_jobs(folder: Path, seed: int) -> dict[str, list[Gene]]:
    genes = annotated_genes(folder)
    proteins = [gene._replace(b=translate(gene.b[: len(gene.b) // 3 * 3]).rstrip("*")) for gene in genes]
    return {
        "coding sequence": genes,
        "15% of its bases changed": changed_copies(genes, 0.15, BASES, seed),
        "the same, with indels": with_indels(genes, seed),
        "protein": proteins,
        "30% of the protein's residues changed": changed_copies(proteins, 0.3, AMINO_ACIDS, seed),
    }


def our_introns(scheme: Scheme | str, gene: str, b: str) -> Introns:
    best = Neighborhood(gene, b, scheme, mode="fit", within=0)[0]
    return gene_peers.introns_in(best.cigar, best.start_a)


def intron_figures(genes: list[Gene], find: Callable[[str, str], Introns]) -> str:
    """Only introns with GT or GC, and AG, are asked for. A false one is any that is not annotated."""
    placed = usual = false = 0
    for letters, b, introns in genes:
        found = find(letters, b)
        asked = {(start, end) for start, end in introns if re.fullmatch("G[TC].*AG", letters[start - 1 : end])}
        placed += len(found & asked)
        usual += len(asked)
        false += len(found - introns)
    return f"{percent(placed, usual)}, {false} false"


def print_introns(folder: Path, seed: int) -> None:
    print_head("b", "nearalign", "minimap2", "exonerate")
    for name, genes in intron_jobs(folder, seed).items():
        is_protein = "protein" in name
        finders = [
            partial(our_introns, "spliced-protein" if is_protein else "spliced"),
            gene_peers.minimap2 if shutil.which("minimap2") and not is_protein else None,
            partial(gene_peers.exonerate, is_protein=is_protein) if shutil.which("exonerate") else None,
        ]
        print_row(name, *(intron_figures(genes, find) if find else "" for find in finders))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1, help="of the simulations; the presets were tuned on 0")
    arguments = parser.parse_args()
    logging.getLogger("nearalign").setLevel(logging.ERROR)
    print_frames(arguments.folder / "cds")
    print()
    print_references(arguments.folder / "references")
    print()
    print_simulated(arguments.seed)
    print()
    print_introns(arguments.folder / "genes", arguments.seed)


if __name__ == "__main__":
    main()
