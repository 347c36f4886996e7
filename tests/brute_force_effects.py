"""What a change does to a gene, by trying every placement and translating with Biopython. It shares no code."""

import re
from typing import NamedTuple

from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import translate

MILDEST_FIRST = [
    *("none", "intron_variant", "synonymous_variant", "stop_retained_variant", "start_retained_variant"),
    *("missense_variant", "inframe_deletion", "inframe_insertion", "stop_lost", "frameshift_variant", "stop_gained"),
    *("start_lost", "splice_donor_variant", "splice_acceptor_variant", "transcript_ablation"),
]


class Gene(NamedTuple):
    """It lies on the plus strand, and has its start and its stop. An exon is a slice."""

    reference: str
    exons: list
    table: int = 1

    @property
    def protein(self):
        return protein_of("".join(self.reference[start:end] for start, end in self.exons), self.table)


def protein_of(letters, table):
    """It goes up to its first stop, if there is one."""
    residues, stop, _ = translate(letters[: len(letters) // 3 * 3], table=table).partition("*")
    return "M" + residues[1:] + stop


def every_placement(reference, mutant):
    """Yield, for each letter of the mutant, where it comes from. An inserted letter has a half position."""
    shift = len(mutant) - len(reference)
    if shift == 0:
        yield list(range(len(reference)))
        return
    for place in range(min(len(reference), len(mutant)) + 1):
        after = range(place + max(0, -shift), len(reference))
        if mutant[:place] == reference[:place] and mutant[place + max(0, shift) :] == reference[after.start :]:
            yield [*range(place), *[place - 0.5] * max(0, shift), *after]


def judged(gene, mutant, origins):
    """Return the term, and the new protein if there is one."""
    first = gene.exons[0][0]
    last = gene.exons[-1][1] - 1

    def letters_from(low, high):
        return "".join(letter for letter, origin in zip(mutant, origins, strict=True) if low <= origin <= high)

    coding = "".join(letters_from(max(start - 0.5, first), min(end - 0.5, last)) for start, end in gene.exons)
    if not coding:
        return "transcript_ablation", None
    if any(letters_from(start - 2, start - 1) != "AG" for start, _ in gene.exons[1:]):
        return "splice_acceptor_variant", None
    if any(letters_from(end, end + 1) != "GT" for _, end in gene.exons[:-1]):
        return "splice_donor_variant", None
    old_coding = "".join(gene.reference[start:end] for start, end in gene.exons)
    if coding == old_coding:
        return "none" if letters_from(first, last) == gene.reference[first : last + 1] else "intron_variant", None
    if coding[:3] not in (("ATG",) if gene.table == 1 else ("ATG", "GTG", "TTG")):
        return "start_lost", None
    return _term_of(
        gene, old_coding, coding, protein_of(coding + letters_from(last + 0.5, len(mutant) * 2), gene.table)
    )


def _term_of(gene, old_coding, coding, new):
    old = gene.protein
    shift = len(coding) - len(old_coding)
    if new == old:
        if shift or coding[:-3] == old_coding[:-3]:
            return "stop_retained_variant", new
        return "start_retained_variant" if coding[3:] == old_coding[3:] else "synonymous_variant", new
    if shift % 3:
        return "stop_lost" if new.startswith(old[:-1]) else "frameshift_variant", new
    expected_length = len(old) + shift // 3
    has_its_stop = coding[-3:] in unambiguous_dna_by_id[gene.table].stop_codons
    if len(new) < expected_length:
        return "stop_gained", new
    if not has_its_stop:
        return "stop_lost", new
    return "missense_variant" if not shift else "inframe_deletion" if shift < 0 else "inframe_insertion", new


def effects(gene, mutant):
    """Return the mildest term with its protein, and the worst term."""
    outcomes = [judged(gene, mutant, origins) for origins in every_placement(gene.reference, mutant)]
    outcomes.sort(key=lambda outcome: MILDEST_FIRST.index(outcome[0]))
    return *outcomes[0], outcomes[-1][0]


def assert_describes(text, old, new):
    """Read the HGVS, and apply it to the old protein. It must start at the first residue that differs."""
    first_residue, first, last_residue, last, change = re.fullmatch(r"(\D)(\d+)(?:_(\D)(\d+))?(.*)", text).groups()
    start = int(first) - 1
    end = int(last or first)
    assert (old[start], old[end - 1]) == (first_residue, last_residue or first_residue)
    if change == "=":
        assert new == old
        return
    if read_on := re.fullmatch(r"(\w)(fs|ext)\*(\d+|\?)", change):
        assert new.startswith(old[:start] + read_on[1]) and read_on[1] != old[start]
        residues = len(new) - start - (read_on[2] == "ext")
        assert read_on[3] == (str(residues) if new.endswith("*") else "?")
        return

    if change == "dup":
        start, inserted = end, old[start:end]
    elif change.startswith("ins"):
        start = end = start + 1
        inserted = change.removeprefix("ins")
    else:
        inserted = change.removeprefix("delins").removeprefix("del")
    if count := re.fullmatch(r"X\[(\d+)\]|\*(\d+)", inserted):
        inserted = new[start : start + int(count[1] or count[2])]
    residues, stop, _ = (old[:start] + inserted + old[end:]).partition("*")
    assert residues + stop == new
    assert old[start] != new[start]
