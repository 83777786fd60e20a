"""How a demo behaves in the built page."""

import shutil

import hosting
from browsing import Demo
from playwright.sync_api import expect

from gibbsbook.chapters import demos


def test_first_frame_needs_no_script(new_page, book):
    demo = Demo(new_page(java_script_enabled=False))
    demo.page.goto((book / "book" / "mastitis.html").as_uri())
    assert demo.readout == demos.load("mastitis").frame().readout
    assert demo.root.locator("img:visible").count() == 4
    assert "need JavaScript" in demo.root.inner_text()


def test_python_loads_only_near_the_demo_and_says_so(open_page):
    page = open_page("mastitis")
    demo = Demo(page)
    assert demo.root.locator("img:visible").count() == 4
    assert not any("pyodide" in url or "vega" in url for url in page.requests)
    demo.root.scroll_into_view_if_needed()
    expect(demo.root).to_contain_text("Loading Python")
    demo.slide("alpha", 1)  # moved while loading, and not lost
    assert demo.readout == demos.load("mastitis").frame(alpha=10).readout


def test_under_a_sub_path_the_latest_value_wins_and_the_seed_holds(new_page, live_book):
    with hosting.web_server(live_book, "/course/gibbs") as address:
        page, failed = new_page(), []
        page.on("response", lambda response: response.ok or failed.append(response.url))
        page.goto(f"{address}/index.html")
        page.locator(".bd-sidebar-primary a[href='bivariate-normal.html']").click()
        demo = Demo(page).ready()
    assert [url for url in failed if not url.endswith("favicon.ico")] == []
    opening, frames = demo.readout, demo.frames
    drag = "e => { for (let i = -50; i <= 50; i++) { e.value = i / 100; e.dispatchEvent(new Event('input', {bubbles: true})); } }"  # noqa: E501
    demo.after(lambda: demo.control("rho").evaluate(drag))
    assert demo.readout == demos.load("bivariate-normal").frame(rho=0.5).readout
    assert demo.frames - frames <= 2
    demo.slide("rho", 0.9)
    assert demo.readout == opening
    demo.press("New seed")
    assert demo.readout != opening
    demo.press("Defaults")
    assert demo.readout == opening


def test_dark_mode_redraws_the_charts(open_page):
    page = open_page("mastitis", borrow=True, color_scheme="dark")
    demo = Demo(page)
    demo.root.scroll_into_view_if_needed()
    expect(demo.root.locator("canvas")).to_have_count(4)
    picture = "e => e.querySelector('canvas').toDataURL()"
    dark = demo.root.evaluate(picture)
    expect(demo.root).to_have_css("background-color", "rgb(20, 24, 30)")
    page.evaluate("document.documentElement.dataset.theme = 'light'")
    page.wait_for_function(f"([e, dark]) => ({picture})(e) !== dark", arg=[demo.root.element_handle(), dark])
    expect(demo.root).to_have_css("background-color", "rgb(255, 255, 255)")


def test_a_missing_runtime_is_explained(new_page, live_book, tmp_path):
    shutil.copytree(live_book, tmp_path / "copy", ignore=shutil.ignore_patterns("pyodide.js", "scipy.js"))
    page = new_page()
    page.goto((tmp_path / "copy" / "book" / "mastitis.html").as_uri())
    demo = Demo(page)
    demo.root.scroll_into_view_if_needed()
    demo.settle(0)
    assert demo.state == "error"
    assert "pyodide.js could not be loaded" in demo.readout
    expect(demo.root.locator("canvas")).to_have_count(4)
