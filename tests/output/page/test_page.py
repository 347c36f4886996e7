"""The page of `report`, in a real browser."""

import random
import re
import sys
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement
from browser import lines_on_map, saved_rows, table
from cases import mutated, random_letters
from playwright.sync_api import expect
from running import ALPHA, BETA, KNOWN, PAIR, fasta

pytestmark = pytest.mark.slow


def test_the_figures_are_those_of_the_commands(cli, open_page):
    options = *PAIR, "--preset", "fitch-smith-half"
    page = open_page(*options, "--known", KNOWN)
    counts, sites, alternatives, columns = (
        cli(command, *options, "-f", "tsv").rows for command in ("count", "sites", "alternatives", "confidence")
    )
    assert [page.inner_text(name) for name in ("#optimum", "#ties")] == [counts[0]["optimum"], counts[0]["count"]]
    assert table(page, "counts") == [[row["band"] + "%", row["limit"], row["count"]] for row in counts]
    assert [(row[2], row[4]) for row in table(page, "sites")] == [
        (f"{row['start_a']}..{row['end_a']}", row["count"]) for row in sites
    ]
    assert [row[1:4] for row in table(page, "alternatives")] == [
        [row["score"], row["excess"], row["new_pairs"]] for row in alternatives
    ]
    probabilities = [float(row["probability"]) for row in columns]
    assert page.inner_text("#expected") == f"{sum(probabilities):.1f}"
    assert page.inner_text("#trusted") == str(sum(probability >= 0.95 for probability in probabilities))
    assert (
        "scores 32, which is 1 (3.226%) from the best. It is beaten by 2 alignments, and ties with 28"
        in page.inner_text("#answer")
    )
    for number in range(0, len(columns), 5):
        page.hover(f"[data-column='{number}']")
        expect(page.locator("#pointed")).to_contain_text(f"probability {probabilities[number]:.3f}")


def test_zooming_lines_sites_and_saving(cli, open_page):
    generator = random.Random(1)
    a = random_letters(generator, 3000)
    files = fasta("a.fa", a=a), fasta("b.fa", b=reverse_complement(mutated(generator, a[100:], 0.1)))
    options = *files, "--mode", "fit", "--strand", "best"
    page = open_page(*options)
    view = page.locator("#view")
    page.click("text=Whole")
    expect(view).to_have_text("a 1..3000")
    page.focus("#map")
    page.keyboard.press("+")
    expect(view).to_have_text("a 751..2251")
    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 100)
    expect(page.locator("#alignment .pointed")).to_have_count(1)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 100, steps=5)
    page.mouse.up()
    expect(view).to_have_text(re.compile(r"a 11\d\d\.\.12\d\d"))

    assert lines_on_map(page) == ["best", "consensus"]
    page.uncheck("#lines >> text=consensus")
    page.check("#lines >> text=alternative 2")
    assert lines_on_map(page) == ["best", "alternative 2"]

    site = cli("sites", *options, "-f", "tsv").rows[5]
    page.focus("[aria-label='Go to site 6']")
    page.keyboard.press("Enter")
    first, last = map(int, view.inner_text()[2:].split(".."))
    assert first < int(site["start_a"]) < last < first + 60
    assert int(site["start_a"]) == page.evaluate("document.getElementById('map').layout.shapes[1].x0")

    page.select_option("#shown", "1")
    expected = cli("confidence", *options, "--consensus", "-f", "fasta").lines
    assert saved_rows(page) == [re.sub(r" excess=\S+", "", line) for line in expected]


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(open_page):
    name = "</script><b>{{7*7}}<img/src=x>" + "y" * 80
    page = open_page(fasta("two.fa", **{name: BETA, "<!--<script>": ALPHA}), width=375)
    assert page.inner_text("h1") == f"{name} and <!--<script>"
    assert page.locator("h1 b, img").count() == 0
    assert saved_rows(page)[0].startswith(f">{name} ")
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_slow_default_bands_are_narrowed_and_the_page_says_so(cli, monkeypatch):
    generator = random.Random(2)
    a = random_letters(generator, 9000)
    file = fasta("two.fa", a=a, b=mutated(generator, a, 0.3))
    monkeypatch.setattr("nearalign.analysis.overview._SECONDS_FOR_COUNTS", 0.01)
    assert cli("report", file, "-q", "-o", "page.html").err == ""
    assert "would take long, so the counts stop at" in Path("page.html").read_text()


