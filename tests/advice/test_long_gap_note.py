"""The note that leads to the preset long-gaps. The gaps are planted, so their places are known."""

import logging
import random

import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from running import PAIR, fasta

from nearalign import map_pairs
from nearalign.advice import missed_gaps

GENERATOR = random.Random(1)
LEFT = random_letters(GENERATOR, 49) + "A"
RIGHT = "A" + random_letters(GENERATOR, 49)
# Its ends differ from their neighbors, so the gap has one place.
MIDDLE = "C" + random_letters(GENERATOR, 138) + "C"
AMPLICON = LEFT + MIDDLE + RIGHT
DELETED = LEFT + RIGHT
NOTE = (
    "note: a and deleted: there seems to be a deletion of 140 letters after position 50 of a, which this scoring "
    "misses because long gaps cost too much; use --preset long-gaps\n"
)


@pytest.fixture
def files():
    return fasta("a.fa", a=AMPLICON), fasta("b.fa", whole=AMPLICON, deleted=DELETED, shorter=DELETED[:-5])


@pytest.mark.parametrize(
    "line",
    [
        "run --mode overlap --limit 1",
        "run --mode fit --limit 1 -f sam",
        "run --mode local --limit 1 -f paf --strand both",
        "count --mode overlap -f jsonl --jobs 2",
        "sites --mode overlap",
        "sites --mode overlap -f bed --iupac",
        "alternatives --mode local --limit 3 -f tsv",
        "confidence --mode fit -f fasta",
        "support --mode overlap -f tsv",
    ],
)
def test_it_comes_once_in_every_command_and_format(cli, files, line):
    assert cli(*line.split(), *files, "--b-id", "deleted").err == NOTE
    assert cli(*line.split(), *files).err == NOTE


def test_its_advice_finds_the_gap(cli, files):
    ran = cli("sites", *files, "--mode", "overlap", "--preset", "long-gaps", "--columns", "b,start_a,end_a,shift")
    assert (ran.lines[1:], ran.err) == (["deleted\t51\t190\t-140", "shorter\t51\t190\t-140"], "")


@pytest.mark.parametrize("flags", ["--preset blastn", "--gap-open 5", "--gap-extend 2", "--match 2", "--quiet"])
def test_a_user_who_chose_the_scoring_gets_none(cli, files, flags):
    assert cli("sites", *files, "--mode", "overlap", *flags.split()).err == ""


def test_insertions_the_other_strand_and_circles(cli):
    ran = cli(
        "sites", fasta("two.fa", a=DELETED, b=reverse_complement(AMPLICON)), "--mode", "local", "--strand", "best"
    )
    assert "an insertion of 140 letters after position 50 of a" in ran.err

    rest = random_letters(random.Random(2), 500)
    circle = MIDDLE[100:] + RIGHT + rest + LEFT + MIDDLE[:100]
    ran = cli("sites", fasta("two.fa", a=circle, b=DELETED), "--circular")
    assert "a deletion of 140 letters after position 640 of a" in ran.err


@pytest.mark.parametrize("mode", ["overlap", "fit", "local"])
def test_pairs_without_a_missed_gap_get_none(cli, mode):
    generator = random.Random(3)
    a = random_letters(generator, 1000)
    others = {
        "found_already": a[:400] + a[500:],
        "short_gap": a[:20] + a[45:300],
        "adapter": a[300:450] + random_letters(generator, 80),
        "diverged_inside": a[:400] + random_letters(generator, 205) + a[600:],
        "relative": mutated(generator, a, 0.2),
    }
    others |= {f"unrelated{number}": random_letters(generator, 300) for number in range(10)}
    assert cli("count", fasta("a.fa", a=a), fasta("b.fa", **others), "--mode", mode, "--within", 0).other_notes == []
    assert cli("count", *PAIR, "--mode", mode).other_notes == []


def test_a_long_pair_is_checked_around_its_jumps(cli):
    generator = random.Random(4)
    start, middle, intron = (random_letters(generator, length) for length in (3000, 3000, 900))
    a = start + MIDDLE + middle + LEFT + "C" + intron + "C" + RIGHT
    b = mutated(generator, start + middle, 0.02) + LEFT + RIGHT
    assert len(a) * len(b) > missed_gaps.CELLS_OF_A_CHECK
    options = "--mode", "overlap", "--within", 0
    assert "a deletion of 902 letters after position 6190 of a" in cli("count", fasta("two.fa", a=a, b=b), *options).err
    assert cli("count", fasta("two.fa", a=a, b=start + middle), *options).err == ""


def test_a_large_batch_checks_few_pairs_but_finds_a_rare_gap(cli, monkeypatch):
    generator = random.Random(5)
    reads = {f"junk{number}": random_letters(generator, 150) for number in range(500)}
    reads |= {f"common{number}": AMPLICON[:100] + AMPLICON[125:] for number in range(500)}
    checked = []
    check = missed_gaps._gaps_of_the_whole_pair
    monkeypatch.setattr(missed_gaps, "_gaps_of_the_whole_pair", lambda search: checked.append(1) or check(search))
    files = fasta("a.fa", a=AMPLICON), fasta("b.fa", **reads, deleted=DELETED)
    assert cli("count", *files, "--mode", "overlap", "--within", 0, "-f", "tsv").other_notes == [NOTE.strip()]
    assert len(checked) == 20


def test_the_library_gives_it_once_in_its_own_words(caplog):
    pairs = [(AMPLICON, DELETED), (AMPLICON, DELETED[:-5])]
    with caplog.at_level(logging.WARNING, "nearalign"):
        list(map_pairs(lambda near: near.optimum, pairs, mode="overlap"))
    assert [message.partition("; ")[2] for message in caplog.messages] == ['use scheme="long-gaps"']
