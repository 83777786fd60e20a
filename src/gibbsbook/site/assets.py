"""Writes the scripts that a page loads: ours, the chart library, the editor, MathJax and Python."""

from pathlib import Path

from gibbsbook.live import scripts
from gibbsbook.site import formulas, freshness, node, packs, paths

FOLDER = "gibbslab"  # within _static


def write(static: Path, pyodide: Path | None) -> str:
    """Fill the folder, and return the reason if Python could not be compiled.

    Without `pyodide` the pages show their first frames and say why they stop there.
    """
    folder, manifest, problem = static / FOLDER, {}, ""
    if pyodide:
        try:
            manifest = packs.write(folder, pyodide, compiled=True)
        except node.Failed as error:
            manifest, problem = packs.write(folder, pyodide, compiled=False), str(error)
    contents = {"vega.js": scripts.vega().encode(), "editor.js": scripts.editor().encode()}
    stamps = {Path(name).stem: {"stamp": freshness.digest([content])} for name, content in contents.items()}
    contents["page.js"] = scripts.for_page(manifest | stamps).encode()
    contents["demo.css"] = scripts.static("demo.css", "cells.css").encode()
    for name in ("book.css", "book.js", "search.js"):
        contents[name] = (paths.PACKAGE / "site" / "static" / name).read_bytes()
    contents[formulas.SCRIPT] = (formulas.mathjax() / formulas.SCRIPT).read_bytes()
    for name, content in contents.items():
        paths.write_whole(folder / name, content)
    return problem
