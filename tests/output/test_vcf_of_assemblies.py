"""The VCF of `variants --assemblies`, by bcftools."""

import random
from pathlib import Path

import pytest
from cases import random_letters
from molecules import edit_of, is_the_same_circle, masked, on_either_strand, rotated, with_edits
from running import fasta, run_tool

KINDS = ["substitution", "deletion", "insertion", "duplication", "inversion"]


def write_vcf(cli, reference, assemblies, *options):
    files = fasta("a.fa", ref=reference), fasta("b.fa", **assemblies)
    assert cli("variants", *files, "--assemblies", *options, "-o", "x.vcf").status == 0
    run_tool("bcftools", "norm", "-c", "e", "-f", "a.fa", "-o", "normal.vcf", "x.vcf")
    run_tool("bcftools", "view", "-Oz", "-o", "x.vcf.gz", "x.vcf")
    run_tool("bcftools", "index", "x.vcf.gz")


def consensus_of(sample):
    _, *lines = run_tool("bcftools", "consensus", "-s", sample, "-f", "a.fa", "x.vcf.gz").lines
    return "".join(lines)


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_bcftools_makes_each_assembly_from_its_column(cli, circular):
    generator = random.Random(circular)
    plasmid = random_letters(generator, 2000)
    molecules = {}
    for number in range(12):
        starts = [start + generator.randrange(100) for start in range(100, 1900, 450)]
        edits = [
            edit_of(generator, plasmid, generator.choice(KINDS), start, generator.randint(40, 200)) for start in starts
        ]
        molecules[f"clone{number}"] = with_edits(plasmid, edits)
    assemblies = {
        name: on_either_strand(generator, rotated(letters, circular * generator.randrange(2000)))
        for name, letters in molecules.items()
    }
    # On the circle, the join falls inside some of the edits.
    write_vcf(cli, rotated(plasmid, 650 * circular), assemblies, *["--circular"] * circular)
    for name, molecule in molecules.items():
        assert is_the_same_circle(consensus_of(name), molecule) if circular else consensus_of(name) == molecule


def test_genotypes(cli):
    generator = random.Random(1)
    plasmid = random_letters(generator, 600)
    mutant = edit_of(generator, plasmid, "substitution", 299).applied_to(plasmid)
    assemblies = {
        "same": plasmid,
        "mutant": mutant,
        "dimer": plasmid + mutant,
        "masked": masked(plasmid, 280, 40),
        "junk": "AC" * 100,
    }
    write_vcf(cli, plasmid, assemblies, "--circular")
    query = run_tool("bcftools", "query", "-f", "%POS %INFO/AD[ %SAMPLE=%GT:%DP:%AD]\n", "x.vcf")
    assert query.lines == ["300 2,2 same=0:1:1,0 mutant=1:1:0,1 dimer=1:2:1,1 masked=.:0:0,0 junk=.:0:0,0"]


def test_a_name_with_a_control_character_is_mended(cli):
    plasmid = random_letters(random.Random(2), 100)
    write_vcf(cli, plasmid, {"a\x1bb": plasmid, "caf\u00e9": plasmid})
    assert Path("x.vcf").read_text().endswith("FORMAT\ta_b\tcaf\u00e9\n")
