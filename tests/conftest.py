import compileall
import gc
import os
from pathlib import Path

# Before NumPy loads: the test workers already share the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test, nor any build that one starts, may fall back to Pyodide's real host.
os.environ["GIBBSLAB_RUNTIME_FALLBACK"] = "no-fallback-in-tests"

import pytest
from filelock import FileLock
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # by default a tenth of the time goes on searching the imported packages for garbage


def pytest_sessionstart(session):
    """A hundred interpreters will import the source, and some machines tell Python to keep no bytecode."""
    if not hasattr(session.config, "workerinput"):
        compileall.compile_dir(session.config.rootpath / "src", quiet=1)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The built book, brought up to date once for all workers. GIBBSLAB_BOOK names another to test."""
    from gibbsbook.site import build

    if folder := os.environ.get("GIBBSLAB_BOOK"):
        return Path(folder).resolve()
    shared = tmp_path_factory.getbasetemp()
    done = (shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared) / "book-built"
    with FileLock(f"{done}.lock"):
        if not done.exists():
            done.write_text("failed", encoding="utf-8")
            done.write_text(str(build.build()), encoding="utf-8")
    assert done.read_text(encoding="utf-8") != "failed", "the book did not build"
    return Path(done.read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def lacking():
    """Skip for want of something, or fail where everything must run."""
    return pytest.fail if os.environ.get("GIBBSLAB_STRICT") else pytest.skip


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"book", "browser"} & set(item.fixturenames):
            item.add_marker("book")
    # Each worker starts on its own share of this list and takes more from the end of another's. So
    # the first builds the book at once, and the others meanwhile run the tests that do not need it.
    # Tests that share a slow fixture stand together, so that one worker is likely to get them all.
    items.sort(key=lambda item: [name not in item.fixturenames for name in ("book", "lender", "browser")])
