"""The chapters in JupyterLab: their text, and the cells that behave otherwise than in a build."""

import re
import sys
from pathlib import Path

import pytest
from browsing import Demo
from pages import CHAPTERS, PAGES, slow_except, text_of, worked_answer
from playwright.sync_api import expect
from sliders import move_every_slider

from gibbsbook.chapters import exercises

# JupyterLab's MyST extension has copies of KaTeX that are webpack modules needing no other.
REFUSED = """(formulas) => {
  const define = (exports, getters) => Object.keys(getters).forEach(
    (name) => Object.defineProperty(exports, name, {get: getters[name]}));
  const modules = webpackChunkjupyterlab_myst.flatMap(([, chunk]) => Object.values(chunk));
  const alone = modules.filter((make) => /KaTeX parse error/.test(make) && !/\\b\\w\\(\\d{3,}\\)/.test(make));
  const copies = alone.map((make) => {
    const module = {exports: {}};
    make.call(module.exports, module, module.exports, {d: define, r: () => {}});
    return module.exports.default;
  });
  return formulas.filter(([tex, displayMode]) => copies.some((katex) => {
    try { katex.__parse(tex, {displayMode, strict: false}); } catch { return true; }
  })).map(([tex]) => tex);
}"""


def formulas_of(name):
    prose = re.sub(r"^```(\{code-cell\}|\w+).*?^```$|`[^`\n]+`|\\\$", " ", text_of(name), flags=re.M | re.S)
    return [(found[2], len(found[1]) == 2) for found in re.finditer(r"(\$\$?)(.+?)\1", prose, re.S)]


def test_jupyterlab_can_typeset_every_formula(new_page):
    page = new_page()
    for path in Path(sys.prefix).glob("share/jupyter/labextensions/jupyterlab-myst/static/*.js"):
        if b"KaTeX parse error" in path.read_bytes():
            page.add_script_tag(path=path)
    wrong = [(r"\mbox{x}", False), (r"\frac{1}{2", True)]  # MathJax takes the first
    formulas = sorted({formula for name in PAGES for formula in formulas_of(name)})
    assert len(formulas) > 1000
    assert page.evaluate(REFUSED, formulas + wrong) == [tex for tex, _ in wrong]


def unfinished(page, exercise):
    return page.locator(".jp-CodeCell", has_text=f'gl.check_answer("{exercise}"').first


# All demos share one widget, and `test_demos.py` makes it for each.
@pytest.mark.parametrize("name", slow_except({"mastitis"}, CHAPTERS))
def test_chapter(open_notebook, name):
    page = open_notebook(name)
    move_every_slider(Demo(page).ready(), name)
    expect(page.locator(".jp-MarkdownCell .katex").first).to_be_attached()
    assert page.locator(".katex-error").all_inner_texts() == []
    for exercise in {name, f"{name}-sampler"} & set(exercises.names()):
        expect(unfinished(page, exercise)).to_contain_text("Not yet")
    if name == "mastitis":  # an exercise is an ordinary cell, and its solution is folded
        assert page.locator(".jp-CodeCell .cm-content:visible", has_text="def pooled").count() == 0
        cell, answer = unfinished(page, "mastitis-sampler"), worked_answer("mastitis-sampler")
        slipped = answer.replace("1 / (1.2 + theta)", "1.2 + theta")
        cell.locator(".cm-content").fill(f'{slipped}gl.check_answer("mastitis-sampler", my_sampler)')
        page.keyboard.press("Control+Enter")
        expect(cell).to_contain_text("at line 10: lam = rng.gamma(2 + x + y, 1.2 + theta)")
