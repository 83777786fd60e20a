"""Each page that a test opens must throw no error and ask no other host for anything."""

import os
import shutil
from contextlib import ExitStack, contextmanager
from functools import cache
from urllib.parse import urlsplit

import hosting
import pytest
from browsing import PATIENCE, Demo, find_chromium, launch
from lending import Lender
from playwright.sync_api import expect, sync_playwright

from gibbsbook.site import exports

expect.set_options(timeout=PATIENCE)

VIEWPORT = {"width": 1300, "height": 1000}
# Most pages close before optimised code pays, so only what runs for seconds is optimised.
V8 = "--wasm-tiering-budget=200000000 --min-semi-space-size=16"
# The build has run every cell, so JupyterLab runs only the demo and the exercise of most chapters.
RUN_WHOLE = {"mastitis"}


@pytest.fixture(scope="session")
def browser(lacking):
    if not find_chromium():
        lacking("no browser: install Chromium, or name one in GIBBSLAB_BROWSER")
    # The shell is Chromium without its toolbar, which it would otherwise build for every page.
    shell = None if os.environ.get(exports.BROWSER) else shutil.which("chromium-headless-shell")
    with sync_playwright() as playwright:
        yield launch(playwright, f"--js-flags={V8}", program=shell)


@contextmanager
def watching(page, askers=None):
    """`page.requests` lists what it, or all its context, has asked for."""
    page.set_default_timeout(PATIENCE)
    page.requests, page.errors = [], []
    (askers or page).on("request", lambda request: page.requests.append(request.url))
    page.on("pageerror", lambda error: page.errors.append(error.message))
    yield page
    assert [url for url in page.requests if url.startswith(("http", "ws")) and not _local(url)] == []
    assert page.errors == []


@contextmanager
def watched_page(browser, **options):
    """A page in a context of its own."""
    with (
        browser.new_context(**{"viewport": VIEWPORT} | options) as context,
        watching(context.new_page(), context) as page,
    ):
        yield page


@pytest.fixture
def new_page(browser):
    """Make a page; keywords go to Playwright's context."""
    with ExitStack() as pages:
        yield lambda **options: pages.enter_context(watched_page(browser, **options))


def _local(url):
    return urlsplit(url).hostname == "127.0.0.1"


@pytest.fixture(scope="session")
def live_book(book, lacking):
    if not (book / "_static" / "gibbslab" / "pyodide.js").exists():
        lacking("the book was built without Python for the browser")
    return book


@pytest.fixture(scope="session")
def lender(browser, live_book, tmp_path_factory):
    with watched_page(browser, offline=True) as page:
        lender = Lender(page, tmp_path_factory.mktemp("lender"))
        with built_page(lender, live_book, "bivariate-normal", borrow=True) as first:
            Demo(first).ready()  # while one Python lives, the others need not compile theirs
        lender.take_back(sound=True)
        yield lender


@contextmanager
def built_page(lender, book, name, query="", borrow=False, viewport=VIEWPORT, **media):
    """A page from file://, as after a double click with no network."""
    with lender.open(borrow) as page, watching(page):
        page.set_viewport_size(viewport)
        page.emulate_media(**media)
        page.goto((book / "book" / f"{name}.html").as_uri() + query)
        yield page


@pytest.fixture
def open_page(lender, live_book, request):
    """Open a `built_page`. With `borrow` its Python may be one that is already running."""
    failures = request.session.testsfailed
    with ExitStack() as pages:
        pages.callback(lambda: lender.take_back(sound=request.session.testsfailed == failures))
        yield lambda *page, **options: pages.enter_context(built_page(lender, live_book, *page, **options))


@pytest.fixture(scope="module")
def open_demos(lender, live_book):
    with ExitStack() as pages:
        yield cache(lambda name: Demo(pages.enter_context(built_page(lender, live_book, name))).ready())


@pytest.fixture
def running_demo(open_demos):
    """A chapter's demo at its defaults. A module's tests share its page, since Python is slow to start."""

    def go(name, **media):
        demo = open_demos(name)
        demo.page.emulate_media(**{"reduced_motion": "no-preference"} | media)
        demo.press("Defaults")
        return demo

    return go


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    """A page that shows JupyterLab."""
    with hosting.lab_server(tmp_path_factory.mktemp("lab")) as address, watched_page(browser) as page:
        hosting.open_lab(page, address)
        yield page
        page.errors.clear()  # JupyterLab's own, such as for a closed kernel


@pytest.fixture
def open_notebook(lab):
    """Open a chapter in JupyterLab and run it, with no error or warning."""

    def go(name):
        hosting.run_notebook(lab, name, whole=name in RUN_WHOLE)
        assert lab.locator("[data-mime-type$='jupyter.error']").all_inner_texts() == []
        stderr = lab.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts()
        assert [text for text in stderr if "Warning" in text or "Error" in text] == []
        return lab

    return go
