"""The benchmarks' sequences: from a folder if it has them, else simulated from a seed."""

import gzip
import itertools
import random
from pathlib import Path

from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import reverse_complement

BASES = "ACGT"
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
RESIDUES = standard_dna_table.forward_table  # by codon, and without the stops
SENSE_CODONS = sorted(RESIDUES)

# The files of each real input, and the length and divergence of its stand-in.
PAIRS = {
    "16S": (("16s_ecoli.fa", "16s_bsubtilis.fa"), 1550, 0.22, BASES),
    "mitochondrial": (("mt_human.fa", "mt_orang.fa"), 16_500, 0.16, BASES),
    "coronavirus": (("sars2.fa", "sars1.fa"), 29_900, 0.2, BASES),
    "EGFR": (("egfr_human.fa", "egfr_cow.fa"), 5000, 0.25, BASES),
    "haemoglobin": (("hba_human.fa", "hbb_human.fa"), 145, 0.55, AMINO_ACIDS),
}
FAMILY = "aminotransferases.fa"


def mutated(generator: random.Random, text: str, divergence: float, letters: str) -> str:
    return "".join(descent(generator, text, divergence, letters))


def descent(generator: random.Random, text: str, divergence: float, letters: str) -> list[str]:
    """What becomes of each letter. One change in ten is an insertion after it or a deletion, of up to five letters."""
    pieces = []
    skip = 0
    for letter in text:
        if skip:
            skip -= 1
            pieces.append("")
        elif generator.random() >= divergence:
            pieces.append(letter)
        elif generator.random() < 0.9:
            pieces.append(generator.choice(letters.replace(letter, "")))
        elif generator.random() < 0.5:
            pieces.append(letter + "".join(generator.choices(letters, k=generator.randint(1, 5))))
        else:
            skip = generator.randint(0, 4)
            pieces.append("")
    return pieces


