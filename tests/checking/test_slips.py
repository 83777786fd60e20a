"""Every slip is caught and named, and stays out of the library."""

import inspect
import subprocess
import sys

import numpy as np
import pytest
from montecarlo import assert_mean
from pages import slow_except, text_of

import gibbslab as gl
from gibbsbook import chapters
from gibbsbook.chapters.disease_mapping import slips as bym
from gibbsbook.chapters.slips import SLIPS
from gibbsbook.kit import trials
from gibbsbook.site import exports

SUBTLE = {"no-normalisers": 3}  # the effort at which all four of its updates are named


def test_the_gallery_fails_every_slip_and_names_the_wrong_updates_and_no_others(book):
    """The build has run the checker on each, at the least effort."""
    rows = exports.read_page(book / "book" / "slip-gallery.html").select(".dataframe tbody tr")
    found = {row.th.get_text(): [cell.get_text() for cell in row.select("td")] for row in rows}
    assert {name: (cells[2], set(cells[3].split(", "))) for name, cells in found.items()} == {
        name: ("fails", set(slip.updates or "–")) for name, slip in SLIPS.items()
    }
    passing = sum(cells[1] == "passes" for cells in found.values())
    assert f"passes {passing} of them" in text_of("slip-gallery")


@pytest.mark.parametrize(
    "name",
    slow_except({"rate-as-scale", "both-at-once"}, [name for name, slip in SLIPS.items() if slip.updates]),
)
def test_at_the_default_effort_the_verdict_names_them_too(name):
    report = SLIPS[name].check(checks="updates", effort=SUBTLE.get(name, 1), level=1e-4, seed=1)
    assert report.wrong_updates == list(SLIPS[name].updates), str(report)
    assert all(update in report.verdict for update in report.wrong_updates)


@pytest.mark.parametrize("name", [name for name, slip in SLIPS.items() if slip.trial(slip.wrong).prior])
def test_geweke_catches_it_without_the_log_density(name):
    assert not SLIPS[name].check(checks="geweke", effort=SUBTLE.get(name, 1), seed=1).passed


@pytest.mark.parametrize(
    "name", ["rate-as-scale", "exposures-off-by-one", "second-exposure", "exponentiate-first"]
)
def test_calibration_catches_it(name):
    assert not SLIPS[name].check(checks="calibration", seed=1).passed


def test_the_catalogue_lists_every_wrong_sampler():
    modules = chapters.parts("slips").values()
    written = {
        cls
        for m in modules
        for _, cls in inspect.getmembers(m, inspect.isclass)
        if cls.__module__ == m.__name__
    }
    bases = {bym.TextbookBYM, bym.MisdrawnProposal}
    assert written - bases == {slip.wrong for slip in SLIPS.values()}
    assert all(
        slip.wrong.__module__ == chapters.part(slip.chapter, "slips").__name__ for slip in SLIPS.values()
    )


@pytest.mark.parametrize("slip", [bym.NoExponential, bym.WrongKappa, bym.NoCurvature])
def test_a_slipped_proposal_that_the_ratio_knows_of_is_only_slow(slip):
    class Consistent(bym.TextbookBYM):
        def taylor(self, z, state):
            return slip.slipped(right, z, state)

    right, slow = trials.bym(bym.TextbookBYM).model, trials.bym(Consistent).model
    slow.start = right.start
    assert gl.check_sampler(slow, method="sitewise", level=1e-5, seed=1).passed
    rates = [gl.run(m, 100, 50, 20, seed=1, method="sitewise").acceptance["eta"] for m in (right, slow)]
    assert rates[1] < 0.75 * rates[0]


def test_the_slips_give_the_figures_that_the_chapters_quote():
    option = SLIPS["proposal-as-prior"].wrong(55, 45, 2.2, -2.7)
    assert_mean(gl.run(option, 400, 100, 40, seed=1, method="metropolis")["lam_up"], 0.0404, 5e-5)
    pigment = gl.datasets.load("pigment")
    nested = SLIPS["misplaced-root"].wrong(pigment["moisture"], pigment["batch"], 86, 58, 1)
    assert np.std(gl.run(nested, 500, 50, 40, seed=1, method="centred")["mu"]) == pytest.approx(
        1.41, abs=0.04
    )


def test_dropping_the_completed_square_moves_one_district():
    class OneDistrict(bym.NoCompletedSquare):
        def start(self, rng, chains):
            ones = np.ones((chains, 1))
            return {"kappa_u": ones[:, 0], "kappa_v": 10 * ones[:, 0], "u": 0 * ones, "eta": 0.5 * ones}

        def sweep(self, method):
            return super().sweep(method)[:1]

    eta = gl.run(OneDistrict([40], [20], []), 300, 100, 40, seed=1, method="sitewise")["eta"]
    assert_mean(eta[..., 0], 0.788, 5e-4)


@pytest.mark.parametrize("method", gl.Tobit.methods)
def test_a_right_draw_of_the_latent_values_is_judged_exactly(method):
    report = gl.check_sampler(*trials.tobit(gl.Tobit), method=method, checks="updates", level=1e-5, seed=1)
    assert report.passed and not report.cautions, str(report)
    assert [test for name, test in report.judged_by.items() if name.endswith("latent")] == ["exact"]


def test_clipping_is_named_and_the_next_update_is_excused():
    report = SLIPS["clipped"].check(checks="updates", seed=1)
    assert "clipping" in report.findings["latent"].slip
    assert report.unjudged == ["beta_sigma"]


@pytest.mark.filterwarnings("ignore:Method .gibbs. bypasses")
def test_a_restated_model_is_not_held_to_the_old_completion():
    class Restated(gl.Tobit):
        def log_density(self, state):
            return super().log_density(state)

    report = gl.check_sampler(*trials.tobit(Restated), method="gibbs", checks="updates", effort=0.25, seed=1)
    assert report.passed and "latent" not in report.judged_by


def test_the_library_never_imports_the_slips():
    program = """
import sys, gibbslab as gl
gl.check_sampler(gl.BivariateNormal(0.5), seed=1)
light = set(sys.modules)
for name in gl.__all__:
    if name[0].isupper():
        getattr(gl, name)
assert "gibbsbook" not in sys.modules
assert not {"scipy", "matplotlib", "pandas", "arviz"} & light
"""
    subprocess.run([sys.executable, "-c", program], check=True)
