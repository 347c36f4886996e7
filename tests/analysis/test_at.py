"""--at gives the partners of some letters of a, and a structure answers in its own numbers."""

import json
import math
import random
import re
from fractions import Fraction

import pytest
from running import ALPHA, BETA, PAIR, ROOT, fasta, write
from situations import band_of, every_kind, situations
from structures import Residue, as_mmcif, as_pdb, residues_of

from nearalign import Neighborhood, read_sequences

PROTEINS = [ROOT / "data" / "protein_a.fa", ROOT / "data" / "protein_b.fa"]


def partners_by_brute_force(alignments, situation, position):
    """Return, for each column of this letter of a, its partner as aligned and as given, in each alignment."""
    aligned = range(3 * position - 2, 3 * position + 1) if situation.protein == "a" else [position]
    by_column = []
    for letter in aligned:
        partners = []
        for each in alignments:
            opened = (letter - each.cut) % len(situation.a) + 1 if each.cut else letter
            columns = zip(each.listed.columns, each.columns, strict=True)
            partners.append(next(((j, given[1]) for (i, j), given in columns if i == opened), (None, None)))
        by_column.append(partners)
    return by_column


def in_groups(rows, sizes):
    rows = iter(rows)
    groups = [[next(rows) for _ in range(size)] for size in sizes]
    assert not list(rows)
    return groups


@every_kind
def test_against_brute_force(kind, seed=0):
    generator = random.Random(kind)
    for situation in situations(kind, seed)[::2]:
        near = situation.neighborhood()
        everything = situation.everything(near.strand, near.cut)
        within, band = band_of(everything, generator)
        near = situation.neighborhood(within=within)
        position = generator.randint(1, len(situation.a))

        expected = []
        for partners in partners_by_brute_force(band, situation, position):
            rows = []
            for partner in {*partners, (None, None)}:
                against = [each.excess for each, own in zip(band, partners, strict=True) if own != partner]
                rows.append((partner[1], Fraction(partners.count(partner), len(band)), min(against, default=None)))
            expected.append(rows)
        found = in_groups(near.support().at(position), map(len, expected))
        for rows, right in zip(found, expected, strict=True):
            assert sorted((row.pos_b, row.support, row.margin) for row in rows if row.pos_b) == sorted(
                row for row in right if row[0]
            )
            assert [(None, row.support, row.margin) for row in rows if not row.pos_b] == [
                row for row in right if not row[0]
            ]
            assert [row.support for row in rows] == sorted((row.support for row in rows), reverse=True)

        weights = [math.exp(-each.excess / 3) for each in everything]
        expected = []
        for partners in partners_by_brute_force(everything, situation, position):
            shares = {(None, None): 0.0}
            for partner, weight in zip(partners, weights, strict=True):
                shares[partner] = shares.get(partner, 0) + weight / math.fsum(weights)
            expected.append(
                [(given or 0, share) for (_, given), share in shares.items() if share >= 0.001 or not given]
            )
        found = in_groups(near.confidence(temperature=3).at(position), map(len, expected))
        for rows, right in zip(found, expected, strict=True):
            flat = [value for row in sorted((row.pos_b or 0, row.probability) for row in rows) for value in row]
            assert flat == pytest.approx([value for row in sorted(right) for value in row], abs=1e-6)
            assert {row.pos_a for row in rows} == {position}
            assert rows[0].probability == max(row.probability for row in rows)


@pytest.mark.parametrize("command", ["confidence", "support"])
def test_the_rows_are_those_of_all_cells_and_one_for_none(cli, command):
    rows = cli(command, *PAIR, "--at", "30,12..13", "--at", 12, "-f", "tsv").rows
    cells = cli(command, *PAIR, "--all-cells").rows
    assert list(dict.fromkeys(row["pos_a"] for row in rows)) == ["30", "12", "13"]
    assert sorted(map(str, (row for row in rows if row["pos_b"]))) == sorted(
        map(str, (row for row in cells if row["pos_a"] in ("30", "12", "13")))
    )
    assert [(row["pos_a"], row["letter_b"]) for row in rows if not row["pos_b"]] == [
        ("30", "-"),
        ("12", "-"),
        ("13", "-"),
    ]


def test_having_no_partner_is_a_column_where_the_alignment_has_a_gap():
    near = Neighborhood(BETA, ALPHA)
    for judged in (near.confidence(), near.support()):
        (none,) = [row for row in judged.at(18) if row.pos_b is None]
        assert none[:5] == judged[17][:5] == (18, 18, None, "C", "-")
        assert none[5] == pytest.approx(judged[17][5], abs=1e-6)


