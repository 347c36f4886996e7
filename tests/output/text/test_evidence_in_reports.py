"""Identity, coverage and E-value in text. b is a planted part of a with one substitution, so each is known."""

import random

import pytest
from cases import random_letters
from running import fasta

GENERATOR = random.Random(2)
PART = random_letters(GENERATOR, 20) + "A" + random_letters(GENERATOR, 29)
GENE = random_letters(GENERATOR, 70) + PART + random_letters(GENERATOR, 80)
READ = PART[:20] + "C" + PART[21:]
STRANGER = random_letters(GENERATOR, 120)
# 0.41 * 200 * 50 * exp(-0.625 * (49 * 2 - 3))
EVIDENCE = "98% identity; covers 25% of a and 100% of b; E-value 6.7e-23"


def words_of(ran):
    return " ".join(" ".join(ran.lines).split())


@pytest.fixture
def files():
    return fasta("a.fa", a=GENE), fasta("b.fa", read=READ, stranger=STRANGER), "--mode", "fit"


@pytest.mark.parametrize(
    "line",
    [
        "run",
        "sites",
        "alternatives",
        "confidence --quiet",
        "support --plot out.svg",
        "sweep --gap-open 4..6",
        "sweep --gap-open 4..6 --exact",
    ],
)
def test_every_report_opens_with_them(cli, files, line):
    opening = words_of(cli(*line.split(), *files, "--b-id", "read")).partition("scheme")[0]
    assert opening.endswith(f"{EVIDENCE} ")
    opening = words_of(cli(*line.split(), *files, "--b-id", "stranger")).partition("scheme")[0]
    assert opening.endswith(", at chance ")


def test_locate_and_the_page_do_too(cli):
    known = fasta("known.fa", a=GENE, b="-" * 70 + READ + "-" * 80), "--mode", "fit"
    assert EVIDENCE in words_of(cli("locate", "--known", *known))
    page = words_of(cli("report", "--known", *known))
    assert "<strong>98%</strong> identity, and covers 25% of a and 100% of b." in page
    assert 'Its E-value is <strong class="number">6.7e-23<' in page
    assert "may be unrelated" not in page
    assert "may be unrelated" in cli("report", fasta("two.fa", a=GENE, b=STRANGER), "--within", 0).out


@pytest.mark.parametrize("line", ["run", "count --within 0", "count --within 0 --jobs 2 --quiet", "alternatives"])
def test_tables_of_many_pairs_have_them(cli, monkeypatch, files, line):
    monkeypatch.setenv("COLUMNS", "100")
    assert " 98% 25/100% 6.7e-23 " in words_of(cli(*line.split(), *files))


def test_claims_of_certainty_say_how_much_they_cover(cli, files):
    read = *files, "--b-id", "read"
    assert words_of(cli("sites", *read)).endswith("all optimal alignments. They cover 25% of a and 100% of b.")
    assert "expected to be right. They cover 24.9% of a and 99." in words_of(cli("confidence", *read))
    for command in ("sites", "confidence"):
        stranger = words_of(cli(command, *files, "--b-id", "stranger"))
        assert stranger.endswith(
            "But the best alignment is at chance, so this holds only if the two sequences are related."
        )


def test_the_tally_counts_reads_at_chance_apart(cli):
    reads = {"whole": GENE, "edited": GENE[:100] + GENE[105:], "stranger": STRANGER, "poly_g": "G" * 200}
    tally = words_of(cli("sites", fasta("a.fa", a=GENE), fasta("b.fa", **reads), "--mode", "overlap", "--quiet"))
    assert "b 4 sequences at chance 2, which are not tallied aligned 2, of which 1 without a site" in tally
    assert "1 distinct site" in tally
    assert " 1 50% deletion of 5 " in tally
    assert "Substitutions are left out" in tally


def test_alternatives_say_where_the_real_copies_of_a_repeat_end(cli):
    files = fasta("a.fa", a=GENE + READ), fasta("b.fa", b=PART)
    report = words_of(cli("alternatives", *files, "--mode", "local", "--limit", 3))
    assert ["at chance" in text for text in report.split(" alternative ")[-3:]] == [False, False, True]
