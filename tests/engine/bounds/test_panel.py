"""One index of many references must place each read just as trying every reference does."""

import math
import random

import pytest
from cases import mutated, random_letters
from molecules import on_either_strand, rotated

from nearalign import variants
from nearalign.core.letters import encode
from nearalign.engine.bounds._panel import Panel
from nearalign.engine.runtime._budget import MemoryBudget
from nearalign.engine.search import _placing
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import LOCAL
from nearalign.scoring.scheme import Scheme


@pytest.mark.parametrize("circular", [False, True], ids=["straight", "circular"])
def test_a_panel_places_reads_as_trying_every_reference_does(circular, monkeypatch):
    generator = random.Random(circular)
    references = [random_letters(generator, generator.randint(80, 200)) for _ in range(12)]
    references += [mutated(generator, references[0], 0.02), references[1][:90] + references[2][-60:]]
    reads = [random_letters(generator, 100), "ACGT", references[1][:80]]
    for _ in range(80):
        molecule = rotated(generator.choice(references), generator.randrange(80) if circular else 0)
        read = mutated(generator, molecule[generator.choice([0, 40]) :], generator.choice([0.01, 0.05, 0.3]))
        reads.append(on_either_strand(generator, read + random_letters(generator, generator.choice([0, 30]))))

    placers = []
    monkeypatch.setattr(
        "nearalign.analysis.variants.aligning.Placer",
        lambda *arguments: placers.append(_placing.Placer(*arguments)) or placers[-1],
    )
    found = variants(references, reads, circular=circular, per_read=True).per_read
    assert placers[-1].panel is not None
    monkeypatch.setattr(_placing, "REFERENCES_WORTH_A_PANEL", math.inf)
    assert found == variants(references, reads, circular=circular, per_read=True).per_read
    assert placers[-1].panel is None
    assert {row.status for row in found} == {"aligned", "ambiguous", "unaligned"}


def test_a_good_read_leaves_no_chance_to_the_other_references():
    generator = random.Random(1)
    references = [encode(random_letters(generator, 250), "nucleotide") for _ in range(300)]
    costs = costs_of(Scheme.load("long-gaps"), "nucleotide", None)
    bounds = Panel(MemoryBudget(1 << 30), references, costs, LOCAL.flags, False).bounds_of(references[123])
    assert bounds.lowest() == -500
    assert bounds.references_between(None, -450) == [123]
    assert len(bounds.references_between(-450, None)) == 299
