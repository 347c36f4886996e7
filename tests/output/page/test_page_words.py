"""What the page says in words. The sequences are made so that the right words are known."""

import random
import re
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from running import PAIR, fasta

GENERATOR = random.Random(5)
LEFT = random_letters(GENERATOR, 99) + "A"
RIGHT = "A" + random_letters(GENERATOR, 99)
REPEAT = "GTCTG"
LOST = REPEAT + "C" * 90 + "T"


def text_of_the_page(cli, *arguments):
    assert cli("report", *arguments, "-o", "page.html").lines == []
    body = Path("page.html").read_text().partition("<main>")[2].partition("</main>")[0]
    return " ".join(re.sub("<[^>]*>", "", body).split())


@pytest.mark.parametrize("strand", [str, reverse_complement])
@pytest.mark.parametrize(
    ("in_a", "in_b", "words"),
    [
        (LOST + REPEAT, REPEAT, "A deletion of 96 letters, which fit in six places, from 101..196 to 106..201."),
        ("GGG", "GG", "A deletion of 1 letter, which fits in three places, from 101 to 103."),
        ("CGT", "", "A deletion of 3 letters, at 101..103."),
        ("", "CGT", "An insertion of 3 letters, after 100."),
        ("CT", "CTCT", "An insertion of 2 letters, which fit in three places, from after 100 to after 102."),
        ("CC", "G", "A net deletion of 1 letter, with two equally good ways to place the gaps."),
    ],
)
def test_a_site(cli, strand, in_a, in_b, words):
    file = fasta("two.fa", a=LEFT + in_a + RIGHT, b=strand(LEFT + in_b + RIGHT))
    assert words in text_of_the_page(cli, file, "--preset", "long-gaps", "--strand", "best")


def test_a_site_on_a_circle_has_the_positions_of_a_as_given(cli):
    circle = RIGHT[50:] + random_letters(random.Random(1), 200) + LEFT + "GGG" + RIGHT[:50]
    page = text_of_the_page(cli, fasta("two.fa", a=circle, b=LEFT + "GG" + RIGHT), "--circular")
    assert "which fits in three places, from 351 to 353." in page


def test_a_short_chance_hit_opens_with_the_warning(cli):
    page = text_of_the_page(cli, fasta("two.fa", a=LEFT[:50], b=RIGHT[:50]), "--mode", "local")
    assert page.index("These sequences may be unrelated.") < page.index("The best alignment has")
    assert "The E-value is how many hits this good to expect between two random sequences" in page


def test_the_wrong_strand_opens_with_the_hit_on_the_other(cli):
    file = fasta("two.fa", a=LEFT + RIGHT, b=reverse_complement(mutated(random.Random(1), LEFT + RIGHT, 0.05)))
    page = text_of_the_page(cli, file)
    assert page.index("The other strand of b has a real hit; use --strand best.") < page.index("The best alignment has")
    assert (page.count("has a real hit"), "unrelated" in page) == (1, False)


def test_the_answer_says_when_lower_is_better(cli):
    assert "Its score is 41, which is a distance, so lower is better." in text_of_the_page(cli, *PAIR)
    assert "lower is better" not in text_of_the_page(cli, *PAIR, "--preset", "blastn")
