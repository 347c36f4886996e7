"""Moving about the page, with a mouse, with a finger and with the Back button."""

import itertools
import random
import re

import pytest
from Bio.Seq import reverse_complement
from browser import are_on_the_screen, indexes_of, lines_on_map, saved_rows, view_of
from cases import mutated, random_letters
from playwright.sync_api import expect
from running import PAIR, fasta

pytestmark = pytest.mark.slow

PHONE = {"width": 390, "height": 700, "has_touch": True, "is_mobile": True}


@pytest.fixture
def relatives():
    generator = random.Random(6)
    pieces = [random_letters(generator, 150) for _ in range(10)]
    changed = [mutated(generator, piece[:40], 0.25) + piece[40:] for piece in pieces]
    return fasta("two.fa", a="G" + "".join(pieces), b="G" + "".join(changed))


def runs_of(flags):
    groups = itertools.groupby(range(len(flags)), flags.__getitem__)
    return [list(indexes) for is_flagged, indexes in groups if is_flagged]


def columns_of(row):
    """Return each column of a listed alignment, as the letters used up to it and its own letters."""
    used_a = itertools.accumulate(letter != "-" for letter in row["aligned_a"])
    used_b = itertools.accumulate(letter != "-" for letter in row["aligned_b"])
    return list(zip(used_a, used_b, row["aligned_a"], row["aligned_b"], strict=True))


def pointed_position(page):
    return int(re.search(r"at a (\d+)", page.inner_text("#pointed"))[1])


def test_next_doubt_goes_on_wherever_the_mouse_has_been(cli, open_page, relatives):
    columns = cli("confidence", relatives, "-f", "tsv").rows
    doubts = runs_of([float(row["probability"]) < 0.95 or "" in (row["pos_a"], row["pos_b"]) for row in columns])
    assert len(doubts) > 5
    page = open_page(relatives, height=600)
    page.click("text=Zoom in")
    page.click("#next-doubt")
    start = doubts.index(indexes_of(page, "chosen"))
    for number in [*range(start + 1, len(doubts)), 0]:
        page.locator("#alignment [data-column]").first.hover()
        page.click("#next-doubt")
        assert page.inner_text("#doubts") == f"doubt {number + 1} of {len(doubts)}"
        assert indexes_of(page, "chosen") == doubts[number]
        assert are_on_the_screen(page, "#alignment .chosen")
        assert not indexes_of(page, "chosen.outside")
    page.click("#previous-doubt")
    assert indexes_of(page, "chosen") == doubts[-1]


def test_a_long_doubt_shows_both_of_its_ends(open_page):
    generator = random.Random(7)
    left, right = random_letters(generator, 300) + "A", "A" + random_letters(generator, 300)
    page = open_page(fasta("two.fa", a=left + "C" * 3000 + right, b=left + right), "--preset", "long-gaps")
    chosen = indexes_of(page, "chosen")
    assert (chosen[0], chosen[-1]) == (301, 3300)
    assert page.inner_text(".fold") == f"… {3000 - len(chosen):,} more columns …"


def test_a_picked_alternative_is_drawn_and_its_differences_are_marked(cli, open_page, relatives):
    best, _, third, *_ = map(columns_of, cli("alternatives", relatives, "-f", "tsv").rows)
    differences = runs_of([column not in best for column in third])
    page = open_page(relatives)
    expect(page.locator("#comparing")).to_be_hidden()
    assert not indexes_of(page, "differs")
    page.select_option("#shown", "3")
    assert "alternative 3" in lines_on_map(page)
    marked = set()
    for number, difference in enumerate(differences, 1):
        assert page.inner_text("#differences") == f"difference {number} of {len(differences)}"
        assert indexes_of(page, "chosen") == difference
        marked.update(indexes_of(page, "differs"))
        page.click("#next-difference")
    assert sorted(marked) == list(itertools.chain(*differences))


RESTORING_THE_FORMS = """addEventListener("pageshow", () => {
    document.getElementById("shown").value = 3;
    document.querySelector("#lines [value='1']").checked = false;
})"""


@pytest.mark.parametrize("is_simulated", [False, True])
def test_the_file_is_what_the_list_says_after_back(cli, open_page, is_simulated):
    """Chromium restores the forms only if it has got round to saving them, so once that is done for it."""
    listed = cli("alternatives", *PAIR, "-f", "tsv").rows
    page = open_page(*PAIR)
    if is_simulated:
        page.add_init_script(f"if (location.protocol === 'file:') {RESTORING_THE_FORMS}")
    else:
        page.select_option("#shown", "3")
        page.uncheck("#lines >> text=consensus")
        page.wait_for_timeout(1500)
    page.goto("data:text/html,elsewhere")
    page.go_back()
    page.wait_for_selector("body[data-ready]")
    is_restored = page.input_value("#shown") == "3"
    assert is_restored or not is_simulated
    expected = listed[2 if is_restored else 0]
    assert saved_rows(page)[1::2] == [expected["aligned_a"], expected["aligned_b"]]
    assert ("alternative 3" in lines_on_map(page)) == is_restored
    assert ("consensus" in lines_on_map(page)) == page.is_checked("#lines [value='1']")


