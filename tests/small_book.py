"""A made-up book with the real configuration, built where no browser runtime can be had."""

import shutil

from pages import ROOT

from gibbsbook import settings
from gibbsbook.live import scripts
from gibbsbook.site import paths

HEAD = "---\njupytext: {text_representation: {format_name: myst}}\nkernelspec: {name: python3}\n---\n\n"
PARTIAL = shutil.ignore_patterns("*.part", "*.tmp")  # another build may be writing there


def chapter(code, prose=""):
    return f"{HEAD}# Title\n\n{prose}\n\n```{{code-cell}} ipython3\n{code}\n```\n"


def write(path, text):
    path.write_text(text, encoding="utf-8")


def cache_in(folder):
    """A cache with the chart library, which is slow to bundle, and no browser runtime."""
    scripts.vega()
    shutil.copytree(paths.cache() / "assets", folder / "assets", ignore=PARTIAL)


def make(tmp_path, monkeypatch):
    """Make the command work on it, and return the folder of its two pages."""
    (folder := tmp_path / "source" / "book").mkdir(parents=True)
    shutil.copy(ROOT / "_config.yml", folder.parent)
    write(folder.parent / "_toc.yml", "format: jb-book\nroot: book/one\nchapters:\n- glob: book/t*\n")
    write(folder / "one.md", chapter("1"))
    write(folder / "two.md", chapter("2"))
    monkeypatch.setattr(paths, "book_source", lambda: folder.parent)
    cache_in(tmp_path / "cache")
    own = {settings.CACHE: str(tmp_path / "cache"), settings.RUNTIME_FROM: str(tmp_path / "nowhere")}
    unset = dict.fromkeys([settings.STRICT, settings.CASE_LIST, settings.ADDRESS, settings.REPOSITORY], "")
    for name, value in (own | unset).items():
        monkeypatch.setenv(name, value)
    return folder