def test_refusals(cli, monkeypatch):
    cli("report", fasta("three.fa", x="ACGT", y="ACGT", z="ACGT"), "-o", "x.html").refused("one pair", "--a-id")
    cli("report", *PAIR, "--strand", "both", "-o", "x.html").refused("one strand")
    monkeypatch.setitem(sys.modules, "plotly", None)
    cli("report", *PAIR, "-o", "x.html").refused("-m pip install jinja2 plotly")


def test_a_circle_is_shown_with_its_own_positions(cli, open_page):
    circle = random_letters(random.Random(2), 600)
    read = circle[500:] + circle[:40] + circle[48:130]
    options = fasta("a.fa", a=circle), fasta("b.fa", b=read), "--circular"
    page = open_page(*options)
    assert "a is a circle, and is cut between 315 and 316." in page.inner_text("main")
    assert "lies at 501..730 of a" in page.inner_text("#answer")
    expect(page.locator("#view")).to_have_text(re.compile(r"a 49\d\.\.73\d"))
    labels = page.locator("#map .xtick").all_text_contents()
    assert [label for label in labels if label] == ["500", "550", "600", "50", "100"]
    assert saved_rows(page)[0].endswith("start=501 end=730")

    (site,) = cli("sites", *options, "-f", "tsv").rows
    page.click("#sites button")
    expect(page.locator("#pointed")).to_contain_text(f"at a {site['start_a']} against")


def test_it_opens_at_the_first_doubt_and_steps_to_the_others(open_page):
    generator = random.Random(3)
    exons = [random_letters(generator, length) for length in (2600, 700, 500)]
    # Neither gap can slide, since its first and last letters differ from those beside it.
    gene = exons[0] + "A" + "C" * 80 + "A" + exons[1] + "A" + "G" * 50 + "A" + exons[2]
    page = open_page(fasta("two.fa", a=gene, b="AA".join(exons)), "--preset", "long-gaps")
    pointed = page.locator("#pointed")
    expect(pointed).to_contain_text("C at a 2602 against a gap")
    expect(page.locator("#alignment .pointed")).to_have_text("C\n \n-")
    expect(page.locator("#map .annotation")).to_have_text("yellow: the letters shown below")
    stripe = page.evaluate("document.getElementById('map').layout.shapes[0]")
    assert stripe["visible"] and stripe["x0"] < 2602 < stripe["x1"]

    def position():
        return int(re.search(r"at a (\d+)", pointed.inner_text())[1])

    page.click("text=Zoom out")
    expect(page.locator("#alignment")).to_contain_text("C\n \n-")
    page.click("#next-doubt")
    assert 3380 <= position() <= 3384
    page.click("#previous-doubt")
    assert 2598 <= position() <= 2602


def test_it_says_when_the_rows_are_only_a_part_of_the_alignment(open_page):
    letters = random_letters(random.Random(4), 1000)
    page = open_page(fasta("two.fa", a=letters, b=letters))
    drawn = page.locator("#alignment [data-column]").count()
    assert drawn < 1000
    expect(page.locator("#part")).to_contain_text(f"These are columns 1 to {drawn} of 1000.")

    expect(open_page(*PAIR).locator("#part")).to_have_text("")


def test_each_alternative_has_its_own_colour_and_those_at_chance_are_grey(open_page):
    generator = random.Random(4)
    probe = random_letters(generator, 60)
    a = random_letters(generator, 300).join([probe, mutated(generator, probe, 0.05), ""])
    page = open_page(fasta("two.fa", a=a, b=probe), "--mode", "local")
    for box in page.locator("#lines input").all():
        box.check()
    colours = page.evaluate("document.getElementById('map').data.slice(2).map((trace) => trace.line.color)")
    assert len(set(colours)) == len(colours) == 11
    assert page.locator("#alternatives tr.quiet button").all_inner_texts() == list(map(str, range(3, 11)))