def test_rows_can_be_copied_as_text(cli, open_page, relatives):
    (best,) = cli("run", relatives, "--limit", 1, "-f", "tsv").rows
    page = open_page(relatives, permissions=["clipboard-read", "clipboard-write"])

    def copied_rows():
        lines = page.evaluate("navigator.clipboard.readText()").splitlines()
        return ["".join(line.split()[2] for line in lines if line.startswith(name)) for name in "ab"]

    page.click("#copy")
    expect(page.locator("#copied")).to_contain_text("Copied all")
    assert copied_rows() == [best["aligned_a"], best["aligned_b"]]

    page.locator("#alignment").scroll_into_view_if_needed()
    view = view_of(page)
    first, last = (page.locator(f"[data-column='{index}']").bounding_box() for index in (10, 130))
    page.mouse.move(first["x"] + 1, first["y"] + 3)
    page.mouse.down()
    page.mouse.move(last["x"] + 8, last["y"] + last["height"] - 3, steps=4)
    page.mouse.up()
    page.keyboard.press("ControlOrMeta+C")
    assert copied_rows() == [best["aligned_a"][10:131], best["aligned_b"][10:131]]
    assert view_of(page) == view


@pytest.mark.parametrize("strand", [str, reverse_complement])
def test_an_insertions_button_points_at_the_insertion(open_page, strand):
    generator = random.Random(8)
    left, right = random_letters(generator, 200) + "A", "A" + random_letters(generator, 200)
    page = open_page(fasta("two.fa", a=left + right, b=strand(left + "CGT" + right)), "--strand", "best")
    page.hover("[data-column='150']")
    page.click("#sites button")
    assert indexes_of(page, "chosen") == [201, 202, 203]
    expect(page.locator("#pointed")).to_contain_text("Column 202: a gap against C")


def test_the_details_follow_the_zoom_and_a_double_click_zooms(open_page, relatives):
    page = open_page(relatives)
    for button in ("Zoom in", "Zoom in", "→", "→", "→", "Zoom in"):
        page.click(f"text={button}" if len(button) > 1 else "[aria-label='Move right']")
        (index,) = indexes_of(page, "pointed")
        assert page.inner_text("#pointed").startswith(f"Column {index + 1}:")
        assert not indexes_of(page, "pointed.outside")

    area = page.locator("#map .nsewdrag").first.bounding_box()
    three_quarters = area["x"] + area["width"] * 0.75, area["y"] + 50
    page.mouse.dblclick(*three_quarters)
    expect(page.locator("#view")).to_have_text("a 1..1501")
    page.mouse.dblclick(*three_quarters)
    expect(page.locator("#view")).not_to_have_text("a 1..1501")
    first, last = view_of(page)
    assert (last - first, (first + last) / 2) == (375, pytest.approx(1126, abs=3))


def test_a_tap_on_the_map_shows_its_letters_and_a_swipe_scrolls(open_page, relatives):
    page = open_page(relatives, **PHONE)
    expect(page.locator("text=Tap the map")).to_be_visible()
    page.locator("#map").scroll_into_view_if_needed()
    area = page.locator("#map .nsewdrag").first.bounding_box()
    x, y = area["x"] + area["width"] * 0.75, area["y"] + area["height"] / 2

    before = page.evaluate("scrollY"), view_of(page), page.inner_text("#pointed")
    finger = page.context.new_cdp_session(page)
    finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y}]})
    for moved in range(10, 110, 10):
        point = {"x": x - moved / 5, "y": y - moved}
        finger.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [point]})
    finger.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})  # so that it does not glide on
    page.wait_for_function("(before) => scrollY > before + 50", arg=before[0])
    assert (view_of(page), page.inner_text("#pointed")) == before[1:]

    page.locator("#map .nsewdrag").first.tap(position={"x": area["width"] * 0.75, "y": 40})
    assert pointed_position(page) == pytest.approx(1126, abs=10)
    assert are_on_the_screen(page, "#alignment .pointed")


def test_on_a_phone_the_tables_are_whole_and_a_site_comes_into_view(open_page, relatives):
    page = open_page(relatives, "--pct", "0,50", **PHONE)
    edges = page.locator("td").evaluate_all("(all) => all.map((each) => each.getBoundingClientRect().right)")
    assert max(edges) <= page.evaluate("document.documentElement.scrollWidth") == 390
    for number in (1, 4):
        page.tap(f"[aria-label='Go to site {number}']")
        assert are_on_the_screen(page, "#alignment .chosen")


def test_without_scripts_the_page_says_why_there_is_no_map(open_page):
    page = open_page(*PAIR, java_script_enabled=False)
    text = page.inner_text("main")
    assert "The map and the letters need JavaScript" in text
    assert ("A net deletion of 18 letters" in text, "Next doubt" in text, "Zoom in" in text) == (True, False, False)
