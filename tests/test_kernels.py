"""A kernel that is a copy of a warm process behaves as one of its own would."""

import sys

import nbformat
import pytest

from gibbsbook.settings import BuildError
from gibbsbook.site import execution, kernels

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are copied only on Linux")


@pytest.fixture
def run(tmp_path):
    def go(*cells, timeout=120):
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        manager = kernels.manager(kernels.WORTHWHILE)
        assert manager is kernels.CopyingManager
        _, imported = execution._execute(
            notebook, tmp_path, {"timeout": timeout, "kernel_manager_class": manager}
        )
        return [cell.outputs for cell in notebook.cells], imported

    return go


def test_a_chapter_inherits_nothing_from_the_one_before(run, tmp_path):
    first = "import numpy as np, gibbsbook.kit\nmine = np.mine = 1\nopen('here', 'w').close()"
    assert "gibbsbook.kit" in run(first)[1]
    [(said,)], imported = run("import numpy as np\nprint('mine' in dir(), hasattr(np, 'mine'))")
    assert said.text == "False False\n" and "gibbsbook.kit" not in imported
    assert (tmp_path / "here").exists()


def test_a_figure_shows_once_and_a_line_sent_in_two_pieces_stays_whole(run):
    plot = "import matplotlib.pyplot as plt\nplt.plot([1, 2]);"
    [(figure,), (said,)], _ = run(plot, "print('one', end=' ', flush=True)\nprint('line')")
    assert "image/png" in figure.data and said.text == "one line\n"


@pytest.mark.parametrize(
    ("cell", "timeout", "words"),
    [
        ("import warnings; warnings.warn('loud'.upper())", 120, "LOUD"),
        ("import os; os._exit(1)", 120, "lost its kernel"),
        pytest.param("import time; time.sleep(600)", 1, "timed out", marks=pytest.mark.slow),
    ],
)
def test_a_fault_is_reported(run, cell, timeout, words):
    with pytest.raises(BuildError, match=words):
        run(cell, timeout=timeout)
