"""The plot of `variants --assemblies`."""

import random
from pathlib import Path

from cases import random_letters
from molecules import edit_of, masked
from running import fasta

import nearalign

GENERATOR = random.Random(1)
MAP = random_letters(GENERATOR, 800)


def test_each_assembly_has_a_row_with_its_verdict():
    inverted = edit_of(GENERATOR, MAP, "inversion", 200, 100).applied_to(MAP)
    found = nearalign.variants(MAP, [MAP, inverted, masked(MAP, 500, 50), 2 * MAP], assemblies=True, circular=True)
    (axes,) = nearalign.plot(found).axes
    (verdicts,) = axes.child_axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["read1", "read2", "read3", "read4"]
    assert [label.get_text() for label in verdicts.get_yticklabels()] == [
        "identical",
        "differs",
        "incomplete",
        "differs, 2 copies",
    ]
    boxes = [path.get_extents() for drawn in axes.collections for path in drawn.get_paths()]
    bars = [(round((box.y0 + box.y1) / 2), box.x0 + 0.5, box.x1 - 0.5) for box in boxes if box.height]
    assert bars == [(1, found[0].start, found[0].end), (2, 501, 550)]


def test_names_stay_text_and_what_is_left_out_gets_a_note(cli):
    files = fasta("a.fa", **{"$\\frac$": MAP}), fasta("b.fa", **{"$\\sqrt$": MAP, "junk": "AC" * 99})
    ran = cli("variants", *files, "--assemblies", "--plot", "plot.svg")
    assert "the plot has 1 of the 2 assemblies" in ran.err
    assert all(name in Path("plot.svg").read_text() for name in ("$\\frac$", "$\\sqrt$"))
