"""The note on two parts in the opposite order, of which any one alignment loses one."""

import random

import pytest
from Bio.Seq import translate
from cases import mutated, random_letters
from made_up_genes import coding_sequence
from running import fasta

NOTE = "two parts of b fit a in the opposite order"
CODING = coding_sequence(random.Random(0), 200)
PROTEIN = translate(CODING).rstrip("*")
LEFT, INTRON, RIGHT = (random_letters(random.Random(seed), 400) for seed in (1, 2, 3))
GENE = LEFT + CODING[:240] + f"GT{INTRON}AG" + CODING[240:] + RIGHT


def rotated(letters, start):
    return letters[start:] + letters[:start]


@pytest.mark.parametrize(
    ("a", "b", "mode", "preset", "first_part"),
    [
        (GENE, rotated(CODING[:600], 420), "fit", "spliced", 180),
        (GENE, rotated(PROTEIN[:200], 140), "fit", "spliced-protein", 60),
        (PROTEIN[:200], rotated(CODING[:600], 420), "overlap", "codons", 180),
        (PROTEIN[:200], rotated(PROTEIN[:200], 140), "global", "blosum62", 60),
    ],
    ids=["a transcript", "a protein in a gene", "a protein against DNA", "two proteins"],
)
def test_the_advice_finds_both_parts(cli, a, b, mode, preset, first_part):
    files = fasta("a.fa", a=a), fasta("b.fa", b=b)
    (line,) = (
        line for line in cli("sites", *files, "--mode", mode, "--preset", preset).err.splitlines() if NOTE in line
    )
    assert line.endswith("alternatives with --mode local lists each")

    advised = cli("alternatives", *files, "--mode", "local", "--preset", preset, "--limit", 2, "-f", "tsv")
    first, second = sorted(zip(map(int, advised.column("start_b")), map(int, advised.column("end_b")), strict=True))
    # A hit can go on by chance, so it only has to hold its part.
    assert first[0] <= 3 and first[1] >= first_part - 3
    assert second[0] <= first_part + 3 and second[1] >= len(b) - 3
    assert NOTE not in advised.err


def test_a_distance_is_replaced_too(cli):
    ran = cli("count", fasta("a.fa", a=GENE), fasta("b.fa", b=rotated(CODING, 420)), "--preset", "edit", "--within", 0)
    assert "alternatives with --mode local and --preset blastn lists each" in ran.err


def test_parts_in_order_repeats_and_stray_matches_get_none(cli):
    others = {
        "in_order": mutated(random.Random(4), CODING, 0.1),
        "twice": CODING + CODING,
        "tandem_duplication": CODING[:450] + CODING[300:],
        "stray_match": CODING + LEFT[100:130],
    }
    ran = cli("count", fasta("a.fa", a=GENE), fasta("b.fa", **others), "--mode", "fit", "--within", 0)
    assert ran.status == 0
    assert NOTE not in ran.err


@pytest.mark.parametrize("letters", [CODING, PROTEIN], ids=["bases", "residues"])
@pytest.mark.parametrize("odd_is_longest", [False, True])
def test_trust_names_a_rotated_row(cli, letters, odd_is_longest):
    """An aligner lets one part of that row hang over the others."""
    third = len(letters) // 3
    usual = "-" * third + letters[:-1] + "-"
    odd = letters[-third:] + letters[:-third] + "-" * third
    if not odd_is_longest:
        odd = "--" + odd[2:]
    rows = {"first": usual, "odd": odd, "third": usual}
    assert "with two parts in the opposite order: odd; " in cli("trust", fasta("rows.fa", **rows)).err
    assert "opposite order" not in cli("trust", fasta("same.fa", first=usual, third=usual)).err
