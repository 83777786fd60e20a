"""Each built page is opened once, for its formulas, its accessibility, its demo and its answer box."""

import accessibility
import back_row
import pytest
from browsing import Box, Demo
from pages import CHAPTERS, PAGES, WORKED, slow_except, worked_answer
from playwright.sync_api import expect
from sliders import move_every_slider, try_every_option

from gibbsbook.chapters import exercises
from gibbsbook.chapters.slips import SLIPS

QUICKER = {"checking-a-sampler": "?demo=checking-a-sampler&effort=0.25"}


def check_demo(page, name):
    demo = Demo(page).ready()
    assert [url for url in page.requests if "-rest.js" in url] == [], "add its imports to site/contents.py"
    assert back_row.faults_on_a_laptop(demo) == []
    move_every_slider(demo, name)
    if name == "checking-a-sampler":
        start_every_slip(demo)
    else:
        try_every_option(demo, name)


def start_every_slip(demo):
    """Each wrong sampler runs and is drawn. The whole checker takes seconds, and has run on the first."""
    draw = """async ({gibbsDemo: demo}, slip) =>
      demo.panels.draw(await demo.ask({action: 'draw', settings: {...demo.settings, slip}}))"""
    assert demo.control("slip").locator("option").count() == len(SLIPS)
    for slip in SLIPS:
        demo.root.evaluate(draw, slip)


def check_present(page):
    page.set_viewport_size(back_row.PROJECTOR)
    demo = Demo(page)
    demo.button("Present").click()
    demo.after(lambda: page.keyboard.press("q"))
    faults = back_row.faults_in_present(demo)
    page.keyboard.press("a")
    faults += back_row.faults_in_present(demo)
    page.keyboard.press("Escape")
    page.wait_for_function("!document.fullscreenElement")
    assert faults == []


def check_map(page):
    canvas = Demo(page).ready().root.locator("canvas").first
    box = canvas.bounding_box()
    canvas.hover(position={"x": box["width"] / 2, "y": box["height"] / 2.5})
    expect(page.locator("#vg-tooltip-element")).to_contain_text("observed", ignore_case=True)


def check_answer_box(page, name):
    box = Box(page, name)
    assert box.check(box.text).startswith("Not yet")
    assert box.check(worked_answer(name)).startswith("Right")


@pytest.mark.parametrize("name", PAGES)
def test_page(open_page, subtests, name):
    page = open_page(
        name,
        QUICKER.get(name, ""),
        borrow=True,
        color_scheme="light",
        reduced_motion="reduce",
        viewport=back_row.LAPTOP,
    )
    with subtests.test("every formula is typeset"):
        accessibility.check_formulas(page)
    with subtests.test("accessible in the light theme"):
        accessibility.check_in_the_light(page)
    page.evaluate(accessibility.HIDE_PROSE)
    if name == "disease-mapping":
        with subtests.test("hovering over the map gives a district's figures"):
            check_map(page)
    if name in CHAPTERS:
        with subtests.test("the demo fits a laptop, and agrees with CPython"):
            check_demo(page, name)
        with subtests.test("Present can be read from the back row"):
            check_present(page)
    if name in exercises.names():
        with subtests.test("the exercise's starter fails and the printed solution passes"):
            check_answer_box(page, name)
    with subtests.test("accessible in the dark theme, and fits a phone"):
        accessibility.check_on_a_dark_phone(page)


# `test_chapters.py` marks them all in CPython. Here is one of each kind: a loop, and a filter.
@pytest.mark.parametrize("name", slow_except({"mastitis", "electricity-filter"}, WORKED))
def test_a_whole_sampler_is_marked_in_the_page(open_page, name):
    check_answer_box(open_page(name, borrow=True), f"{name}-sampler")


@pytest.mark.slow
def test_the_checker_runs_on_every_slip_in_the_page(open_page):
    demo = Demo(open_page("checking-a-sampler")).ready()
    demo.slide("effort", "min")
    try_every_option(demo, "checking-a-sampler")


def test_a_link_to_a_section_that_moved_leads_there(open_page):
    page = open_page("gibbs-sampler", "#detailed-balance")
    page.wait_for_url("**/why-it-works.html#detailed-balance")
    expect(page.locator("#detailed-balance")).to_be_in_viewport()


def test_the_quickened_axe_still_sees_faults(open_page):
    page = open_page("notation", color_scheme="light")
    accessibility.check_formulas(page)
    sound = '<p style="color: #222">dark</p><button>named</button>'  # near twins must not hide the faults
    faults = '<p style="color: #ddd">pale</p><button></button><p style="width: 900px">wide</p>'
    by_id = '<p id="one">plain</p><p id="two">faint</p><style>#two { color: #ddd }</style>'
    faults = f"<section>{sound}{faults}{by_id}</section>"
    page.locator(".bd-article").evaluate("(e, html) => e.insertAdjacentHTML('beforeend', html)", faults)
    with pytest.raises(AssertionError, match=r"(?s)button-name.*color-contrast.*pale.*faint"):
        accessibility.check_in_the_light(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert any("wide" in html for html in page.evaluate(accessibility.TOO_WIDE))