@pytest.fixture
def structures():
    """They are the example proteins. a starts at 16 and has 20A; b starts at 101, and lacks coordinates for 103."""
    a, b = (read_sequences(file)[0].letters for file in PROTEINS)
    chain_a = [*residues_of(a[:5], 16), Residue("GLN", 20, "A"), *residues_of(a[6:], 21)]
    chain_b = [each._replace(is_observed=each.number != 103) for each in residues_of(b, 101)]
    return write("a.pdb", as_pdb({"A": chain_a}, "1AAA")), write("b.cif", as_mmcif({"U": chain_b}, "2BBB"))


@pytest.mark.parametrize("command", ["confidence", "support"])
def test_structures_answer_in_their_own_numbers(cli, structures, command):
    ran = cli(command, *structures, "--at", "20a,18", "--columns", "a,b,pos_a,number_a,pos_b,number_b", "-f", "jsonl")
    rows = list(map(json.loads, ran.lines))
    assert rows[0] == {"a": "1AAA_A", "b": "2BBB_U", "pos_a": 6, "number_a": "20A", "pos_b": 6, "number_b": "106"}
    assert [row["number_b"] for row in rows if row["pos_b"] is None] == [None, None]

    lines = cli(command, *structures, "--at", "20A,18").lines
    assert lines[0] == "a         1AAA_A (protein, 58 letters, numbered 16..72)"
    answers = [line.split()[:2] for line in lines if line.endswith("as in the best alignment")]
    assert answers == [["Q20A", "Q106"], ["S18", "P103"]]
    assert "P103 (no coordinates)" in lines[-1] + lines[-2]


def test_constraints_and_all_text_use_those_numbers_too(cli, structures):
    in_positions = cli("run", *PROTEINS, "--force", "25:22", "--forbid", "5..7:5..7", "--columns", "score,cigar")
    in_numbers = cli("run", *structures, "--force", "39:122", "--forbid", "20..21:105..107", "--columns", "score,cigar")
    assert in_numbers.lines == in_positions.lines

    lines = cli("sweep", *structures, "--gap-open", "5..14").lines
    site = lines.index("site 1: a 36..44, b 122..126")
    assert lines[site + 2] == "1AAA_A  31 FSRRMDTDMVGLQPGKVRE 49"
    assert "moved     36..44 of a" in cli("sites", *structures, "--force", "39:122").lines
    regions = cli("confidence", *structures, "--regions", "-f", "text").out
    assert re.search(r"\n1\.\.\d+ +16\.\.\d+ +101\.\.1\d\d ", regions)


def test_among_several_chains_one_at_chance_gets_a_line_for_each_letter(cli):
    a, b = (read_sequences(file)[0].letters * 2 for file in PROTEINS)
    two_chains = write("b.cif", as_mmcif({"U": residues_of(b), "P": residues_of("CPWYC")}))
    lines = cli("confidence", fasta("a.fa", a=a), two_chains, "--at", 25).lines
    brief = lines.index("the first partner of each letter:")
    assert "partners with a probability of 0.001 or more:" in lines[:brief]
    assert lines[brief + 2].split()[:2] == ["M25", "none"]
    assert lines[brief + 3].startswith("But the best alignment is at chance")


@pytest.mark.parametrize("command", ["confidence", "support"])
def test_known_column_counts_the_columns_of_the_file(cli, command):
    known = fasta("known.afa", a="-MKT-AYIAKQR", b="-MKT-AY-AKQR", c="WMKTWAYIAKQR")
    options = ["--known", known, "--a-id", "a", "--b-id", "b", "--columns", "known_column"]
    assert cli(command, *options).column("known_column") == ["2", "3", "4", "6", "7", "8", "9", "10", "11", "12"]
    assert set(cli(command, *options, "--at", 6).column("known_column")) == {"8"}


def test_known_column_of_a_local_alignment_and_of_proteins_for_their_genes():
    near = Neighborhood("TTACGTACGT", "ACGTACGTCC", "blastn", mode="local")
    assert [row.known_column for row in near.support("TTACG-TACGT--", "--ACG-TACGTCC").numbered()][:4] == [3, 4, 5, 7]
    genes = Neighborhood("ATGTGGAAA", "ATGAAA", "blastn").confidence("M-WK", "M--K")
    assert [row.known_column for row in genes.numbered()] == [1, 1, 1, 3, 3, 3, 4, 4, 4]


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("--at 10", ["--at 10 names no residue of 1AAA_A", "run from 16 to 72, such as 16"]),
        ("--force 21B:105", ["has no number 21B"]),
        ("--at 21..20A", ["reversed range"]),
        ("--at H57", ["--at has 'H57'"]),
        ("--at 20 --regions", ["only one of them"]),
        ("--at 20 -f fasta", ["--at is a table"]),
        ("--columns known_column", ["add --known"]),
    ],
)
def test_what_cannot_be_answered(cli, structures, options, phrases):
    cli("confidence", *structures, *options.split()).refused(*phrases)


def test_a_position_outside_a(cli):
    cli("support", *PAIR, "--at", 58).refused("--at 58 lies outside beta", "from 1 to 57")
