"""The package as installed: light to import, known to editors, and whole in a wheel."""

import inspect
import os
import re
import subprocess
import sys
import zipfile

import jedi
import matplotlib
import pytest
from pages import PAGES, ROOT, text_of
from small_book import cache_in

import gibbslab as gl
from gibbsbook.chapters.mastitis import figures


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_importing_and_sampling_need_only_numpy():
    loaded = python("import sys, gibbslab as gl; gl.run(gl.PoissonGamma([1])); print(*sys.modules)").split()
    assert not {"scipy", "arviz", "pandas", "matplotlib", "altair", "IPython", "tqdm"} & set(loaded)


def test_every_model_imports_and_samples_with_numpy_and_scipy_alone():
    python("""
import sys

class Bare:
    def find_spec(self, name, *_):
        top = name.split(".")[0]
        if top not in {"numpy", "scipy", "gibbslab", *sys.stdlib_module_names} and top[0] != "_":
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Bare())
import gibbslab as gl

for name in set(gl.__all__) - {"plots", "summary", "demo", "source", "check_answer"}:
    getattr(gl, name)
y, groups = [0, 1.5, 0.4, 2.0, 0.9, 3.1], list("aabbcc")
for model in (
    gl.BivariateNormal(0.5), gl.PoissonGamma([1]), gl.ChangePoint([1, 2, 4]),
    gl.DoubleExponential(5, 4, 0.2, -0.2),
    gl.OneWay(y, groups, 1, 1, 1), gl.Nested(y, groups, 1, 1, 1), gl.Tobit(y, [[1]] * 6),
    gl.PoissonExposure([1, 4], [1, 2], alpha=None), gl.LinearRegression(y, [[1]] * 6),
    gl.VariableSelection(y, {"x": range(6)}), gl.Probit([0, 1, 1], [[1]] * 3), gl.NormalMixture(y),
    gl.MissingNormal({"y": y, "x": [1, 2, 4, 3, 1, float("nan")]}),
    gl.BYM([3, 4], [2, 5], [(0, 1)]),
    gl.ElectricityLoad([5000, 5200, 5100], [10, 12, 9], [0] * 3, [1], 15, 100),
):
    for method in model.methods:
        gl.run(model, 5, 0, seed=1, method=method)
""")


def test_an_editor_completes_every_public_name_with_its_signature():
    def editor(code):
        return jedi.Script(f"import gibbslab as gl\n{code}", environment=jedi.InterpreterEnvironment())

    offered = {
        found.name for found in editor("gl.").complete() if found.type != "module" or found.name in gl.__all__
    }
    assert {name for name in offered if name[0] != "_"} - {"Any", "import_module"} == set(gl.__all__)
    for name in gl.__all__:
        if callable(value := getattr(gl, name)):
            (found,) = editor(f"gl.{name}(").get_signatures()
            assert [p.name for p in found.params] == list(inspect.signature(value).parameters)


def test_plotting_leaves_the_users_style_alone():
    matplotlib.use("agg")
    before = dict(matplotlib.rcParams)
    assert gl.plots.figure().figure.dpi == 130
    figures.cases(gl.datasets.load("mastitis")["cases"])
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize("name", gl.__all__)
def test_every_public_name_is_documented(name):
    assert getattr(gl, name).__doc__
    assert f"gibbslab.{name}\n" in text_of("api")


def test_the_wheel_builds_the_book_outside_the_checkout(tmp_path):
    options = ["--wheel", "--no-isolation", "--outdir", str(tmp_path), str(ROOT)]
    subprocess.run([sys.executable, "-m", "build", *options], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {f"gibbsbook/_book/book/{name}.md" for name in PAGES} <= set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    cache_in(tmp_path / "cache")
    own = {"PYTHONPATH": "site", "GIBBSLAB_CACHE": "cache", "GIBBSLAB_RUNTIME_FROM": "nowhere"}
    env = os.environ | {name: str(tmp_path / value) for name, value in own.items()} | {"GIBBSLAB_STRICT": ""}
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # the wheel's code is compiled once
    program = """
from gibbsbook.cli import main
from gibbsbook.site import paths
assert not paths.in_checkout()
assert main(["build", "out", "--only", "two-stage-gibbs"]) == main(["lab", "mine", "--copy-only"]) == 0
"""
    python(program, cwd=tmp_path, env=env)
    assert 'class="gibbs-demo"' in (tmp_path / "out" / "book" / "two-stage-gibbs.html").read_text(
        encoding="utf-8"
    )
    copy = (tmp_path / "mine" / "mastitis.md").read_text(encoding="utf-8")
    assert re.sub(r"\n\nPrevious: .*", "", copy) == text_of("mastitis")
