"""Has Pyodide compile Python ahead of time. From source, most of its start goes on compiling."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from gibbsbook.site import node, runtime
from gibbsbook.site.pack_format import Files, joined, parted

KEEP_BYTECODE = "import gc, sys; gc.disable(); sys.dont_write_bytecode = False\n"
# The flag 1 in the header tells Python not to compare the bytecode with its source.
COMPILE = """
import importlib.util, os, py_compile
os.chdir(os.path.dirname(os.__file__))
for name in {names}:
    if name.endswith(".py"):
        if not os.path.exists(cached := importlib.util.cache_from_source(name)):
            py_compile.compile(os.path.abspath(name), doraise=True)
        with open(cached, "rb") as file:
            made[name] = file.read(4) + bytes([1] + 11 * [0]) + file.read()[12:]
"""


def traced(pyodide: Path, files: Files, programs: Sequence[str]) -> tuple[list[set[str]], Files]:
    """The files that each program was the first to open, and the bytecode of all those, by source."""
    made = _run(pyodide, files, [KEEP_BYTECODE + programs[0], *programs[1:], COMPILE.format(names="opened")])
    return [set(names) & files.keys() for names in json.loads(made.pop("used.json"))[:-1]], made


def beside_source(pyodide: Path, python: Files, files: Files) -> Files:
    """The files with their bytecode added, so that tracebacks and `inspect` still have the source."""
    made = _run(pyodide, python | files, [COMPILE.format(names=list(files))])
    del made["used.json"]
    return files | {_cached(name): code for name, code in made.items()}


def _cached(name: str) -> str:
    folder, _, file = name.rpartition("/")
    return f"{folder}/__pycache__/{file.removesuffix('.py')}.cpython-314.pyc"


def _run(pyodide: Path, files: Files, pieces: Sequence[str]) -> Files:
    job = {"job.json": json.dumps(pieces).encode(), "pyodide-lock.json": json.dumps(runtime.LOCK).encode()}
    with tempfile.TemporaryDirectory() as scratch:
        return parted(node.run("compile.cjs", pyodide, scratch, given=joined(files | job)))
