"""Stepping, Present mode, links and saved pictures."""

import json

import matplotlib.image
import pytest
from browsing import Demo
from playwright.sync_api import expect

from gibbsbook.chapters import demos


def test_step_play_and_reset(running_demo):
    demo = running_demo("bivariate-normal")
    demo.slide("rho", 0.5)
    demo.press("Step")
    assert demo.readout.startswith("Step 1, in sweep 1: hold x at -3.50 and draw y")
    demo.press("Play")
    demo.page.wait_for_function("e => e.valueAsNumber >= 5", arg=demo.control("step").element_handle())
    demo.press("Reset")
    assert demo.button("Play").is_visible()
    assert (demo.value("step"), demo.value("rho")) == (0, 0.5)


@pytest.mark.parametrize(("width", "height", "type_size"), [(1024, 768, 17), (1920, 1080, 32)])
def test_present_mode_fills_the_screen_and_obeys_keys(running_demo, width, height, type_size):
    demo = running_demo("bivariate-normal")
    (page := demo.page).set_viewport_size({"width": width, "height": height})
    demo.button("Present").click()
    page.wait_for_function("document.fullscreenElement?.classList.contains('gibbs-demo')")
    assert demo.root.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= type_size
    assert demo.root.evaluate("e => e.scrollHeight <= innerHeight && e.clientWidth === innerWidth")
    for key, step in [("ArrowRight", 1), ("s", 2), ("PageDown", 3), ("ArrowLeft", 2), ("r", 0)]:
        demo.after(lambda key=key: page.keyboard.press(key))
        assert demo.value("step") == step
    demo.after(lambda: page.keyboard.press(" "))
    assert demo.button("Pause").is_visible()
    page.keyboard.press("p")
    page.keyboard.press("Escape")
    assert demo.button("Play").is_visible()
    assert demo.button("Present").is_visible()
    page.wait_for_function("!document.fullscreenElement")


def test_step_stops_at_the_end(running_demo):
    demo = running_demo("bivariate-normal")
    demo.slide("step", "max")
    expect(demo.button("Step")).to_be_disabled()
    demo.button("Step").press("s")
    demo.after(lambda: demo.page.keyboard.press("b"))
    assert demo.value("step") == 59


def drawn(demo, table):
    """The rows that the charts have of a table."""
    rows = """async ({gibbsDemo: {panels}}, table) => {
      await panels.draw();
      return JSON.stringify(panels.panels.find(panel => panel.tables.includes(table)).view.data(table));
    }"""
    return demo.root.evaluate(rows, table)


def test_a_voting_link_holds_back_the_answer_until_a_key_reveals_it(open_page):
    lesson = demos.load("mastitis").lesson
    page = open_page("teaching", borrow=True)
    page.locator(".demo-lessons a[href^='mastitis']").click()
    demo = Demo(page).ready()
    told = [demo.root.locator(f".gibbs-{part}") for part in ("answer", "headline", "readout")]
    demo.button("Present").click()
    expect(demo.root.locator(".gibbs-question")).to_be_visible()
    assert not any(part.is_visible() for part in told)
    assert drawn(demo, lesson.hidden[0]) == "[]"
    page.keyboard.press("a")
    assert all(part.is_visible() for part in told)
    assert told[0].inner_text() == lesson.answer
    assert drawn(demo, lesson.hidden[0]) != "[]"


def test_any_panel_fills_the_screen(running_demo):
    demo = running_demo("bivariate-normal")
    plots = demo.root.locator(".gibbs-plot:visible")
    demo.root.locator(".gibbs-panel > button").nth(2).click()
    for key, picture in [("Shift", "histogram"), ("4", "autocorrelation")]:
        demo.page.keyboard.press(key)
        assert plots.count() == 1 and picture in plots.get_attribute("aria-label")
        assert plots.evaluate("e => e.clientWidth * e.clientHeight / innerWidth / innerHeight") > 0.65
    demo.page.keyboard.press("Escape")
    expect(plots).to_have_count(4)
    demo.page.wait_for_function("!document.fullscreenElement")


def test_the_last_posterior_stays_as_a_ghost(running_demo):
    demo = running_demo("mastitis")
    before = demo.tables["posterior"]["density"]
    assert drawn(demo, "ghost_posterior") == "[]"
    demo.slide("a", 1)
    assert [row["density"] for row in json.loads(drawn(demo, "ghost_posterior"))] == before
    assert demo.tables["posterior"]["density"] != before


def test_a_copied_link_restores_settings_and_seed(running_demo, open_page):
    demo = running_demo("mastitis")
    demo.slide("a", 0.5)
    demo.press("New seed")
    demo.button("Copy link").click()
    notice = demo.root.locator(".gibbs-notice")
    expect(notice).to_contain_text("?demo=mastitis")
    other = open_page("data")
    other.goto(notice.inner_text().split(": ", 1)[1])
    restored = Demo(other)
    restored.settle(0)  # with no scrolling: the link leads to the demo
    assert restored.tables == demo.tables
    assert restored.value("a") == 3.2


def test_bad_values_in_a_link_fall_back_with_a_notice(open_page):
    query = "?demo=mastitis&alpha=-1&a=<b>x</b>&b=10&herd=2.5&draws=&seed=1e99&__proto__=1"
    demo = Demo(open_page("mastitis", query, borrow=True)).ready()
    assert demo.readout == demos.load("mastitis").frame(b=10).readout
    notice = demo.root.locator(".gibbs-notice")
    assert notice.inner_text().count("is not allowed") == 5
    assert "“<b>x</b>”" in notice.inner_text()
    assert notice.locator("b").count() == 0


def test_a_link_means_the_same_whatever_the_chapter_opens_on(open_page):
    demo = Demo(open_page("gibbs-sampler", "?demo=gibbs-sampler&scale=2", borrow=True)).ready()
    assert demo.readout == demos.load("gibbs-sampler").frame(method="metropolis", scale=2).readout


def test_save_picture_downloads_the_figure(running_demo):
    demo = running_demo("mastitis")
    with demo.page.expect_download() as download:
        demo.button("Save picture").click()
    assert download.value.suggested_filename == "mastitis.png"
    pixels = matplotlib.image.imread(download.value.path(), format="png")
    assert pixels.shape[1] > 1200
    assert (pixels[..., 2] - pixels[..., 0] > 0.3).mean() > 0.01  # the blue histograms


def test_reduced_motion_slows_play(running_demo):
    demo = running_demo("mastitis", reduced_motion="reduce")
    demo.page.evaluate("""() => {
      const real = setInterval;
      window.setInterval = (_, delay) => { Object.assign(window, {delay, setInterval: real}); return 1; };
    }""")
    demo.press("Play")
    assert demo.page.evaluate("window.delay") >= 1500
