"""Compares the effects that `variants` gives some assemblies with those of `bcftools csq`, sample by sample."""

import argparse
import logging
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness import print_head, print_row

import nearalign
from nearalign.core.features import Role
from nearalign.readers.annotations import read_annotation
from nearalign.readers.room import Room

Key = tuple[str, int, str]  # the sample, the position in the VCF, and the gene


def gff_for_csq(annotation: Path, name: str) -> str:
    """It reads only Ensembl's dialect."""
    (sequence,) = read_annotation(annotation, Room())
    lines = []
    for gene in (feature for feature in sequence.features if feature.role is Role.CODING):
        whole = min(gene.parts).start, max(gene.parts).end
        strand = "-" if gene.is_on_the_minus_strand else "+"
        entries = [
            ("gene", *whole, ".", f"ID=gene:{gene.name};Name={gene.name};biotype=protein_coding"),
            ("mRNA", *whole, ".", f"ID=transcript:{gene.name};Parent=gene:{gene.name};biotype=protein_coding"),
        ]
        letters = -gene.phase
        for part in gene.parts:
            entries.append(("CDS", *part, -letters % 3, f"Parent=transcript:{gene.name}"))
            letters += part.length
        lines += [
            f"{name}\t.\t{kind}\t{start}\t{end}\t.\t{strand}\t{phase}\t{rest}\n"
            for kind, start, end, phase, rest in entries
        ]
    return "".join(lines)


def consequences_by_csq(reference: Path, assemblies: Path, annotation: Path, scratch: Path) -> dict[Key, list[str]]:
    """Each is a list of csq's fields. A change that it joins to an earlier one gets that one's."""
    (record,) = nearalign.read_sequences(reference)
    (scratch / "a.fa").write_text(f">{record.name}\n{record.letters}\n")
    (scratch / "a.gff3").write_text(gff_for_csq(annotation, record.name))
    call = [sys.executable, "-m", "nearalign", "variants", reference, assemblies, "--assemblies", "-q"]
    subprocess.run([*call, "-o", scratch / "a.vcf"], check=True)
    command = ["bcftools", "csq", "-f", "a.fa", "-g", "a.gff3", "--force", "-O", "t", "a.vcf"]
    printed = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=True).stdout
    found = {}
    for _, sample, _, _, position, text in (line.split("\t") for line in printed.splitlines() if line[:3] == "CSQ"):
        fields = text.split("|")
        if len(fields) == 7:
            for joined in re.findall(r"\d+", fields[6]):
                found[sample, int(joined), fields[1]] = fields
        elif len(fields) > 1:
            found.setdefault((sample, int(position), fields[1]), fields)
    return found


def as_hgvs(change: str) -> str:
    """Turn 614D>614G into D614G, and 36S into S36=."""
    parts = re.fullmatch(r"(\d+)(\D)(?:>\d+(\D))?", change)
    return f"{parts[2]}{parts[1]}{parts[3] or '='}" if parts else change


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("reference", "assemblies", "annotation"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    logging.disable()
    with tempfile.TemporaryDirectory() as scratch:
        theirs = consequences_by_csq(given.reference, given.assemblies, given.annotation, Path(scratch))

    outcomes: Counter[tuple[str, str, str]] = Counter()
    for row in nearalign.variants(given.reference, given.assemblies, assemblies=True, annotation=given.annotation):
        if row.effect in (None, "overlap"):
            continue
        near = [theirs.get((row.sample, position, row.feature)) for position in range(row.start, row.start - 2, -1)]
        fields = (near[0] if not row.shift else near[1] or near[0]) or ["nothing"]
        term = fields[0].lstrip("*").partition("&")[0]  # a * marks what lies beyond a stop
        is_the_same = row.effect.startswith(term) and (bool(row.shift) or as_hgvs(fields[5]) == row.protein)
        outcomes[row.effect, term, "the same" if is_the_same else f"{row.feature} {row.protein} at {row.start}"] += 1
    print_head("nearalign", "bcftools csq", "the change", "rows")
    for outcome, rows in sorted(outcomes.items()):
        print_row(*outcome, rows)


if __name__ == "__main__":
    main()
