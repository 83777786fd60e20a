"""Every demo, without a browser."""

import dataclasses
import json
import re
import subprocess
import sys

import pytest
from back_row import drifting_axes

import gibbslab as gl
from gibbsbook.chapters import demos
from gibbsbook.kit import Choice, Frame, Slider, Toggle
from gibbsbook.live import figures
from gibbsbook.live.session import Session, plain_frame

each_demo = pytest.mark.parametrize("name", demos.names())


def first_frame(name, settings):
    return json.loads(Session(name).answer(json.dumps({"action": "draw", "settings": settings})))


def extremes(control):
    if isinstance(control, Slider):
        return [control.low, control.high]
    return (
        list(control.options) if isinstance(control, Choice) else [False, True] * isinstance(control, Toggle)
    )


@each_demo
def test_every_control_works_at_its_extremes_and_no_slider_moves_an_axis(name):
    for control in demos.load(name).controls:
        shown = {other: values[0] for other, values in control.when.items()}
        replies = [first_frame(name, shown | {control.name: value}) for value in extremes(control)]
        for reply in replies:
            assert "error" not in reply, f"{control.name}: {reply['error']}"
            assert 0 < len(reply["headline"]) <= 60
            assert not re.search(r"\b(nan|inf)\b", f"{reply['headline']} {reply['readout']}")
        if isinstance(control, Slider):
            assert replies[0]["axes"] == replies[1]["axes"], control.name


@each_demo
def test_the_seed_decides_the_frame(name):
    first = first_frame(name, {"seed": 5})
    assert first_frame(name, {"seed": 5}) == first
    other = first_frame(name, {"seed": 6})
    assert other != first
    assert other["axes"] == first["axes"]


@each_demo
def test_step_makes_one_update_or_its_button_says_what_it_moves(name):
    demo = demos.load(name)
    assert (demo.advance == "Step") == (demo.play == "step")
    if demo.play == "step":
        shown = {
            other: values[0] for c in demo.controls if c.name == "step" for other, values in c.when.items()
        }
        first, second = (first_frame(name, shown | {"step": step}) for step in (1, 2))
        assert first["readout"].startswith("Step 1") and second["readout"].startswith("Step 2")
        assert first["tables"] != second["tables"]


@each_demo
def test_the_widget_of_a_notebook_answers(name):
    widget, sent = gl.demo(name, seed=5), []
    widget.send = sent.append
    request = json.dumps({"action": "draw", "settings": widget.settings})
    widget._handle_custom_msg({"id": 1, "text": request}, [])
    assert f'id="demo-{name}"' in widget.html
    assert json.loads(sent[0]["text"])["readout"]
    widget.close()


@each_demo
def test_definition_is_whole(name):
    demo = demos.load(name)
    assert isinstance({control.name: control for control in demo.controls}[demo.play], Slider)
    assert set(demo.lesson.hidden) <= set(demo.frame(**demo.lesson.settings).tables)
    tables = plain_frame(demo.frame())["tables"]
    for panel in demo.panels():
        panel.chart.to_dict()  # against Vega-Lite's schema
        spec = figures.specification(panel)
        assert figures.table_names(spec) & set(tables), f"{panel.title} opens empty"
        assert drifting_axes(spec) == set(), panel.title


@pytest.mark.parametrize("packages", sorted({tuple(demos.load(name).packages) for name in demos.names()}))
def test_demos_import_only_what_their_pages_have(packages):
    names = [name for name in demos.names() if tuple(demos.load(name).packages) == packages]
    heavy = {"scipy", "openpyxl", "pandas", "matplotlib", "arviz", "altair", "xarray", "tqdm", "IPython"}
    program = f"""
import sys
from gibbsbook.live.session import Session
for name in {names}:
    Session(name).demo.frame()
    assert not (found := sys.modules.keys() & {heavy - set(packages) | {"scipy.stats"}}), (name, found)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rho": 2}, "rho must lie between"),
        ({"rho": "x"}, "finite number"),
        ({"sigma": 1}, "unknown setting"),
    ],
)
def test_a_bad_setting_is_answered_in_words(settings, words):
    assert words in first_frame("bivariate-normal", settings)["error"]


def test_stepping_follows_the_whole_run_one_coordinate_at_a_time():
    demo = demos.load("bivariate-normal")
    whole, three = demo.frame().tables["path"], demo.frame(step=3).tables
    assert three["path"]["x"].tolist() == whole["x"][:4].tolist()
    assert whole["x"][0] == whole["x"][1] and whole["y"][1] == whole["y"][2]
    assert three["conditional"]["y"].mean() == pytest.approx(0.9 * whole["x"][3])


def test_a_run_made_ahead_is_used_once_and_disturbs_no_other():
    session, runs = Session("bivariate-normal"), []

    def compute(rho, **_):
        runs.append(rho)
        yield from (Frame({}, f"{rho} {stage}") for stage in ("rough", "fine"))

    def ask(action, **settings):
        return json.loads(session.answer(json.dumps({"action": action, "settings": settings}))).get("readout")

    session.demo = dataclasses.replace(session.demo, compute=compute)
    assert ask("draw", rho=0.1) == "0.1 rough"
    ask("foresee", rho=0.2)
    assert [ask("refine"), ask("draw", rho=0.2), ask("refine")] == ["0.1 fine", "0.2 rough", "0.2 fine"]
    assert runs == [0.1, 0.2]
    ask("foresee", rho=0.3)
    assert [ask("draw", rho=0.3, seed=2), ask("draw", rho=0.3)] == ["0.3 rough"] * 2
    assert runs == [0.1, 0.2, 0.3, 0.3, 0.3]