class Inputs:
    """Simulated files are written to `scratch`."""

    def __init__(self, folder: Path | None, scratch: Path) -> None:
        self.folder = folder
        self.scratch = scratch

    def pair(self, name: str) -> list[Path]:
        files, length, divergence, letters = PAIRS[name]
        return self._real(name, *files) or self.simulated_pair(length, divergence, letters)

    def family(self) -> Path:
        return (self._real("protein family", FAMILY) or [self.simulated_family(142)])[0]

    def primers(self) -> list[Path]:
        """A genome, and its primers."""
        return self._real("primer", "sars2.fa", "artic_primers.fa") or self.simulated_primers(29_900, 218)

    def simulated_primers(self, length: int, count: int) -> list[Path]:
        generator = random.Random(length)
        genome = "".join(generator.choices(BASES, k=length))
        starts = (generator.randrange(length - 25) for _ in range(count))
        primers = {f"p{index}": genome[start : start + 25] for index, start in enumerate(starts)}
        return [self._write(f"genome_{length}", {"genome": genome}), self._write(f"primers_{length}_{count}", primers)]

    def simulated_gene(self, residues: int, length: int) -> list[Path]:
        """A stretch of genome that has a gene with five introns of 1 kb, and its protein with 30% changed."""
        generator = random.Random(length)
        codons = generator.choices(SENSE_CODONS, k=residues)
        protein = "".join(RESIDUES[codon] for codon in codons)
        pieces = list("".join(codons))
        for place in generator.sample(range(30, len(pieces) - 30, 50), 5):
            pieces[place] += "GT" + "".join(generator.choices(BASES, k=996)) + "AG"
        gene = "".join(pieces)
        flanks = "".join(generator.choices(BASES, k=length - len(gene)))
        genome = flanks[: len(flanks) // 2] + gene + flanks[len(flanks) // 2 :]
        relative = mutated(generator, protein, 0.3, AMINO_ACIDS)
        return [self._write(f"region_{length}", {"a": genome}), self._write(f"protein_{residues}", {"b": relative})]

    def coding_pair(self, codons: int) -> list[Path]:
        """Two coding sequences, with 15% of their codons changed."""
        generator = random.Random(codons)
        a = generator.choices(SENSE_CODONS, k=codons)
        b = [generator.choice(SENSE_CODONS) if generator.random() < 0.15 else codon for codon in a]
        del b[codons // 3 : codons // 3 + 5]
        return [self._write(f"coding_{name}_{codons}", {name: "".join(each)}) for name, each in (("a", a), ("b", b))]

    def simulated_reads(self, count: int) -> list[Path]:
        """An amplicon, and reads of it that all differ."""
        generator = random.Random(0)
        amplicon = "".join(generator.choices(BASES, k=223))
        reads: dict[str, None] = {}
        while len(reads) < count:
            reads[mutated(generator, amplicon, 0.03, BASES)] = None
        named = {f"r{index}": read for index, read in enumerate(reads)}
        return [self._write("amplicon", {"amplicon": amplicon}), self._write(f"reads_{count}", named)]

    def simulated_fastq(self, count: int, is_gzipped: bool = False) -> list[Path]:
        """The same, as FASTQ. Each read is put together from two halves, so that a million are quick to make."""
        generator = random.Random(0)
        amplicon = "".join(generator.choices(BASES, k=223))
        starts = [mutated(generator, amplicon[:111], 0.03, BASES) for _ in range(5000)]
        ends = [mutated(generator, amplicon[111:], 0.03, BASES) for _ in range(5000)]
        qualities = "".join(generator.choices("FFFFFF:,", k=100_000))
        reads: dict[str, None] = {}
        while len(reads) < count:
            reads[generator.choice(starts) + generator.choice(ends)] = None

        path = self.scratch / f"reads_{count}.fastq{'.gz' if is_gzipped else ''}"
        with gzip.open(path, "wt", compresslevel=1) if is_gzipped else path.open("w") as file:
            for index, read in enumerate(reads):
                start = generator.randrange(len(qualities) - len(read))
                file.write(f"@r{index}\n{read}\n+\n{qualities[start : start + len(read)]}\n")
        return [self._write("amplicon", {"amplicon": amplicon}), path]

    def edited_sample(self, count: int) -> list[Path]:
        """An amplicon, and its reads over and over, gzipped. A fifth of them have one letter changed at random."""
        files = self._real("edited amplicon", "nhej_amplicon.fa", "nhej_reads.fastq.gz") or self.simulated_fastq(4000)
        amplicon, reads = files
        with gzip.open(reads, "rt") if reads.suffix == ".gz" else reads.open() as file:
            lines = file.read().splitlines()
        records = itertools.cycle(zip(lines[1::4], lines[3::4], strict=True))

        generator = random.Random(0)
        path = self.scratch / f"edited_{count}.fastq.gz"
        if path.exists():
            return [amplicon, path]
        with gzip.open(path, "wt", compresslevel=1) as file:
            for index, (read, qualities) in enumerate(itertools.islice(records, count)):
                if generator.random() < 0.2:
                    place = generator.randrange(len(read))
                    read = read[:place] + generator.choice(BASES.replace(read[place], "")) + read[place + 1 :]
                file.write(f"@r{index}\n{read}\n+\n{qualities}\n")
        return [amplicon, path]

    def plate(self, count: int, wells: int = 96) -> list[Path]:
        """The amplicon of an edited sample, and its reads dealt out to a file for each well."""
        amplicon, reads = self.edited_sample(count)
        paths = [self.scratch / f"well_{count}_{well}.fastq.gz" for well in range(wells)]
        with gzip.open(reads, "rt") as file:
            for path in paths:
                with gzip.open(path, "wt", compresslevel=1) as written:
                    written.writelines(itertools.islice(file, 4 * (count // wells)))
        return [amplicon, *paths]

    def simulated_annotation(self, reference: Path) -> Path:
        """A GFF3 file with a gene on every 900 letters of a reference, on alternate strands."""
        name, *lines = reference.read_text().splitlines()
        name, length = name[1:].split()[0], len("".join(lines))
        path = self.scratch / f"{reference.stem}.gff3"
        with path.open("w") as file:
            for gene, start in enumerate(range(1, length, 900)):
                end = min(start + 899, length)
                file.write(f"{name}\t.\tCDS\t{start}\t{end}\t.\t{'+-'[gene % 2]}\t0\tID=g{gene}\n")
        return path

    def simulated_long_reads(self, length: int, count: int) -> list[Path]:
        """A plasmid, and whole reads of it that start anywhere, with 3% of errors."""
        generator = random.Random(length)
        plasmid = "".join(generator.choices(BASES, k=length))
        starts = [generator.randrange(length) for _ in range(count)]
        reads = [mutated(generator, plasmid[start:] + plasmid[:start], 0.03, BASES) for start in starts]
        named = {f"r{index}": read for index, read in enumerate(reads)}
        return [self._write(f"plasmid_{length}", {"plasmid": plasmid}), self._write(f"long_{length}_{count}", named)]

    def genomes(self) -> list[Path]:
        """A coronavirus, and 71 assemblies of it."""
        return self._real("genomes", "sars2.fa", "sars2_genomes.fa.gz") or self.simulated_copies(29_900, 71, 0.001)

    def simulated_circle(self, length: int, is_rotated: bool) -> list[Path]:
        """A circle, and a copy that is 1% apart. A rotated copy starts a third of the way round."""
        generator = random.Random(length)
        circle = "".join(generator.choices(BASES, k=length))
        copy = mutated(generator, circle, 0.01, BASES)
        start = length // 3 if is_rotated else 0
        copies = {"copy": copy[start:] + copy[:start]}
        return [self._write(f"circle_{length}", {"circle": circle}), self._write(f"copy_{length}_{start}", copies)]

    def simulated_panel(self, amplicons: int, count: int) -> list[Path]:
        """Amplicons of 250 letters, and reads of them on either strand, with 1% of errors."""
        generator = random.Random(0)
        panel = ["".join(generator.choices(BASES, k=250)) for _ in range(amplicons)]
        reads = [mutated(generator, generator.choice(panel), 0.01, BASES) for _ in range(count)]
        reads[::2] = map(reverse_complement, reads[::2])
        return [
            self._write(f"panel_{amplicons}", {f"a{index}": letters for index, letters in enumerate(panel)}),
            self._write(f"pooled_{amplicons}_{count}", {f"r{index}": read for index, read in enumerate(reads)}),
        ]

    def simulated_copies(self, length: int, count: int, divergence: float, letters: str = BASES) -> list[Path]:
        """A reference, and copies of the whole of it."""
        generator = random.Random(length)
        reference = "".join(generator.choices(letters, k=length))
        copies = {f"r{index}": mutated(generator, reference, divergence, letters) for index in range(count)}
        stem = f"{length}_{count}_{divergence}"
        return [self._write(f"original_{stem}", {"reference": reference}), self._write(f"copies_{stem}", copies)]

    def simulated_short_reads(self, length: int, count: int) -> list[Path]:
        """A genome, and reads of 150 letters from anywhere in it, with 1% of errors."""
        generator = random.Random(length)
        genome = "".join(generator.choices(BASES, k=length))
        starts = [generator.randrange(length - 150) for _ in range(count)]
        reads = [mutated(generator, genome[start : start + 150], 0.01, BASES) for start in starts]
        named = {f"r{index}": read for index, read in enumerate(reads)}
        return [self._write(f"mapped_{length}", {"genome": genome}), self._write(f"short_{length}_{count}", named)]

    def simulated_scores(self, length: int, count: int) -> list[Path]:
        """A table of random scores by position, and then the two proteins that it is for."""
        import numpy as np

        pair = self.simulated_copies(length, count, 0.7, AMINO_ACIDS)
        shape = [len(file.read_text().split()[1]) for file in pair]
        table = self.scratch / f"scores_{length}.npy"
        np.save(table, np.random.default_rng(0).normal(size=shape))
        return [table, *pair]

    def simulated_pair(self, length: int, divergence: float, letters: str = BASES) -> list[Path]:
        generator = random.Random(length)
        a = "".join(generator.choices(letters, k=length))
        b = mutated(generator, a, divergence, letters)
        return [self._write(f"{name}_{length}_{divergence}", {name: text}) for name, text in (("a", a), ("b", b))]

    def simulated_family(self, size: int) -> Path:
        generator = random.Random(0)
        ancestor = "".join(generator.choices(AMINO_ACIDS, k=320))
        members = {f"p{index}": mutated(generator, ancestor, 0.5, AMINO_ACIDS) for index in range(size)}
        return self._write(f"family_{size}", members)

    def _real(self, name: str, *files: str) -> list[Path]:
        if self.folder and all((self.folder / file).is_file() for file in files):
            return [self.folder / file for file in files]
        print(f"The {name} input is simulated.")
        return []

    def _write(self, stem: str, records: dict[str, str]) -> Path:
        path = self.scratch / f"{stem}.fa"
        path.write_text("".join(f">{name}\n{letters}\n" for name, letters in records.items()))
        return path
