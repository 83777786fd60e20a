"""Imports run one way. Those inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest
import yaml
from pages import ROOT

from gibbsbook import chapters

# A module may import from its own layer and those before it. Whatever is not named is the core.
LAYERS = [
    "gibbslab.models gibbslab.checking",
    "gibbslab.filtering",
    "gibbsbook.settings gibbsbook.storage",
    "gibbsbook.kit",
    "gibbsbook.chapters",
    "gibbsbook.live",
    "gibbsbook.site",
    "gibbsbook",
]


def layer(module):
    return next((n for n, names in enumerate(LAYERS) if module.startswith(tuple(names.split()))), -1)


def import_graph(source):
    """For each module below `source`, the others there that it imports."""
    files = {".".join(path.relative_to(source).with_suffix("").parts): path for path in source.rglob("*.py")}
    graph = {name.removesuffix(".__init__"): set() for name in files}
    for name, path in files.items():
        found = graph[name.removesuffix(".__init__")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                found |= {f"{base}.{a.name}" if f"{base}.{a.name}" in graph else base for a in node.names}
    ours = {name.split(".")[0] for name in graph}
    return {name: {other for other in found if other.split(".")[0] in ours} for name, found in graph.items()}


GRAPH = import_graph(ROOT / "src")


def test_there_is_no_import_circle():
    assert set(TopologicalSorter(GRAPH).static_order()) == set(GRAPH), "a module imports a forwarded path"


@pytest.mark.parametrize("hidden", ["def f():\n    from . import a", "if TYPE_CHECKING:\n    import pkg.a"])
def test_a_hidden_circle_would_be_found(tmp_path, hidden):
    (tmp_path / "pkg").mkdir()
    (tmp_path / "pkg" / "a.py").write_text("from pkg.b import f", encoding="utf-8")
    (tmp_path / "pkg" / "b.py").write_text(hidden, encoding="utf-8")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path)).prepare()


def test_no_module_imports_from_a_later_layer():
    assert [(a, b) for a, found in GRAPH.items() for b in found if layer(b) > layer(a)] == []


def test_each_chapter_has_a_folder_and_they_are_listed_in_reading_order():
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    pages = [entry["file"].removeprefix("book/") for part in toc["parts"] for entry in part["chapters"]]
    folders = {
        path.parent.name.replace("_", "-") for path in ROOT.glob("src/gibbsbook/chapters/*/__init__.py")
    }
    assert list(chapters.NAMES) == [page for page in pages if page in folders]
    assert set(chapters.NAMES) == folders
