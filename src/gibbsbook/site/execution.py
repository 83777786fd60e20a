"""Runs the chapters side by side, and only those whose output may have changed.

Only a clean run enters the cache, and any other stops the build. So MyST-NB finds every chapter
there, and never runs or stores one itself.
"""

import logging
import os
import re
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook

from gibbsbook import settings
from gibbsbook.site import freshness, kernels, paths

MOST_AT_ONCE = 4
LAST_CELL = "__import__('sys').stdout.write(' '.join([*__import__('sys').modules]));"
COLOURS = re.compile(r"\x1b\[[\d;]*m")


def fingerprint() -> str:
    """A hash of all that a page's text may depend on, apart from its own file."""
    sources = freshness.Sources()
    return sources.stamp(sources.modules)


def configure(app: Any, config: Any) -> None:
    """Tell the kernels that this is a build, and Sphinx when to read or write every page again."""
    os.environ[settings.BUILDING] = os.environ["TQDM_DISABLE"] = "1"  # a page shows no progress bar
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # the chapters already share the cores
        os.environ.setdefault(name, "1")
    if case_list := settings.case_list():
        os.environ[settings.CASE_LIST] = str(case_list)  # absolute, since cells run in another folder
    config.gibbslab_fingerprint = fingerprint()
    static = [path.read_bytes() for path in filter(freshness.is_static, paths.library_files())]
    config.gibbslab_static = freshness.digest([*static, *map(str.encode, settings.addresses())])
    config.nb_execution_cache_path = str(Path(app.outdir).parent / ".jupyter_cache")


def read_notebook(path: Path) -> Any:
    """A page as a notebook, or None if it is plain Markdown."""
    text = path.read_text(encoding="utf-8")
    return read_myst_markdown_notebook(text) if is_myst_markdown_notebook(text) else None


def run_ahead(app: Any, env: Any, docnames: list[str]) -> None:
    """Bring the cache up to date, or stop the build with the words of each chapter that failed."""
    cache, sources = get_cache(app.config.nb_execution_cache_path), freshness.Sources()
    pages = {path: read_notebook(path) for path in (Path(env.doc2path(name)) for name in docnames)}
    waiting = {path: page for path, page in pages.items() if page and not _is_fresh(page, cache, sources)}
    if waiting:
        _scan_fonts()
    failures = []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_AT_ONCE))
    try:
        options = {
            "timeout": app.config.nb_execution_timeout,
            "kernel_manager_class": kernels.manager(len(waiting)),
        }
        runs = {pool.submit(_execute, page, path.parent, options): path for path, page in waiting.items()}
        for run in as_completed(runs):
            path = runs[run]
            try:
                seconds, imported = run.result()
            except settings.BuildError as error:
                failures.append(f"{path.name} {error}")
                continue
            print(f"Executed {path.name} in {seconds:.1f} s", flush=True)  # even in a quiet build
            ours = sorted(sources.modules.keys() & imported)
            data = {"execution_seconds": seconds, "imported": ours, "stamp": sources.stamp(ours)}
            bundle = CacheBundleIn(waiting[path], str(path), data=data)
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    finally:
        pool.shutdown(cancel_futures=True)
    if failures:
        raise SystemExit("\n\n".join(sorted(failures)))  # Jupyter Book buries an exception in tracebacks


def _is_fresh(notebook: Any, cache: Any, sources: freshness.Sources) -> bool:
    try:
        data = cache.match_cache_notebook(notebook).data
        return data["stamp"] == sources.stamp(data["imported"])
    except KeyError:
        return False


def _scan_fonts() -> None:
    """matplotlib prints a notice if its first scan is slow, so no cell may be the one to start it."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    import_module("matplotlib.font_manager")


def _execute(notebook: Any, folder: Path, options: dict[str, Any]) -> tuple[float, list[str]]:
    """Fill in the outputs, and return the seconds taken and the modules imported."""
    notebook.cells.append(nbformat.v4.new_code_cell(LAST_CELL))
    options = options | {
        "allow_errors": False,
        "coalesce_streams": True,  # MyST-NB would break a line that came in two pieces
        "extra_arguments": ["--log-level=ERROR"],
    }
    result = None
    with suppress(RuntimeError):  # two kernels chose the same port
        result = single_nb_execution(notebook, str(folder), **options)
    try:
        result = result or single_nb_execution(notebook, str(folder), **options)
    except RuntimeError as error:
        raise settings.BuildError(f"lost its kernel: {error}") from error
    if result.err:
        raise settings.BuildError(f"failed. {COLOURS.sub('', str(result.err)).strip()}")
    imported = _printed(notebook.cells.pop(), "stdout").split()
    for cell in notebook.cells:
        if (noise := _printed(cell, "stderr")) and "remove-stderr" not in cell.metadata.get("tags", ()):
            words = f"printed a warning, which fails the build. This cell:\n\n{cell.source}\n\nprinted:\n\n"
            raise settings.BuildError(words + COLOURS.sub("", noise).strip())
    return result.time, imported


def _printed(cell: Any, stream: str) -> str:
    return "".join(output.text for output in cell.get("outputs", ()) if output.get("name") == stream)
