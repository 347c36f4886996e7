"""Runs the programs that people use for genes, and reads their alignments or introns."""

import io
import re
import subprocess
import tempfile
from pathlib import Path

from Bio import SeqIO
from Bio.Seq import translate

Rows = tuple[str, str]
Introns = set[tuple[int, int]]


def _run(words: str, **records_by_file: dict[str, str]) -> str:
    """Run a program among these FASTA files. Return the file that prank writes, or else what is printed."""
    with tempfile.TemporaryDirectory() as folder:
        for stem, records in records_by_file.items():
            Path(folder, f"{stem}.fa").write_text("".join(f">{name}\n{text}\n" for name, text in records.items()))
        printed = subprocess.run(words.split(), cwd=folder, capture_output=True, text=True, check=True).stdout
        written = Path(folder, "out.best.fas")
        return written.read_text() if written.exists() else printed


def _rows_in(fasta: str) -> Rows:
    rows = {record.id: str(record.seq).upper() for record in SeqIO.parse(io.StringIO(fasta), "fasta")}
    return rows["a"], rows["b"]


def prank(a: str, b: str) -> Rows:
    return _rows_in(_run("prank -d=pair.fa -o=out -codon -seed=1", pair={"a": a, "b": b}))


def mafft_on_the_proteins(a: str, b: str) -> Rows:
    """It is G-INS-i, the most accurate way for a whole pair. Each residue is then turned back into its codon."""
    proteins = {"a": translate(a), "b": translate(b)}
    rows = _rows_in(_run("mafft --amino --globalpair --maxiterate 1000 --quiet pair.fa", pair=proteins))
    return as_codons(rows[0], re.findall("...", a)), as_codons(rows[1], re.findall("...", b))


def as_codons(row: str, codons: list[str]) -> str:
    unused = iter(codons)
    return "".join("---" if residue == "-" else next(unused) for residue in row)


def introns_in(cigar: str, start: int) -> Introns:
    """`start` is the position in the gene of the first column."""
    introns = set()
    for length, operation in re.findall(r"(\d+)(\D)", cigar):
        if operation == "N":
            introns.add((start, start + int(length) - 1))
        if operation in "=XMDN":
            start += int(length)
    return introns


def minimap2(gene: str, transcript: str) -> Introns:
    """It is told the strand of the transcript."""
    lines = _run("minimap2 -c -x splice -uf a.fa b.fa", a={"a": gene}, b={"b": transcript}).splitlines()
    if not lines:
        return set()
    return introns_in(lines[0].partition("cg:Z:")[2].split()[0], int(lines[0].split()[7]) + 1)


def exonerate(gene: str, b: str, is_protein: bool) -> Introns:
    model = "protein2genome -Q protein" if is_protein else "est2genome -Q dna"
    options = "--bestn 1 --showalignment no --showvulgar no --showtargetgff yes --revcomp no"
    printed = _run(f"exonerate --model {model} -T dna {options} b.fa a.fa", a={"a": gene}, b={"b": b})
    return {(int(start), int(end)) for start, end in re.findall(r"\tintron\t(\d+)\t(\d+)", printed)}
