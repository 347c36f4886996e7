"""Every table of the library becomes a DataFrame that holds what the command's TSV holds."""

import copy
import dataclasses
import pickle
import sys
from fractions import Fraction

import pandas
import pytest
from Bio.Seq import reverse_complement
from matplotlib.figure import Figure
from running import ALPHA, ALPHA_ROW, BETA, BETA_ROW, FIGURE_1, KNOWN, PAIR, ROOT

from nearalign import InputError, LimitError, Neighborhood, Paths, read_sequences, sweep, sweep_exact, variants

RECORDS = [read_sequences(file)[0] for file in PAIR]
NEAR = Neighborhood(*RECORDS, pct=2)
SAMPLE = ROOT / "data" / "amplicon.fa", ROOT / "data" / "reads.fastq"
CLONES = ROOT / "data" / "plasmid.fa", ROOT / "data" / "clones.fa"
ROWS = BETA_ROW, ALPHA_ROW
ON_REQUEST = ["identity", "coverage_a", "coverage_b", "evalue", "cigar", "aligned_a", "aligned_b"]

# By the words of the command, the table and the command's files.
TABLES = {
    "run --pct 2": (lambda: NEAR, PAIR),
    "run --pct 2 --limit 5": (lambda: NEAR[:5], PAIR),
    "run --pct 2 --sample 5 --seed 1": (lambda: NEAR.sample(5, seed=1), PAIR),
    "run --strand minus --within 0": (lambda: Neighborhood(*RECORDS, strand="minus", within=0), PAIR),
    "sites --pct 2": (NEAR.sites, PAIR),
    "alternatives --pct 2": (NEAR.alternatives, PAIR),
    "support --pct 2": (NEAR.support, PAIR),
    "support --pct 2 --regions": (lambda: NEAR.support().regions(), PAIR),
    "support --pct 2 --all-cells": (lambda: NEAR.support().cells(), PAIR),
    "confidence": (NEAR.confidence, PAIR),
    "confidence --regions": (lambda: NEAR.confidence().regions(), PAIR),
    "confidence --all-cells": (lambda: NEAR.confidence().cells(), PAIR),
    "sweep --gap-open 1,2.5": (lambda: sweep(*RECORDS, gap_open=[1, 2.5]), PAIR),
    f"sweep --long-open 9,20 --known {KNOWN}": (lambda: sweep(*RECORDS, long_open=[9, 20], known=ROWS), PAIR),
    "sweep --exact --gap-extend 0.25..2": (lambda: sweep_exact(*RECORDS, gap_extend=(0.25, 2)), PAIR),
    f"sweep --exact --gap-open 1..3 --gap-extend 1..2 --known {KNOWN}": (
        lambda: sweep_exact(*RECORDS, gap_open=(1, 3), gap_extend=(1, 2), known=ROWS),
        PAIR,
    ),
    "paths --pct 20": (lambda: Paths(FIGURE_1, pct=20), [FIGURE_1]),
    "variants": (lambda: variants(*SAMPLE), SAMPLE),
    "variants --summary": (lambda: variants(*SAMPLE).summary, SAMPLE),
    "variants --alleles": (lambda: variants(*SAMPLE, alleles=True).alleles, SAMPLE),
    "variants --per-read": (lambda: variants(*SAMPLE, per_read=True).per_read, SAMPLE),
    "variants --assemblies --circular": (lambda: variants(*CLONES, assemblies=True, circular=True), CLONES),
}


def assert_same(value, text):
    if isinstance(value, list):  # a path, or the corners of a region
        corners = [tuple(float(Fraction(x)) for x in word.split(",")) for word in text.split() if "," in word]
        assert value == (corners or text.split())
    elif pandas.isna(value):
        assert text == ""
    elif isinstance(value, float):
        assert value == pytest.approx(float(Fraction(text)), rel=1e-5, abs=1e-8)
    else:
        assert type(value) in (str, int, bool)
        assert str(value).lower() == text.lower()


@pytest.mark.parametrize("command", TABLES, ids=lambda command: command.partition(" --known")[0])
def test_a_frame_is_the_commands_table(cli, command):
    table, files = TABLES[command]
    words, *known = command.split(" --known ")
    options = ["--known", *known] if known else []
    expected = cli(*words.split(), *files, *options, "-f", "tsv").rows
    frame = table().to_pandas()
    assert [name for name in frame if name in expected[0] or name not in ON_REQUEST] == list(expected[0])
    for row, texts in zip(frame.to_dict("records"), expected, strict=True):
        for name, text in texts.items():
            assert_same(row[name], text)


def test_a_frame_can_be_plotted_and_its_numbers_formatted():
    frame = NEAR.support().to_pandas()
    axes = frame.plot(x="column", y=["support", "margin", "pos_b"], ax=Figure().subplots())
    assert list(axes.lines[0].get_ydata()) == [float(column.support) for column in NEAR.support()]
    assert f"{NEAR[:1].to_pandas().identity[0]:.1f}" == "36.8"


def test_the_counts_of_reads_and_of_regions():
    found = variants(*SAMPLE, regions="50..60")
    for table in (found.counts, found.regions, found[:2]):
        assert table.to_pandas().shape == (len(table), len(table[0]))
    assert found.counts.to_pandas().aligned[0] == found.counts[0].aligned


def test_a_strand_that_was_chosen_is_never_given_wrongly():
    pair = BETA, reverse_complement(BETA), "blastn"
    assert set(Neighborhood(*pair, strand="best").support().to_pandas().strand) == {"-"}
    assert set(sweep_exact(*pair, strand="best", gap_open=(1, 9)).to_pandas().strand) == {"-"}
    assert "strand" not in sweep(*pair, strand="best", gap_open=[1, 9]).to_pandas()


def test_an_empty_table_has_its_columns():
    frame = Neighborhood("ACGT", "ACGT").sites().to_pandas()
    assert (len(frame), list(frame)) == (0, list(NEAR.sites().to_pandas()))


def test_counts_stay_exact_beyond_any_float():
    (point,) = sweep("A" * 1500, "A" * 700, "edit", gap_extend=1, within=0)
    (count,) = sweep("A" * 1500, "A" * 700, "edit", gap_extend=1, within=0).to_pandas()["count"]
    assert count == point.counts[0] > sys.float_info.max


def test_a_band_that_would_fill_the_memory_is_refused_but_a_slice_is_not():
    near = Neighborhood(BETA, ALPHA, pct=400)
    with pytest.raises(LimitError, match=r"\[:1000\].to_pandas"):
        near.to_pandas()
    assert list(near[10**30 : 10**30 + 2].to_pandas()["rank"]) == [10**30 + 1, 10**30 + 2]


def test_lists_are_still_lists_and_iterators_still_iterators():
    @dataclasses.dataclass
    class Holder:
        sites: list

    sites = NEAR.sites()
    assert isinstance(sites, list)
    assert (sites, repr(sites)) == (list(sites), repr(list(sites)))
    assert dataclasses.asdict(Holder(sites)) == {"sites": sites}
    for same in (pickle.loads(pickle.dumps(sites)), copy.deepcopy(sites)):
        assert same.to_pandas().equals(sites.to_pandas())
    first_three = NEAR[:3]
    assert iter(first_three) is first_three
    assert (next(first_three).rank, list(first_three.to_pandas()["rank"])) == (1, [2, 3])


def test_a_missing_pandas_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="pip install pandas"):
        NEAR.sites().to_pandas()
