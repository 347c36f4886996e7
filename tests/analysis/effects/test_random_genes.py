"""The effects are those that trying every placement gives, on either strand and wherever a circle starts."""

import random
from collections import Counter

import brute_force_effects
import pytest
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import CompoundLocation, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from brute_force_effects import MILDEST_FIRST, Gene, assert_describes
from cases import random_letters
from made_up_genes import SENSE_CODONS
from molecules import rotated

from nearalign import variants

FLANK = 90
# With these, repeats often reach across the edges of a gene.
REPETITIVE_CODONS = ["ATG", "AAA", "AAT", "GAT", "GGT", "CAG", "GTG", "ATA", "TAT"]


def random_gene(generator):
    def codons(count):
        return "".join(generator.choices(generator.choice([SENSE_CODONS, REPETITIVE_CODONS]), k=count))

    coding = "ATG" + codons(3) + codons(20) + codons(3) + generator.choice(["TAA", "TGA", "TAG"])
    cuts = sorted(generator.sample(range(12, len(coding) - 10, 7), generator.randint(0, 2)))
    reference = random_letters(generator, FLANK - 3) + codons(1)
    exons = []
    for start, end in zip([0, *cuts], [*cuts, len(coding)], strict=True):
        if start:
            reference += "GT" + codons(1) + random_letters(generator, 15) + codons(1) + "AG"
        exons.append((len(reference), len(reference) + end - start))
        reference += coding[start:end]
    reference += codons(1) + random_letters(generator, FLANK - 40) + "TAACTAACTAA" + random_letters(generator, 26)
    return Gene(reference, exons, generator.choice([1, 11]))


def random_mutant(generator, gene):
    """It has one change, most often near an edge of an exon."""
    reference = gene.reference
    edge = generator.choice([edge for exon in gene.exons for edge in exon])
    place = (
        edge + generator.randint(-6, 5) if generator.random() < 0.7 else generator.randrange(FLANK, gene.exons[-1][1])
    )
    size = generator.choice([1, 1, 2, 3, 3, 4, 6, 9])
    before, after = reference[:place], reference[place:]
    return generator.choice(
        [
            before + generator.choice("ACGT".replace(after[0], "")) + after[1:],
            before + generator.choice("ACGT".replace(after[0], "")) + after[1:],
            before + after[size:],
            before + random_letters(generator, size) + after,
            before + after[:size] + after,
            reference[: FLANK - size] + reference[gene.exons[-1][1] + size :] if size == 9 else before + after[size:],
        ]
    )


def as_a_map(gene, is_minus=False, origin=0):
    """The circle is first turned to start at the origin, and then to its other strand."""
    length = len(gene.reference)
    slices = []
    for start, end in gene.exons:
        start, end = (start - origin) % length, (end - 1 - origin) % length + 1
        slices += [(start, end)] if start < end else [(start, length), (0, end)]
    letters = rotated(gene.reference, origin)
    if is_minus:
        letters = reverse_complement(letters)
        slices = [(length - end, length - start) for start, end in slices]
    parts = [SimpleLocation(start, end, -1 if is_minus else 1) for start, end in slices]
    qualifiers = {"gene": ["g"], "transl_table": [str(gene.table)]}
    feature = SeqFeature(parts[0] if len(parts) == 1 else CompoundLocation(parts), "CDS", qualifiers=qualifiers)
    return SeqRecord(Seq(letters), "a", features=[feature])


def effects_by_mutant(record, mutants, **options):
    """Only the mutants that are called as one variant are compared."""
    found = variants(record, mutants, annotation=record, assemblies=True, **options)
    rows = Counter(row.sample for row in found)
    return {
        mutants[int(row.sample.removeprefix("read")) - 1]: (
            row.effect or "none",
            row.protein,
            row.worst_effect or "none",
        )
        for row in found
        if rows[row.sample] == 1
    }


def check_one_gene(seed):
    generator = random.Random(seed)
    gene = random_gene(generator)
    mutants = [random_mutant(generator, gene) for _ in range(60)]
    found = effects_by_mutant(as_a_map(gene), mutants)
    assert len(found) > 35
    for mutant, (effect, protein, worst_effect) in found.items():
        mildest, new_protein, worst = brute_force_effects.effects(gene, mutant)
        assert (effect, worst_effect) == (mildest, worst), (gene, mutant, protein)
        if new_protein is not None:
            assert_describes(protein, gene.protein, new_protein)
    return found.values()


def test_against_every_placement_and_biopython():
    found = [effects for seed in range(60) for effects in check_one_gene(seed)]
    assert {effect for effect, _, _ in found} == set(MILDEST_FIRST)
    assert sum(effect != worst for effect, _, worst in found) > 100


@pytest.mark.parametrize("seed", range(20))
def test_the_strand_and_the_origin_of_a_circle_do_not_matter(seed):
    generator = random.Random(seed)
    gene = random_gene(generator)
    mutants = [random_mutant(generator, gene) for _ in range(25)]
    expected = effects_by_mutant(as_a_map(gene), mutants)
    assert effects_by_mutant(as_a_map(gene, is_minus=True), mutants) == expected
    edges = [edge for exon in gene.exons for edge in exon]
    for origin in (generator.choice(edges) + generator.randint(-2, 2), generator.randrange(edges[0], edges[-1])):
        on_the_circle = effects_by_mutant(as_a_map(gene, generator.random() < 0.5, origin), mutants, circular=True)
        in_both = on_the_circle.keys() & expected.keys()
        assert len(in_both) > 12
        assert {mutant: on_the_circle[mutant] for mutant in in_both} == {mutant: expected[mutant] for mutant in in_both}
