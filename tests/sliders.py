"""Moves a demo's controls in a browser, and holds its numbers against CPython's."""

import json

import numpy as np

from gibbsbook.chapters import demos
from gibbsbook.kit import Choice, Toggle
from gibbsbook.live.session import plain_frame


def assert_same_tables(found, expected):
    assert found.keys() == expected.keys()
    for name, table in expected.items():
        for column, values in table.items():
            if any(isinstance(value, float) for value in values):
                values = np.array(values, dtype=float)
                # The two builds of NumPy may round differently in the last digits.
                slack = 1e-6 * np.nanmax(np.abs(values))
                got = np.array(found[name][column], dtype=float)
                np.testing.assert_allclose(got, values, rtol=1e-6, atol=slack, err_msg=f"{name}.{column}")
            else:
                assert found[name][column] == values, f"{name}.{column}"


def move_every_slider(demo, name):
    settings = {}
    choices = [control.name for control in demos.load(name).controls if isinstance(control, Choice)]
    opening = json.loads(demo.root.locator("script[type='application/json']").text_content())["settings"]
    for slider in demo.root.locator("input[type=range]:visible").all():
        control = slider.get_attribute("name")
        before = demo.value(control)
        key = "ArrowLeft" if slider.evaluate("e => e.valueAsNumber >= +e.max") else "ArrowRight"
        for _ in range(5):  # several notches of a log slider may round to one whole number
            demo.after(lambda slider=slider, key=key: slider.press(key))
            if demo.value(control) != before:
                break
        assert demo.state == "ready", demo.readout
        assert demo.value(control) != before
        settings[control] = demo.value(control)
    assert settings
    assert_same_tables(
        demo.tables,
        plain_frame(demos.load(name).frame(**{key: opening[key] for key in choices} | settings))["tables"],
    )
    assert demo.root.locator("canvas").count() == demo.root.locator(".gibbs-panel").count()


def try_every_option(demo, name):
    """Each option runs other code, and the browser's NumPy is not CPython's: its indices have 32 bits."""
    for control in demos.load(name).controls:
        if isinstance(control, Choice | Toggle) and demo.control(control.name).is_visible():
            for option in control.options if isinstance(control, Choice) else [None]:
                if option == demo.control(control.name).input_value():
                    continue  # it has just run
                if option:
                    demo.choose(control.name, option)
                else:
                    demo.after(demo.control(control.name).click)
                assert demo.state == "ready", f"{control.name} = {option}: {demo.readout}"
