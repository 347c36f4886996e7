"""The library's own conveniences. Its answers are checked against brute force elsewhere."""

import itertools
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from running import ALPHA, BETA, ROOT

from nearalign import InputError, Neighborhood, Scheme


@pytest.mark.parametrize(
    "scheme", [None, "fitch-smith", ROOT / "scoring_presets" / "fitch-smith.yaml", Scheme.load("fitch-smith")]
)
def test_kinds_of_arguments(scheme):
    near = Neighborhood(SeqRecord(Seq(BETA), id="beta"), Seq(ALPHA), scheme, pct=5)
    assert (near.a.name, near.optimum, near.count) == ("beta", 41, 1317)
    assert near.counts(pct=range(6)) == [14, 14, 35, 157, 579, 1317]
    with pytest.raises(TypeError):
        len(near)


def test_a_file_name_is_not_a_sequence():
    with pytest.raises(InputError, match="read_sequences"):
        Neighborhood("data/beta.fa", ALPHA)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_to_biopython(mode):
    for alignment in Neighborhood(BETA, ALPHA, "blastn", within=6, mode=mode)[:30]:
        converted = alignment.to_biopython()
        assert (converted[0], converted[1], converted.score) == (
            alignment.aligned_a,
            alignment.aligned_b,
            alignment.score,
        )
        assert converted.coordinates[:, 0].tolist() == [alignment.start_a - 1, alignment.start_b - 1]
        assert converted.counts().identities == alignment.matches


def test_iterators_of_one_neighborhood_are_independent_even_across_threads():
    expected = list(Neighborhood(BETA, ALPHA))
    near = Neighborhood(BETA, ALPHA)
    assert list(itertools.islice(zip(near, near[700:], strict=False), 50)) == list(
        zip(expected[:50], expected[700:], strict=False)
    )
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda step: list(near[::step]), range(1, 9))) == [
            expected[::step] for step in range(1, 9)
        ]


def test_heavy_libraries_load_only_when_used():
    program = (
        "import sys, nearalign; nearalign.Neighborhood('ACGT', 'AGT').count;"
        "print(*{'numpy', 'Bio', 'matplotlib', 'dask', 'typer', 'rich', 'yaml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "yaml\n"


def test_a_clone_that_was_not_built_says_what_to_run(tmp_path):
    shutil.copytree(ROOT / "nearalign", "nearalign", ignore=shutil.ignore_patterns("*.so"))
    done = subprocess.run([sys.executable, "-S", "-c", "import nearalign"], capture_output=True, text=True)
    assert done.stderr.endswith(f"nearalign is not built yet; in {tmp_path}, run: pip install -e .\n")
