"""`trust` finds what was planted in simulated families, and ignores what should not matter."""

import random
from pathlib import Path

import numpy as np
import pytest
from Bio.Seq import reverse_complement
from made_up_families import AMINO_ACIDS, BASES, letters_of, true_codon_rows, true_rows, unrelated_row, with_a_shift
from made_up_genes import SENSE_CODONS
from running import fasta, run_tool

from nearalign import trust
from nearalign.core.records import Record

KINDS = {"gonnet": AMINO_ACIDS, "blastn": BASES, "codons": SENSE_CODONS}
for_every_kind = pytest.mark.parametrize("preset", KINDS)


def probabilities(rows, preset=None):
    return np.array([column.probability for column in trust(rows, preset)], float)


@for_every_kind
def test_a_misaligned_stretch_has_about_the_share_of_its_right_pairs(preset):
    unit = len(KINDS[preset][0])
    rows = true_rows(random.Random(preset), 6, 120, 0.1, KINDS[preset], indels=0)
    for index in (0, 1):
        rows[index] = with_a_shift(rows[index], 40 * unit, 70 * unit, 3 * unit)
    found = probabilities(rows, preset)
    # Of the 15 pairs, those among the four and the one among the two are right.
    assert abs(found[48 * unit : 65 * unit].mean() - 7 / 15) < 0.2
    assert min(*found[5 * unit : 25 * unit], *found[90 * unit : 115 * unit]) > 0.95


@for_every_kind
def test_identical_rows_are_beyond_doubt(preset):
    (row,) = true_rows(random.Random(preset), 1, 80, 0, KINDS[preset], indels=0)
    assert probabilities([row] * 3, preset).min() > 0.99


@pytest.mark.slow
@pytest.mark.parametrize(("preset", "divergence"), [("gonnet", 0.45), ("blastn", 0.3)])
def test_the_probabilities_of_an_alignment_by_mafft_are_the_shares_of_its_right_pairs(preset, divergence):
    generator = random.Random(preset)
    said = []
    right = []
    for _ in range(8):
        truth = true_rows(generator, 6, 200, divergence, KINDS[preset], indels=5)
        fasta("family.fa", **{f"s{number}": letters_of(row) for number, row in enumerate(truth)})
        Path("family.afa").write_text(run_tool("mafft", "--quiet", "family.fa").out)
        judged = trust("family.afa")
        true_columns = [iter(np.flatnonzero(np.array(list(row)) != "-")) for row in truth]
        for column, *letters in zip(judged, *(row.letters for row in judged.filtered()), strict=True):
            origins = [next(each) for each, letter in zip(true_columns, letters, strict=True) if letter != "-"]
            if len(origins) > 1:
                said.append(column.probability)
                right.append(np.equal.outer(origins, origins)[np.triu_indices(len(origins), 1)].mean())
    said, right = np.array(said), np.array(right)
    assert right[said < 0.7].mean() < 0.7
    for is_counted in ((said >= 0.7) & (said < 0.95), said >= 0.95):
        assert is_counted.sum() > 30
        assert abs(said[is_counted].mean() - right[is_counted].mean()) < 0.12
    # Proteins are calibrated on real families. These have arbitrary substitutions, and get too much doubt.
    assert -0.03 < right.mean() - said.mean() < (0.15 if preset == "gonnet" else 0.03)


@for_every_kind
@pytest.mark.parametrize("size", [5, 50])
def test_the_order_the_names_and_the_case_of_the_rows_do_not_matter(preset, size):
    generator = random.Random(preset)
    rows = true_rows(generator, size, 40, 0.3, KINDS[preset], indels=1)
    judged = trust(rows, preset)
    assert judged.is_a_sample == (size == 50)
    order = generator.sample(range(size), size)
    shuffled = trust([Record(f"x{index}", rows[index].lower().replace("-", ".")) for index in order], preset)
    assert list(shuffled) == list(judged)
    assert [row[1:] for row in shuffled.per_sequence] == [judged.per_sequence[index][1:] for index in order]


@pytest.mark.parametrize("size", [5, 50])
def test_the_strand_and_the_spelling_of_rna_do_not_matter(size):
    rows = true_rows(random.Random(size), size, 150, 0.25, indels=1)
    rows[0] = "-" * 60 + rows[0][60:]
    found = probabilities(rows)
    assert np.nanmin(found) < 0.9
    np.testing.assert_allclose(probabilities(list(map(reverse_complement, rows)))[::-1], found, atol=1e-4)
    np.testing.assert_array_equal(probabilities([row.replace("T", "U") for row in rows]), found)


