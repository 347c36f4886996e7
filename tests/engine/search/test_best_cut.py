"""A circle's optimum is the best over all its cuts, also where b could go round more than once."""

import contextlib
import random

import numpy as np
import pytest
from Bio import Align
from cases import GAP_FORMS, mutated, random_letters, random_rules
from spies import CorridorSpy, spy_on

from nearalign import Neighborhood, Scheme
from nearalign.engine.search import _placing, best_cut


def rotations(letters):
    return [letters[start:] + letters[:start] for start in range(len(letters))]


def going_round(generator, circle):
    """It is a part, a multimer or a circle with a duplication, with some errors, and perhaps with adapters."""
    start = generator.randrange(len(circle))
    b = (4 * circle)[start : start + generator.randint(len(circle) // 2, 3 * len(circle))]
    if generator.random() < 0.4:
        b = b[: len(b) // 2] + b[len(b) // 3 :]
    adapter = random_letters(generator, generator.choice([0, 0, 5]))
    return adapter + mutated(generator, b, generator.choice([0, 0.05, 0.3])) + adapter or "A"


def improved(searches):
    return [search for search in searches if search.result != search.arguments[1]]


@pytest.mark.parametrize("ties", ["right", "left"])
@pytest.mark.parametrize(("a", "b", "optimum"), [("GACG", "GAGA", -1), ("CCATA", "AGCTA", -3)])
def test_pairs_whose_first_cut_was_not_the_best(a, b, optimum, ties):
    assert Neighborhood(a, b, circular=True, ties=ties, within=0).optimum == optimum


@pytest.mark.parametrize("mode", ["fit", "local"])
@pytest.mark.parametrize("in_corridors", [False, True])
def test_the_optimum_is_biopythons_best_over_all_cuts(mode, in_corridors, monkeypatch):
    aligner = Align.PairwiseAligner(match_score=2, mismatch_score=-3, open_gap_score=-7, extend_gap_score=-2)
    if mode == "local":
        aligner.mode = "local"
    else:
        aligner.end_deletion_score = 0
    searches = spy_on(monkeypatch, _placing, "better_cut")
    generator = random.Random(mode)
    spy = CorridorSpy()
    for _ in range(60):
        circle = random_letters(generator, generator.randint(8, 70), generator.choice(["ACGT", "AAC"]))
        b = going_round(generator, circle)
        with spy.forcing() if in_corridors else contextlib.nullcontext():
            near = Neighborhood(circle, b, circular=True, mode=mode, within=0)
        assert near.optimum == max(aligner.score(opened, b) for opened in rotations(circle))
    assert len(improved(searches)) >= 5
    assert spy.left_cells_out == in_corridors


@pytest.mark.parametrize("form", GAP_FORMS)
@pytest.mark.parametrize(("kind", "mode"), [("similarity", "fit"), ("distance", "fit"), ("similarity", "local")])
def test_any_scheme_gives_the_best_of_the_opened_circles_whatever_the_ties(kind, mode, form, monkeypatch):
    searches = spy_on(monkeypatch, _placing, "better_cut")
    generator = random.Random(str((kind, mode, form)))
    best_of = min if kind == "distance" else max
    for _ in range(15):
        circle = random_letters(generator, generator.randint(3, 14))
        b = going_round(generator, circle)
        scheme = Scheme(**random_rules(generator, kind, "charge", form))
        options = {"mode": mode, "within": 0, "alphabet": "nucleotide"}
        right, left = (
            Neighborhood(circle, b, scheme, circular=True, ties=ties, **options) for ties in ("right", "left")
        )
        assert right.optimum == best_of(Neighborhood(a, b, scheme, **options).optimum for a in rotations(circle))
        assert (left.cut, left.optimum, left.counts()) == (right.cut, right.optimum, right.counts())
    assert searches


def test_scores_by_position_turn_with_the_circle(monkeypatch):
    searches = spy_on(monkeypatch, _placing, "better_cut")
    generator = random.Random(1)
    for _ in range(20):
        circle = random_letters(generator, 9)
        b = going_round(generator, circle)
        table = np.array([[generator.randint(-2, 2) for _ in b] for _ in circle])
        options = {"mode": "fit", "within": 0, "alphabet": "nucleotide"}
        by_cut = [
            Neighborhood(a, b, "blastn", pair_scores=np.roll(table, -start, axis=0), **options).optimum
            for start, a in enumerate(rotations(circle))
        ]
        assert Neighborhood(circle, b, "blastn", pair_scores=table, circular=True, **options).optimum == max(by_cut)
    assert improved(searches)


@pytest.mark.parametrize("preset", ["blastn", "long-gaps"])
@pytest.mark.parametrize("mode", ["fit", "local"])
def test_a_dimer_does_not_need_a_filling_for_each_cut(mode, preset, monkeypatch):
    fillings = spy_on(monkeypatch, best_cut, "costs_by_start")
    generator = random.Random(2)
    circle = random_letters(generator, 1000)
    clone = circle[:300] + circle[301:]
    adapter = random_letters(generator, 30)
    Neighborhood(circle, adapter + 2 * clone + adapter, preset, circular=True, mode=mode, within=0)
    assert 0 < len(fillings) < 80
