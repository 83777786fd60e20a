"""Cells in the built page. Each test writes its own code in them, so it holds whatever a chapter says."""

import json
import re

import accessibility
import nbformat
import pytest
from browsing import Box, Cell, Demo
from pages import PAGES, code_cells, slow_except, tags
from playwright.sync_api import expect

from gibbsbook.site import runtime

PAGE = "mastitis"
PREFIX = f"gibbslab:cell:v1:{PAGE}:"
WITH_CELLS = [name for name in PAGES if any("remove-input" not in tags(cell) for cell in code_cells(name))]
EVIL = "<img src=x onerror=alert(1)>"


def loaded(page):
    names = {url.split("/")[-1].split(".js")[0] for url in page.requests if "_static/gibbslab/" in url}
    return names & {"pyodide", "editor", "python-rest", "scipy", "matplotlib", "pandas", "arviz"}


@pytest.fixture
def whole_runtime(live_book, lacking):
    if not (live_book / "_static" / "gibbslab" / "arviz.js").exists():
        lacking(f"the book was built without {', '.join(runtime.EXTRAS)}")


def test_a_cell_runs_what_it_needs_and_loads_only_what_it_imports(open_page, whole_runtime):
    page = open_page(PAGE, reduced_motion="reduce")  # axe would judge a solution as it fades in
    first, second = Cell(page, 0), Cell(page, 1)
    assert loaded(page) == set()
    first.write("import numpy as np\nx = np.arange(4)\nprint('made')")
    assert second.run("x.sum().item()") == "done"
    assert (first.output.inner_text().strip(), second.output.inner_text().strip()) == ("made", "6")
    assert loaded(page) == {"pyodide", "editor"}

    second.write(
        f"import warnings, pandas as pd, matplotlib.pyplot as plt\nprint({EVIL!r})\nwarnings.warn('hm')\n"
        f"plt.plot(x)\nplt.show()\npd.DataFrame({{{EVIL!r}: x}})"
    )
    second.press("Run")
    expect(second.status).to_contain_text("Loading")
    assert second.settle() == "done"
    assert second.output.locator("[data-kind=text]").inner_text().strip() == EVIL
    assert "UserWarning: hm" in second.output.locator("[data-kind=warning]").inner_text()
    assert second.output.locator("thead th").last.inner_text() == EVIL
    assert second.output.locator("img").evaluate("e => e.decode().then(() => e.naturalWidth)") > 100
    assert loaded(page) == {"pyodide", "editor", "python-rest", "matplotlib", "pandas"}

    assert second.run("def f():\n    return x[9]\nf()") == "error"
    assert all(words in second.output.inner_text() for words in ("line 2", "return x[9]", "IndexError"))
    accessibility.check_in_the_light(page)
    accessibility.check_on_a_dark_phone(page)
    assert second.run("import torch") == "error"
    assert "JupyterLab" in second.output.inner_text()


def test_stop_ends_an_endless_loop_and_leaves_the_demo_running(open_page):
    page = open_page(PAGE)
    demo, cell = Demo(page).ready(), Cell(page, 0)
    cell.write("while True:\n    print('again')")
    cell.press("Run")
    expect(cell.output).to_contain_text("The rest is left out")
    cell.press("Stop")
    expect(cell.status).to_contain_text("Stopped")
    demo.press("New seed")
    assert demo.state == "ready"
    assert cell.run("6 * 7") == "done"
    assert cell.output.inner_text().strip() == "42"


def test_the_editor_works_by_keyboard(open_page):
    page = open_page(PAGE)
    cell = Cell(page, 0)
    cell.root.get_by_role("button", name="Edit").press("Enter")
    expect(cell.root.locator(".CodeMirror-focused")).to_be_visible()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("for i in range(2):\nprint(i)")
    assert cell.text == "for i in range(2):\n    print(i)"
    page.keyboard.press("Shift+Enter")
    assert cell.settle() == "done"
    assert cell.output.inner_text().split() == ["0", "1"]
    page.keyboard.press("ControlOrMeta+z")
    assert "print(i)" not in cell.text
    page.keyboard.press("Escape")
    expect(cell.root.get_by_role("button", name="Run")).to_be_focused()


def test_edits_are_kept_reset_and_downloaded_and_outlive_their_cell(open_page):
    page = open_page(PAGE)
    cell, box = Cell(page, 1), Box(page, PAGE)
    cell.write("mine = 1")
    box.write("def draw_lam(*_):\n    return 7")
    page.evaluate("([key, text]) => (localStorage[key] = text)", [f"{PREFIX}of-an-earlier-edition", EVIL])
    page.reload()
    expect(page.locator(".gibbs-cell[data-edited]")).to_have_count(1)
    assert cell.text == "mine = 1"
    assert (
        page.evaluate("key => localStorage[key]", PREFIX + cell.root.get_attribute("data-cell")) == cell.text
    )
    assert page.locator(".gibbs-strays pre").inner_text() == EVIL

    with page.expect_download() as download:
        cell.press("Download my work")
    notebook = nbformat.from_dict(json.loads(download.value.path().read_bytes()))
    nbformat.validate(notebook)
    code = [each.source for each in notebook.cells if each.cell_type == "code"]
    sources = [re.sub(r"^# @title.*\n", "", text) for text in code]  # Colab's label for a folded cell
    changed = [text for text in sources if text not in [each.source for each in code_cells(PAGE)]]
    assert len(sources) == len(code_cells(PAGE)) + 1
    assert changed[0] == "mine = 1" and changed[2].endswith(EVIL)
    assert changed[1].startswith(box.text) and "gl.check_answer(" in changed[1]

    cell.press("Reset")
    cell.press("Undo reset")
    assert cell.text == "mine = 1"
    cell.press("Reset")
    page.reload()
    expect(page.locator(".gibbs-strays")).to_be_visible()
    assert page.locator(".gibbs-cell[data-edited]").count() == 0


@pytest.mark.parametrize("name", slow_except({"index", "bivariate-normal"}, WITH_CELLS))
def test_every_cell_runs_and_shows_what_the_book_shows(open_page, whole_runtime, name):
    page = open_page(name, reduced_motion="reduce")
    page.evaluate(accessibility.EMPTY_FORMULAS)
    page.evaluate(accessibility.UNFOLD)
    page.evaluate("document.querySelectorAll('.gibbs-demo').forEach(e => (e.hidden = true))")  # never wakes
    count = page.locator(".gibbs-cell").count()
    assert count == sum("remove-input" not in tags(cell) for cell in code_cells(name))
    for index in range(count):
        cell = Cell(page, index)
        built = [cell.output.locator(part).count() for part in ("img", "table")]
        had_text = cell.output.locator("pre").count() > 0
        assert cell.run() == "done", cell.root.inner_text()
        assert cell.output.locator("[data-kind=warning]").all_inner_texts() == []
        assert [cell.output.locator(part).count() for part in ("img", "table")] == built, (
            cell.root.inner_text()
        )
        assert (cell.output.locator("pre").count() > 0) == had_text, cell.root.inner_text()