@for_every_kind
def test_empty_rows_and_empty_columns_do_not_matter(preset):
    rows = true_rows(random.Random(preset), 4, 60, 0.3, KINDS[preset])
    padded = [row[:30] + "---" + row[30:] for row in rows]
    judged = trust([*padded, "-" * len(padded[0])], preset)
    assert [column[1:] for column in judged[30:33]] == [(0, None)] * 3
    assert [column[1:] for column in [*judged[:30], *judged[33:]]] == [column[1:] for column in trust(rows, preset)]
    assert (judged.per_sequence[-1], judged.misfits) == (("row5", 0, None), [])


@for_every_kind
@pytest.mark.parametrize("stretch", [(0, 60), (60, 140), (130, 200), (25, 175)])
def test_a_fragment_is_not_punished_for_what_it_lacks(preset, stretch):
    unit = len(KINDS[preset][0])
    rows = true_rows(random.Random(preset), 4, 200, 0.12, KINDS[preset], indels=0)
    start, end = (unit * position for position in stretch)
    start += bool(start) * (unit - 1)  # a gene's fragment may start inside a codon
    judged = trust([*rows[1:], "-" * start + rows[0][start:end] + "-" * (len(rows[0]) - end)], preset)
    assert judged.per_sequence[-1].probability > 0.98
    assert min(column.probability for column in judged[3:-3]) > 0.95
    assert judged.misfits == []


@for_every_kind
def test_a_run_of_unknown_letters_is_no_evidence(preset):
    unknown = "X" if preset == "gonnet" else "N"
    rows = true_rows(random.Random(preset), 3, 150, 0.1, KINDS[preset], indels=0)
    rows[0] = rows[0][:60] + unknown * 21 + "-" * 9 + rows[0][90:]
    rows[1] = rows[1][:69] + unknown * 3 + rows[1][72:]
    judged = trust(rows, preset)
    assert [column[1:] for column in judged[69:72]] == [(3, None)] * 3
    assert min(column.probability for column in [*judged[60:69], *judged[72:90]]) > 0.95


@for_every_kind
def test_an_unrelated_row_is_named(preset, caplog):
    generator = random.Random(preset)
    rows = true_rows(generator, 5, 150, 0.2, KINDS[preset])
    assert trust(rows, preset).misfits == []
    rows.insert(2, unrelated_row(generator, rows[0], AMINO_ACIDS if preset == "gonnet" else BASES))
    ((name, probability, other_strand_of),) = trust(rows, preset).misfits
    assert (name, other_strand_of) == ("row3", None)
    assert probability < 0.2
    assert "unrelated or misaligned: row3;" in caplog.text


@pytest.mark.parametrize("preset", ["blastn", "codons"])
@pytest.mark.parametrize("reversed_rows", [1, 3])
def test_rows_on_the_other_strand_are_named(preset, reversed_rows):
    rows = true_codon_rows(random.Random(preset), 7, 100, 0.08, indels=0)
    rows[:reversed_rows] = map(reverse_complement, rows[:reversed_rows])
    misfits = trust(rows, preset).misfits
    assert [misfit.name for misfit in misfits] == ["row1", "row2", "row3"][:reversed_rows]
    assert {misfit.other_strand_of for misfit in misfits} <= {"row4", "row5", "row6", "row7"}


def test_a_frameshift_in_one_row_spoils_only_its_own_place():
    rows = true_codon_rows(random.Random(3), 4, 100, 0.08, indels=0)
    rows[0] = rows[0][:150] + "-" + rows[0][151:]
    found = probabilities(rows, "codons")
    assert min(*found[3:135], *found[165:-3]) > 0.95


@for_every_kind
def test_one_unrelated_row_among_many_costs_about_its_own_pairs(preset):
    generator = random.Random(preset)
    rows = true_rows(generator, 39, 60, 0.1, KINDS[preset], indels=0)
    rows.append(unrelated_row(generator, rows[0], AMINO_ACIDS if preset == "gonnet" else BASES))
    assert abs(trust(rows, preset).probability - 38 / 40) < 0.05
