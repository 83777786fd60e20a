"""Joins the files of `static` into single scripts, since a page on file:// cannot import modules."""

import json
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import distribution, version
from importlib.resources import files
from pathlib import Path
from typing import Any

from gibbsbook import storage

SHARED = ("controls.js", "panels.js", "picture.js", "extras.js", "present.js", "demo.js")
PAGE = ("python.js", "editor.js", "work.js", "output.js", "cell.js", "exercise.js", "page.js")
EDITOR = ("lib/codemirror.css", "lib/codemirror.js", "mode/python/python.js", "addon/edit/matchbrackets.js")


def static(*names: str) -> str:
    """The text of some files of `static`, one after another."""
    return "\n".join((files(__package__) / "static" / name).read_text(encoding="utf-8") for name in names)


def vega() -> str:
    """Vega and Vega-Lite, in a function so that only `window.vegaEmbed` and its kin escape."""
    return f"(function () {{\n{_vega_bundle()}\n}})();\n"


def _vega_bundle() -> str:
    """It takes seconds to make, for which each notebook would wait, so it is kept if it can be."""
    file = storage.cache() / "assets" / f"vega-bundle-{version('vl-convert-python')}.js"
    with suppress(OSError):
        return file.read_bytes().decode()
    import vl_convert

    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub omits a default
    with suppress(OSError):
        storage.write_whole(file, bundle.encode())
    return bundle


def for_widget() -> str:
    """The module that a notebook's widget runs."""
    return vega() + static(*SHARED, "widget.js")


def editor() -> str:
    """CodeMirror with its Python mode and its style sheet, from the plain files that nbclassic ships."""
    folder = Path(str(distribution("nbclassic").locate_file("nbclassic/static/components/codemirror")))
    style, *code = ((folder / name).read_text(encoding="utf-8") for name in EDITOR)
    sheet = f"Object.assign(document.createElement('style'), {{ textContent: {json.dumps(style)} }})"
    return "\n".join([*code, f"document.head.prepend({sheet});"])


def for_page(stamps: Mapping[str, Any]) -> str:
    """The script of a built page. `stamps` describes each file that it may load."""
    worker = json.dumps(static("pack.js", "worker.js"))
    constants = f"const WORKER = {worker};\nconst FILES = {json.dumps(stamps)};"
    return f'(function () {{\n"use strict";\n{constants}\n{static(*SHARED, *PAGE)}\n}})();\n'
