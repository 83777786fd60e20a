"""The reader's own file, in the built page and in JupyterLab. Tests share a page: Python is slow to start."""

import csv

import numpy as np
import pytest
from browsing import Demo
from case_lists import case_list
from playwright.sync_api import expect
from workbooks import workbook

from gibbsbook.chapters.your_own_data.demo import ANALYSES, DEMO

AWKWARD = ["<b>x</b>", 'it\'s "so"', "=1+1"]
GERMAN = "Ernte 2024;;\r\n;;\r\nSorte;Ertrag;Fläche\r\n" + "".join(
    f"{name};{level + step},5;1.200\r\n"
    for name, level in [("Müller", 10), ("Weiß", 20), ("Grün", 30)]
    for step in range(4)
)
# Defaults keeps what the reader typed.
AFRESH = """({ gibbsDemo: demo }) => {
  const typed = demo.description.controls.filter((control) => control.kind === "Text");
  demo.restore();
  demo.change(Object.fromEntries(typed.map(({ name }) => [name, ""])));
}"""


class Reader(Demo):
    """A reader with files of their own."""

    def settle(self, frame):
        """Wait for a later frame even if the last one was an error, but not for one that crashed."""
        self.page.wait_for_function(
            """([e, n]) => e.textContent.includes('The demo failed with')
                || (+e.dataset.frame > n && ['ready', 'error'].includes(e.dataset.state))""",
            arg=[self.root.element_handle(), frame],
        )
        assert "The demo failed" not in self.readout

    def pick(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.after(lambda: self.root.locator("input[type=file]").set_input_files(file))

    def type(self, control, text):
        self.after(lambda: self.control(control).fill(text))

    def set(self, **settings):
        """Several settings in one run, for a test that is not about their controls."""
        self.after(lambda: self.root.evaluate("(e, settings) => e.gibbsDemo.change(settings)", settings))

    def afresh(self):
        """Let the file go, and put back every setting."""
        self.after(lambda: self.root.evaluate(AFRESH))

    def saved_draws(self):
        with self.page.expect_download() as download:
            self.button("Save draws as CSV").click()
        with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        return header, np.array(rows, dtype=float)

    @property
    def variables(self):
        return self.root.locator(".gibbs-grid td:first-child").all_text_contents()

    @property
    def code(self):
        return self.root.locator(".gibbs-code").text_content()


@pytest.fixture
def in_page(open_demos):
    """A chapter's demo in the built page."""
    opened = []

    def go(name):
        demo = Reader(open_demos(name).page)
        opened.append(demo)
        return demo

    yield go
    for demo in opened:
        demo.afresh()


def test_every_model_runs_and_nothing_leaves_the_page(in_page):
    demo = in_page("your-own-data")
    loaded = len(demo.page.requests)
    demo.set(draws=50)
    for model in ANALYSES:  # the browser's NumPy has 32-bit indices, so it can fail where ours does not
        demo.choose("model", model)
        assert demo.state == "ready" and demo.readout == DEMO.frame(model=model, draws=50).readout

    demo.pick("cases.csv", case_list([2] * 6 + [12] * 6))
    demo.choose("model", "dated-cases")
    assert demo.state == "error" and 'order="dmy"' in demo.readout
    demo.type("keywords", 'order="dmy"')
    assert "starts at 2020-02-07" in demo.readout
    demo.type("end", "2020-02-14")
    assert demo.tables["data"]["y"] == [2] * 6 + [12] * 6 + [0, 0]

    demo.choose("model", "poisson-gamma")
    demo.pick("herds.txt", "herd\tcases\nA\t3\nB\tmany\nC\t40\n".encode("utf-16"))
    assert demo.state == "error" and "row 3, column 'cases': 'many'" in demo.readout
    demo.type("keywords", "skip=[3]")
    assert demo.variables == ["lam[A]", "lam[C]"] and "left out row 3" in demo.readout

    x = np.random.default_rng(1).normal(size=(60, 3))
    rows = "".join(f"{max(0, 2 * a + noise / 2)}\t{a}\t{b}\n" for a, b, noise in x)
    demo.type("keywords", "")
    demo.type("cells", f"y\t{AWKWARD[0]}\t{AWKWARD[2]}\n{rows}")
    demo.choose("model", "tobit")
    assert demo.variables == ["beta[intercept]", "beta[<b>x</b>]", "beta[=1+1]", "sigma"]
    demo.after(demo.root.get_by_role("checkbox", name="=1+1").uncheck)
    header, saved = demo.saved_draws()
    assert header[2:] == ["beta[intercept]", "beta[<b>x</b>]", "sigma"]
    assert saved[:, 3].mean() == pytest.approx(2, abs=0.4)

    demo.button("Copy link").click()
    expect(demo.root.locator(".gibbs-notice")).to_contain_text("model=tobit")
    assert "cells" not in demo.root.locator(".gibbs-notice").text_content().split("?")[-1]
    assert [url for url in demo.page.requests[loaded:] if not url.startswith(("blob:", "data:"))] == []


def test_from_a_file_to_draws_and_python_in_the_page(in_page, tmp_path, monkeypatch):
    from_a_file_to_draws_and_python(in_page("your-own-data"), tmp_path, monkeypatch)


def test_from_a_file_to_draws_and_python_in_a_notebook(open_notebook, tmp_path, monkeypatch):
    from_a_file_to_draws_and_python(Reader(open_notebook("your-own-data")).ready(), tmp_path, monkeypatch)


def from_a_file_to_draws_and_python(demo, tmp_path, monkeypatch):
    opening = demo.readout
    assert "Example: coal, 112 rows" in opening

    demo.choose("model", "one-way")
    demo.pick("Ernte.csv", GERMAN.encode("cp1252"))
    assert "Ernte.csv, 12 rows" in demo.readout and "chains agree" in demo.readout
    assert demo.variables == ["mu", "sigma2", "tau2", "x[Grün]", "x[Müller]", "x[Weiß]"]
    assert demo.tables["intervals"]["y"] == pytest.approx([32, 12, 22], abs=0.3)
    expect(demo.control("values")).to_have_value("Ertrag")
    expect(demo.control("counts")).to_be_hidden()

    rows = [[AWKWARD[i % 3], f"{i % 3 + i / 10}"] for i in range(12)]
    content = workbook(notes=[["Read me"]], data=[["<img src=x>", AWKWARD[0]], *rows], text=True)
    demo.pick("<i>it's.xlsx", content)
    names = [f"x[{label}]" for label in sorted(AWKWARD)]
    assert demo.variables[3:] == names and "<i>it's.xlsx" in demo.readout
    demo.choose("variable", names[0])
    assert demo.tables["histogram_axes"]["x"] == [names[0]]
    assert demo.control("groups").locator("option").all_text_contents() == ["<img src=x>"]
    assert demo.root.locator(":is(.gibbs-readout, .gibbs-extras, select) :is(b, i, img)").count() == 0

    demo.pick("it's.xlsx", content)
    header, saved = demo.saved_draws()
    assert header == ["chain", "draw", "mu", "sigma2", "tau2", *names]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.xlsx").write_bytes(content)
    exec(demo.code, scope := {})
    np.testing.assert_allclose(scope["idata"].posterior["x"].values.reshape(-1, 3), saved[:, 5:], rtol=1e-6)

    demo.choose("model", "change-point")
    demo.type("cells", "cases\n1,250\n1,300\n2,125")  # which lets the file go
    assert demo.state == "error" and 'decimal="." if it is 1250' in demo.readout
    demo.type("keywords", 'decimal="."')
    assert "Pasted cells, 3 rows" in demo.readout and demo.tables["data"]["y"] == [1250, 1300, 2125]
    expect(demo.root.locator("canvas").first).to_be_visible()

    demo.choose("model", "dated-cases")
    demo.pick("long.csv", case_list([2000] * 20 + [3000] * 20))  # sent to Python in several pieces
    assert "100,000 rows" in demo.readout and "starts at 2020-02-21" in demo.readout
    demo.afresh()
    assert demo.readout == opening


def test_an_exposure_and_the_meaning_of_yes_can_be_chosen(in_page):
    demo = in_page("your-own-data")
    headline = demo.root.locator(".gibbs-headline")
    demo.set(model="poisson-gamma", draws=50, cells="ward,beds,falls\nA,240,15\nB,20,11")
    expect(demo.control("exposure")).to_have_value("beds")
    assert headline.text_content().startswith("Highest rate: B")
    demo.choose("exposure", "(none)")
    assert headline.text_content().startswith("Not ranked")

    demo.set(model="probit", cells="age,bought\n20,no\n25,no\n31,yes\n38,no\n44,yes\n50,yes")
    rising = demo.tables["curve"]["y"]
    demo.choose("event", "no")
    falling = demo.tables["curve"]["y"]
    assert rising[0] < 0.5 < rising[-1] and falling[0] > 0.5 > falling[-1]


def test_the_table_is_shown_and_its_summary_saved(in_page):
    demo = in_page("your-own-data")
    assert {".dat", ".asc"} <= set(demo.control("file").get_attribute("accept").split(","))
    demo.choose("model", "one-way")
    demo.pick("wide.dat", b"# made up\nControl <b>Low\n10 21\n12 19\n11 22\n")
    shown = demo.root.locator(".gibbs-preview th").all_text_contents()
    assert shown == ["row of file", "Control\n(whole numbers)", "<b>Low\n(whole numbers)"]
    expect(demo.control("values")).to_be_hidden()
    with demo.page.expect_download() as download:
        demo.button("Save summary as CSV").click()
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        assert [row[0] for row in csv.reader(file)][1:] == demo.variables

    demo.pick("long.asc", b"g y\na 1\na 2\nb NA\nb 4\nb 6\n")
    assert demo.state == "error" and "4 complete rows" in demo.readout
    demo.after(demo.control("complete").check)
    assert demo.state == "ready" and list(demo.tables["ticks"]["label"]) == ["a", "b"]


def test_a_file_too_large_for_the_page_is_refused_unread(in_page, tmp_path):
    demo = in_page("your-own-data")
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(51 * 10**6)
    demo.after(lambda: demo.control("file").set_input_files(tmp_path / "huge.csv"))
    expect(demo.root.locator(".gibbs-notice")).to_contain_text("up to 50 MB")
    assert "Example: coal" in demo.readout


def test_the_epidemic_demo_takes_a_case_list_in_the_page(in_page):
    demo = in_page("epidemic-change-point")
    loaded = len(demo.page.requests)
    the_epidemic_demo_takes_a_case_list(demo)
    assert demo.page.requests[loaded:] == []


def test_the_epidemic_demo_takes_a_case_list_in_a_notebook(open_notebook):
    the_epidemic_demo_takes_a_case_list(Reader(open_notebook("epidemic-change-point")).ready())


def the_epidemic_demo_takes_a_case_list(demo):
    opening = demo.readout
    counts = [3] * 30 + [0] + [3] * 9 + [25] * 30

    demo.choose("group", "data")
    demo.pick("cases.csv", case_list(counts))
    assert f"{sum(counts)} cases" in demo.readout and "12 March" in demo.readout
    assert demo.tables["counts"]["count"] == counts

    demo.pick("other.csv", b"a,b\n1,2\n")
    assert demo.state == "error" and "Report date" in demo.readout
    demo.press("Defaults")
    assert demo.readout == opening
