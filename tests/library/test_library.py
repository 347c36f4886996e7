"""The library's own conveniences. Its answers are checked against brute force elsewhere."""

import itertools
import logging
import random
import re
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from cases import mutated, random_letters
from running import ALPHA, BETA, ROOT

from nearalign import InputError, Neighborhood, Scheme, variants
from nearalign.core.feedback import Listener, listening
from nearalign.core.records import Record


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


def crowded_neighborhood():
    generator = random.Random(5)
    a = random_letters(generator, 500)
    return Neighborhood(a, mutated(generator, a, 0.25), "blastn", within=60, max_memory="12M")


@pytest.mark.slow
def test_threads_that_share_a_neighborhood_take_turns_in_its_kernels():
    class Meeting(Listener):
        """Kernels report progress from the inside, so two can meet here only if both are running."""

        def __init__(self):
            self.inside = set()
            self.crowds = []

        def progress(self, stage, done):
            self.inside.add(threading.get_ident())
            time.sleep(0.01)
            self.crowds.append(len(self.inside))
            self.inside.remove(threading.get_ident())

    generator = random.Random(5)
    a = random_letters(generator, 2000)
    pair = a, mutated(generator, a, 0.25), "blastn"
    near = Neighborhood(*pair, within=120)
    assert near.count > 3
    meeting = Meeting()

    def draw_sample(_):
        with listening(meeting):
            return near.sample(3, seed=1)

    with ThreadPoolExecutor(2) as threads:
        samples = list(threads.map(draw_sample, range(2)))
    assert len(meeting.crowds) >= 4, "the job is too small to tell"
    assert set(meeting.crowds) == {1}
    assert samples == [Neighborhood(*pair, within=120).sample(3, seed=1)] * 2


def test_listing_survives_another_thread_replacing_the_tables(monkeypatch):
    near = crowded_neighborhood()
    expected = list(crowded_neighborhood()[:20])
    search = near._search
    fetch = search.networks.tables

    def fetch_and_be_overtaken(max_excess):
        tables = fetch(max_excess)
        assert fetch(search.max_excess).segment_count > 1
        return tables

    monkeypatch.setattr(search.networks, "tables", fetch_and_be_overtaken)
    assert list(near[:20]) == expected


@pytest.mark.parametrize("name", ["x.fa", "reads_1.fq.gz", "data/genes", "HBB.gb"])
def test_the_name_of_a_file_is_not_taken_for_letters(name):
    for references, reads in ((name, "r.fq"), ("ACGTACGT", name), ("ACGTACGT", [name, "r.fq"])):
        with pytest.raises(InputError, match=re.escape(f"give pathlib.Path('{name}')")):
            variants(references, reads)
    with pytest.raises(InputError, match=re.escape(f"read_sequences('{name}')")):
        Neighborhood(name, "MKWVLE")
    assert Neighborhood("MKW..fa", "MKWFA")[0].cigar == "5="


def test_a_loop_does_not_repeat_a_note_without_end(caplog):
    def judge(number):
        generator = random.Random(number)
        a, b = (Record(f"s{number}", random_letters(generator, 120) + "-") for _ in range(2))
        Neighborhood(a, b, "blastn", within=0).sites()

    def count(phrase, level):
        return sum(phrase in record.message and record.levelno == level for record in caplog.records)

    for number in range(30):
        judge(number)
    assert count("at chance", logging.WARNING) == count("dropped gap", logging.WARNING) == 3
    assert count("only at the level INFO", logging.WARNING) == 2

    judge(0)  # from another line
    assert count("at chance", logging.WARNING) == 4

    caplog.clear()
    caplog.set_level(logging.INFO, "nearalign")
    for number in range(30):
        judge(number)
    assert (count("at chance", logging.WARNING), count("at chance", logging.INFO)) == (3, 27)
