"""A base of low quality is an N, and a Sanger trace that collapses gets a note."""

import io
import random
import re

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from molecules import fastq, trace
from running import fasta, write

from nearalign import variants

REFERENCE = random_letters(random.Random(0), 700)


@pytest.fixture
def reference():
    return fasta("reference.fa", reference=REFERENCE)


def with_n(letters, scores, least):
    return "".join(letter if score >= least else "N" for letter, score in zip(letters, scores, strict=True))


@pytest.mark.parametrize("least", [0, 13, 30])
def test_it_is_as_if_those_bases_were_n(cli, reference, least):
    generator = random.Random(least)
    letters = [mutated(generator, REFERENCE[100:300], 0.03) for _ in range(40)] + [""]
    reads = [(each, generator.choices([2, 12, 13, 29, 30, 41], [1, 1, 1, 1, 10, 40], k=len(each))) for each in letters]
    file = write("reads.fq", fastq(reads))
    by_hand = write("masked.fq", fastq([with_n(*read, least) for read in reads]))
    for table in (["-f", "tsv"], ["--per-read"], ["-f", "vcf"]):
        expected = cli("variants", reference, by_hand, *table).lines
        assert cli("variants", reference, file, "--min-quality", least, *table).lines == expected
        assert (cli("variants", reference, file, *table).lines == expected) == (least == 0)
    records = list(SeqIO.parse(io.StringIO(file.read_text()), "fastq"))[:-1]
    assert list(variants(REFERENCE, records, min_quality=least)) == list(variants(REFERENCE, by_hand))


def noisy_trace(generator):
    """It has one true substitution, and miscalls of low quality in its last 150 bases, where it fades."""
    scores = [55] * 400 + [max(5, 55 - place // 3) for place in range(250)]
    letters = list(REFERENCE[:650])
    for place in (200, *generator.sample(range(510, 640, 5), 15)):
        letters[place] = generator.choice("ACGT".replace(letters[place], ""))
    return "".join(letters), scores


def test_a_trace_is_masked_under_20_unless_told_otherwise(cli, reference):
    letters, scores = noisy_trace(random.Random(0))
    file = write("x.ab1", trace("clone", letters, scores))
    ran = cli("variants", reference, file, "-f", "tsv")
    assert ran.column("start") == ["201"]
    assert "collapses" not in ran.err
    assert len(cli("variants", reference, file, "-f", "tsv", "--min-quality", 0).rows) == 16
    assert [row.start for row in variants(REFERENCE, SeqIO.read(io.BytesIO(file.read_bytes()), "abi"))] == [201]

    with_fastq = cli("variants", reference, file, write("x.fq", fastq([(letters, scores)])), "--per-read")
    assert [len(text.split()) for text in with_fastq.column("variants")] == [1, 16]


def test_a_trace_without_qualities_is_not_masked(cli, reference):
    letters, _ = noisy_trace(random.Random(0))
    assert len(cli("variants", reference, write("x.ab1", trace("clone", letters, [0] * 650)), "-f", "tsv").rows) == 16


def mixed_trace(generator, one, other):
    """Where two molecules differ, either base may be called, at a low quality."""
    letters = [generator.choice(pair) for pair in zip(one, other, strict=False)]
    start = next(place for place, pair in enumerate(zip(one, other, strict=False)) if len(set(pair)) > 1)
    scores = [generator.randint(45, 62) for _ in range(start)]
    for x, y in zip(one[start:], other[start:], strict=False):
        scores.append(generator.randint(18, 45) if x == y else generator.randint(4, 16))
    return "".join(letters), scores


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("is_reverse", [False, True])
def test_a_heterozygous_indel_gets_a_note_that_says_where_and_no_variant(cli, reference, seed, is_reverse):
    generator = random.Random(seed)
    alleles = REFERENCE, REFERENCE[:300] + REFERENCE[300 + generator.randint(1, 7) :]
    alleles = [allele[:80] + allele[92:] for allele in alleles]  # both have this deletion
    letters, scores = mixed_trace(generator, *(map(reverse_complement, alleles) if is_reverse else alleles))
    ran = cli("variants", reference, write("x.ab1", trace("clone", letters, scores)), "-f", "tsv")
    (position,) = re.findall(r"collapses after base \d+ of \d+, near position (\d+) of reference; .* mixed", ran.err)
    assert abs(int(position) - 303) <= 10
    assert [row for row in ran.rows if not 70 < int(row["start"]) < 100] == []


def test_a_dye_blob_and_the_end_of_the_template_are_no_collapse(cli, reference):
    blob = write("blob.ab1", trace("clone", REFERENCE, [55] * 80 + [8] * 45 + [55] * 575))
    past_the_end = write("end.ab1", trace("clone", REFERENCE[300:] + "A" * 200, [55] * 400 + [6] * 200))
    mixed = write("mixed.ab1", trace("clone", REFERENCE, [55] * 400 + [6] * 300))
    ran = cli("variants", reference, blob, past_the_end, mixed, "--per-file")
    assert re.findall(r"(\w+)\.ab1, record \w+: the quality collapses", ran.err) == ["mixed"]
    assert re.search(r"^mixed +incomplete +57.1% +mixed after 400\?$", ran.out, re.M)
    assert variants(REFERENCE, [blob, mixed], per_file=True).collapses == {"mixed": [("reference", 400)]}


def test_a_quality_that_cannot_be_used(cli, reference):
    assert "have no qualities" in cli("variants", reference, fasta("x.fa", x=REFERENCE[:200]), "--min-quality", 20).err
    for value in ("-1", "0.99", "200"):
        cli("variants", reference, "x.fa", "--min-quality", value).refused("--min-quality")
