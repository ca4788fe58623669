"""The course's page, used as a student would: on a laptop, on a phone and by keyboard."""

import re

import numpy as np
import pypdfium2
import pytest

from hnb_viewer.cli import main
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons

on_both_screens = pytest.mark.parametrize("screen", ["laptop", "phone"])
FITS_ITS_WIDTH = "(node) => node.scrollWidth <= node.clientWidth"
GO = """(address) => new Promise((shown) => {
  addEventListener("hashchange", () => shown(), { once: true });
  location.hash = address;
})"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    path = tmp_path_factory.mktemp("course") / "course.html"
    assert main(["export", "course", str(path)]) == 0
    return path


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def bounds(page):
    return page.locator(".bounds").all_text_contents()


def bar_colours(page):
    read = "all => all.map((bar) => [bar.dataset.key, bar.style.getPropertyValue('--colour')])"
    return dict(page.eval_on_selector_all(".bar", read))


def place_on(page, tile, down, across):
    """Return the point of the screen at these shares of a picture's height and width."""
    frame = page.locator(".frame").nth(tile)
    frame.evaluate("(node) => node.scrollIntoView({ block: 'center' })")
    box = frame.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_every_step_opens_from_the_contents_and_fits_a_phone(course, visit):
    page = visit(course, "phone")
    links = page.eval_on_selector_all(".lessons li a", "all => all.map((a) => [a.hash, a.text])")
    titles = [step.title for path in shipped_lessons() for step in read_lesson(path).steps]
    assert [title for _, title in links[: len(titles)]] == titles and len(links) > len(titles)
    for address, title in links:
        page.evaluate(GO, address)
        text, width, is_picture = page.evaluate(
            """[document.querySelector("main").innerText, document.documentElement.scrollWidth,
            document.querySelector(".board") !== null]"""
        )
        assert title in text and width == page.viewport_size["width"], address
        assert not re.search(r"NaN|undefined|null|Infinity|\[object", text), address
        assert not (is_picture and re.search(r"\b(click|press|drag|paint)", text, re.I)), address


def test_printing_gives_every_step_with_its_answer(course, visit):
    page = visit(course)
    steps = page.locator(".lessons li").count()
    text = "".join(
        sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(page.pdf())
    )
    assert len(re.findall(r"· \d+ of \d+\r?\n", text)) == steps and "The answer is 24." in text


@on_both_screens
def test_stepping_playing_and_changing_the_settings(course, visit, screen):
    page, search = visit(course, screen, "#5.1"), SCENES["six-places"].search()
    page.clock.install()
    search.run()
    moves = ("Step", 1), ("Run to the end", 7), ("One cycle back", 6), ("Rewind", 0)
    for name, cycle in moves:
        press(page, name)
        state = search.state(cycle)
        pairs = zip(state.lower, state.upper, strict=True)
        assert bounds(page) == [f"{number(lower)} to {number(upper)}" for lower, upper in pairs]
    press(page, "Play")
    page.clock.run_for(10_000)
    assert page.text_content(".position") == "Cycle 7 of 7"
    settings = SCENES["six-places"].defaults
    changes = ("alpha", 0.5), ("beta", 1), ("strategy", "upper"), ("bounds", "tight"), ("m", 1)
    for name, value in changes:
        page.select_option(f"[name={name}]", str(value))
        settings = settings.changed(**{name: value})
        cycles = settings.search(search.problem).run().cycles
        assert page.text_content(".position") == f"Cycle {cycles} of {cycles}"
    press(page, "Reset")
    press(page, "Why this choice?")
    page.get_by_label("Cycle", exact=True).fill("5")
    choice = search.explain(5)
    assert f"was the greatest: {number(choice.chosen.key)}." in page.text_content(".panel")
    assert f"was {number(choice.others[0].key)}, of {choice.names[1]}" in page.text_content(
        ".panel"
    )


@on_both_screens
def test_a_cell_is_worked_out_and_questions_are_marked(course, visit, screen):
    page = visit(course, screen, "#3.1")
    page.mouse.click(*place_on(page, 2, 0.8, 0.2))
    assert page.text_content(".lead b") == "0 ≤ 3 ≤ 3"
    page.get_by_label("Integral image").select_option("count ≤ 0")
    assert page.text_content(".look-ups .working") == "3 − 0 − 0 + 0 = 3"

    page.evaluate(GO, "#3.8")
    assert "24" not in page.inner_text("main")
    for reply, verdict in (("many", "Type a number"), ("23", "Not 23"), ("24,0", "Right: 24")):
        page.get_by_label("Your answer").fill(reply)
        press(page, "Check")
        assert page.text_content(".verdict").startswith(verdict)
        assert ("drop the first 2m" in page.text_content(".verdict")) == (reply == "23")
    assert "3×1 + 3×2 + 1×3 + 3×4 + 0×5 = 24" in page.text_content(".panel")

    page.evaluate(GO, "#5.6")
    assert "2,973" not in page.inner_text("main") and not page.is_visible(".transport")
    for reply, verdict in (("A (16, 16)", "Not A (16, 16)"), ("A (26, 16)", "Right: A (26, 16)")):
        press(page, reply)
        assert page.text_content(".verdict").startswith(verdict)
    assert "Why cycle 5 went to A (26, 16)" in page.text_content(".panel")


