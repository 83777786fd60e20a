"""The built pages, read without a browser."""

import re
from functools import cache
from urllib.parse import parse_qsl, unquote, urlsplit

import nbformat
import pytest
from pages import CHAPTERS, PAGES, ROOT, code_cells, tags, text_of

from gibbsbook.chapters import demos
from gibbsbook.site import exports, node


@pytest.fixture(scope="module")
def built(book):
    return cache(lambda name: exports.read_page(book / "book" / f"{name}.html"))


@pytest.fixture(scope="module")
def ids(built):
    return cache(lambda name: {tag["id"] for tag in built(name).find_all(id=True)})


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_have_captions_and_alt_text(built, name):
    for image in built(name).select(".cell_output img:not(.gibbs-demo img)"):
        assert len(image["alt"].split()) >= 5, image["src"]
        assert image.find_parent("figure").figcaption.get_text(strip=True)


@pytest.mark.parametrize("name", PAGES)
def test_page_is_self_contained_and_its_links_lead_somewhere(book, built, ids, name):
    page = built(name)
    assert not page.select("script[src*='//'], link[href*='//'], img[src^='http'], .stderr, .traceback")
    assert str(ROOT) not in page.get_text()
    for link in page.select("article a[href]"):
        address = urlsplit(link["href"])
        if not address.scheme:
            target = book / "book" / (address.path or f"{name}.html")
            assert target.is_file(), link["href"]
            if address.fragment:
                assert unquote(address.fragment) in ids(target.stem), link["href"]


@pytest.mark.parametrize("name", [name for name in PAGES if "{code-cell}" in text_of(name)])
def test_the_notebook_to_download_has_the_pages_cells_numbers_and_links(book, built, ids, name):
    path = book / "book" / built(name).select_one("a[href$='.ipynb']")["href"]
    notebook = nbformat.read(path, 4)
    sources = [re.sub("^# @title.*", "", c.source).strip() for c in notebook.cells if c.cell_type == "code"]
    assert sources == [cell.source.strip() for cell in code_cells(name)]
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    shown = built(name).select(".eqno, .caption-number:not(.solution > .admonition-title *)")
    numbers = re.findall(
        r"\\tag\{([\d.]+)\}|^(?:> )?\*\*((?:Fig\.|[A-Z][a-z]+) \d[\d.]*)(?:\*\*| \()", prose, re.M
    )
    assert ["".join(number) for number in numbers] == [tag.get_text().strip("()# ") for tag in shown]
    for page, fragment in re.findall(r"\]\(\.\./\.\./book/([\w-]+)\.html[^#)]*#?([^)]*)\)", prose):
        assert page in PAGES and (not fragment or fragment in ids(page)), (page, fragment)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_solutions_cells_are_folded_into_it_with_their_output(built, name):
    cells = built(name).select(".solution.dropdown .cell.tag_solution")
    assert len(cells) == sum("solution" in tags(cell) for cell in code_cells(name))
    assert all(solution.select(".cell_output") for solution in built(name).select(".solution:has(.cell)"))
    assert "Solution, continued" not in built(name).article.get_text()


def test_every_demo_has_a_thumbnail_and_a_prepared_link(built):
    assert len(built("demos").select(".demo-gallery img[alt]")) == len(demos.names())
    links = [urlsplit(link["href"]) for link in built("teaching").select(".demo-lessons a")]
    assert sorted(link.path for link in links) == sorted(f"{name}.html" for name in demos.names())
    for link in links:
        settings = demos.load(link.path.removesuffix(".html")).lesson.settings
        assert dict(parse_qsl(link.query)).keys() - {"demo"} == settings.keys()


@pytest.mark.parametrize("name", PAGES)
def test_formulas_are_typeset_by_the_build(built, name, lacking):
    if not node.find():
        lacking("no Node.js")
    assert not built(name).select("script[src*=tex-svg], script[src*=fontawesome]")
    assert [tag.get_text() for tag in built(name).select(".math") if "\\" in tag.get_text()] == []


def test_bundled_software_has_its_notices(book):
    notices = (book / "NOTICES.txt").read_text(encoding="utf-8")
    names = "Pyodide CPython vega-lite mathjax openpyxl codemirror matplotlib pandas arviz xarray"
    assert [name for name in names.split() if name not in notices] == []
