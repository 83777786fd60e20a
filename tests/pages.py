"""The book's source pages."""

import ast
import json
import linecache
from functools import cache
from pathlib import Path

import jupytext
import matplotlib
import matplotlib.pyplot as plt
import pytest

from gibbsbook.chapters import exercises
from gibbsbook.live import answers, needs

matplotlib.use("agg")

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path.stem: path for path in sorted((ROOT / "book").glob("*.md"))}
REFERENCE = {"index", "notation", "data", "api", "demos", "teaching", "further-reading"}
LESSONS = {"check-your-loop", "why-it-works", "slip-gallery"}  # pages with code and no demo
CHAPTERS = [name for name in PAGES if name not in REFERENCE | LESSONS]
WORKED = [name for name in CHAPTERS if name not in ("diagnostics", "checking-a-sampler", "your-own-data")]


def slow_except(quick, names):
    """The names as parameters of a test, of which only the `quick` ones run by default."""
    return [name if name in quick else pytest.param(name, marks=pytest.mark.slow) for name in names]


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


@cache
def code_cells(name):
    notebook = jupytext.reads(text_of(name), fmt="md:myst")
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def tags(cell):
    return cell.metadata.get("tags", [])


def cell_with(name, text, solution=False):
    """The index of a page's first cell that holds this text: among its solutions, or else outside them."""
    cells = enumerate(code_cells(name))
    return next(n for n, cell in cells if text in cell.source and ("solution" in tags(cell)) == solution)


def after(name, text, solution=False, also="", definitions_only=False):
    """The variables after that cell. Only the earlier code that it needs, or that sets `also`, is run.

    `definitions_only` leaves out the cell's last statement, if all that it does is to show a result.
    """
    index, cells = cell_with(name, text, solution), code_cells(name)
    pieces = [
        p for n, cell in enumerate(cells[: index + 1]) for p in needs.pieces_of(n, ast.parse(cell.source))
    ]
    own = [piece for piece in pieces if piece.cell == index]
    if definitions_only and isinstance(own[-1].statements[-1], ast.Expr):
        own[-1].statements.pop()
    reads = set(also.split()).union(*(piece.reads for piece in own))
    variables = {"__name__": "__main__"}
    with plt.rc_context():
        for piece in needs.needed(pieces[: -len(own)], reads) + own:
            place, source = f"{name}, cell {piece.cell}", cells[piece.cell].source
            linecache.cache[place] = (len(source), None, source.splitlines(keepends=True), place)
            exec(compile(ast.Module(piece.statements, []), place, "exec"), variables)
    plt.close("all")
    return variables


def worked_answer(exercise):
    """The text of an exercise's function in the chapter's solution, as a reader would put it in the box."""
    name, function = exercise.removesuffix("-sampler"), exercises.load(exercise).function
    source = code_cells(name)[cell_with(name, f"def {function}(", solution=True)].source
    definition = next(node for node in ast.parse(source).body if getattr(node, "name", "") == function)
    return f"import numpy as np\n\n\n{ast.get_source_segment(source, definition)}\n"


def verdict_on(exercise, old="", new=""):
    """What the answer box says of the worked answer, with one piece of its text replaced."""
    text = worked_answer(exercise)
    assert old in text
    return json.loads(answers.check(exercise, text.replace(old, new, 1)))