@on_both_screens
def test_the_lessons_rules_give_both_bounds_and_the_choice(course, visit, screen):
    """Work as a student would, from nothing but the numbers on show."""
    page = visit(course, screen, "#playground.5")

    def numbers_in(selector):
        text = " ".join(page.locator(selector).all_text_contents())
        return [float(n) for n in re.findall(r"-?\d+", text.replace(",", "").replace("−", "-"))]

    for step in (1, 2):
        thresholds, counts = numbers_in(".panel thead th"), sorted(numbers_in(".panel td"))
        assert thresholds[1] - thresholds[0] == step
        gaps = np.diff(counts[len(thresholds) - 1 :])
        upper = step * sum(k * gap for k, gap in enumerate(gaps, 1))
        for bound in (max(0, sum(numbers_in(".panel .card p"))), upper):
            assert not page.locator(".working").count()
            page.get_by_label("Your answer").first.fill(str(bound))
            page.keyboard.press("Enter")
        assert page.locator(".question.right").count() == 2
        assert numbers_in(".working")[-1] == upper
        press(page, "Another cell")

    page.evaluate(GO, "#playground.6")
    gain, lower, gamma, active = np.reshape(numbers_in(".queue td"), (-1, 4)).T
    keys = gain / 2 + active * np.maximum(0, lower + gain / 2 - gamma)
    assert keys.argmax() == gain.argmin()  # as its answer says
    press(page, page.locator(".queue tbody th").nth(int(keys.argmax())).text_content())
    assert page.locator(".question.right").count() == 1
    assert page.eval_on_selector(".queue .scrolls", FITS_ITS_WIDTH)


def test_both_bounds_of_a_large_cell_are_in_sight_on_a_laptop(course, visit):
    page = visit(course)
    for address in ("#3.13", "#4.2", "#4.3"):
        page.evaluate(GO, address)
        for heading in ("Sorted logits", "Lower bound", "Upper bound"):
            box = page.locator(".card", has=page.locator("h3", has_text=heading)).bounding_box()
            assert box["y"] + box["height"] <= page.viewport_size["height"], (address, heading)
        assert page.eval_on_selector(".panel .scrolls", FITS_ITS_WIDTH), address


@on_both_screens
def test_editing_painting_dragging_and_pairing(course, visit, screen):
    page = visit(course, screen, "#playground.1")
    press(page, "−1")
    page.mouse.click(*place_on(page, 0, 0.1, 0.1))
    assert page.locator(".frame text").first.text_content() == "2"
    assert bounds(page) == ["10 to 19", "1 to 6"]

    page.evaluate(GO, "#playground.2")
    clean, colours = bounds(page), bar_colours(page)
    press(page, "Add noise")
    assert bounds(page) != clean
    later = bar_colours(page)
    assert len(set(colours.values())) == len(set(later.values())) == 8
    assert all(colours.get(row, colour) == colour for row, colour in later.items())
    press(page, "Clear")
    page.mouse.move(*place_on(page, 0, 0.5, 0.5))
    page.mouse.down()
    for row in range(8, 21, 2):  # a block, in strokes to and fro
        for column in (8, 20) if row % 4 else (20, 8):
            page.mouse.move(*place_on(page, 0, (row + 0.5) / 28, (column + 0.5) / 28))
    page.mouse.up()
    assert page.locator(".bar .name").first.text_content().startswith("disc")

    page.evaluate(GO, "#playground.3")
    page.mouse.move(*place_on(page, 0, 0.5 / 28, 0.5 / 28))
    page.mouse.down()
    page.mouse.move(*place_on(page, 0, 5.5 / 28, 8.5 / 28))
    page.mouse.up()
    assert page.text_content(".evidence") == number(
        SCENES["playground"].search().problem.evidence().max()
    )

    page.evaluate(GO, "#1.7")
    assert page.text_content(".pairing [role=status] b") == "50"
    for pair in (6, 10):  # a 3 of the prior moves from the input's −1 to its 1
        page.locator(".pair button").nth(pair).click()
    assert "total 52. That equals sorting" in page.text_content(".pairing")


@on_both_screens
def test_the_game_scores_the_students_cycles(course, visit, screen):
    page, settings = visit(course, screen, "#5.10"), SCENES["game"].defaults.changed(seed=2)
    press(page, "2")
    search = settings.search(SCENES["game"].build(settings))
    while not search.done:
        page.locator(".bar").nth(search.step().hypothesis).click()
    assert page.text_content(".scores h3").startswith("You tied with the FoAM")
    turns = search.branch(0, strategy="round-robin").run()
    assert f"round-robin{turns.cycles}" in page.text_content(".scores")
    press(page, "Start again")
    assert page.text_content(".spent") == "0 cycles spent"
    while page.locator(".bar").first.is_enabled():
        page.locator(".bar").first.dispatch_event("click")
    assert "A has no cell left to split." in page.text_content(".narration")


def test_by_keyboard_alone(course, visit):
    page = visit(course, address="#1.9")

    def type_keys(*keys):
        for key in keys:
            page.keyboard.press(key)

    def tab_to(selector):
        for _ in range(40):
            type_keys("Tab")
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    type_keys("ArrowRight")
    page.wait_for_selector("text=Discarded, and proved")
    tab_to(".frame")
    type_keys("ArrowUp", "Enter")  # the brush starts on the pixel (2, 2)
    assert page.locator(".frame text").nth(6).text_content() == "0"
    type_keys("Tab", "ArrowUp")
    assert "purple cell of boot has 4 pixels" in page.text_content(".lead")
    tab_to(".bar")
    type_keys("Enter", ",")
    assert "cell of flag" in page.text_content(".lead") and page.input_value("[type=range]") == "1"
    assert page.evaluate("document.activeElement.getAttribute('aria-pressed')") == "true"
    type_keys("PageDown")
    page.wait_for_selector("text=A real scan")

    # A clicker cannot press Show me, so its first press shows the answer.
    page.evaluate("location.hash = '#1.5'")
    page.wait_for_selector(".question")
    type_keys("PageDown")
    assert page.url.endswith("#1.5") and "The answer is 3." in page.text_content(".verdict")
    type_keys("PageDown")
    page.wait_for_selector("text=A cheap lower bound")
