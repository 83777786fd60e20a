"""Drives Chromium as a reader would."""

import json

from playwright.sync_api import expect

from gibbsbook.settings import BuildError
from gibbsbook.site.exports import QUIET, find_browser

PATIENCE = 120_000  # milliseconds; a limit on hanging, not a test of speed


def find_chromium():
    try:
        return find_browser()
    except BuildError:
        return None


def launch(playwright, *flags, program=None):
    return playwright.chromium.launch(executable_path=program or find_chromium(), args=[*QUIET, *flags])


class Demo:
    """A demo on the screen, in a built page or in JupyterLab."""

    def __init__(self, page, index=0):
        self.page = page
        self.root = page.locator(".gibbs-demo").nth(index)

    def ready(self):
        self.root.scroll_into_view_if_needed(timeout=PATIENCE)
        self.settle(0)
        assert self.state != "error", self.readout
        expect(self.root).to_have_attribute("data-state", "ready")
        return self

    def settle(self, frame):
        """Wait for an error, or for a finished picture later than `frame`."""
        self.page.wait_for_function(
            "([{dataset: d}, n]) => d.state === 'error' || (d.state === 'ready' && +d.frame > n)",
            arg=[self.root.element_handle(), frame],
            timeout=PATIENCE,
        )

    def after(self, action):
        before = self.frames
        action()
        self.settle(before)

    def control(self, name):
        return self.root.locator(f"[name={name}]")

    def slide(self, name, position):
        """Move a slider to "min", "max" or a position, which on a log slider is a power of ten."""
        move = "(e, p) => { e.value = e[p] ?? p; e.dispatchEvent(new Event('input', {bubbles: true})); }"
        self.after(lambda: self.control(name).evaluate(move, position))

    def choose(self, name, value):
        self.after(lambda: self.control(name).select_option(value))

    def button(self, label):
        return self.root.get_by_role("button", name=label, exact=True)

    def press(self, label):
        self.after(self.button(label).click)

    def value(self, name):
        return float(self.control(name).get_attribute("aria-valuetext"))

    @property
    def state(self):
        return self.root.get_attribute("data-state")

    @property
    def frames(self):
        return int(self.root.get_attribute("data-frame"))

    @property
    def readout(self):
        return self.root.locator(".gibbs-readout").text_content()

    @property
    def tables(self):
        return json.loads(self.root.evaluate("e => JSON.stringify(e.gibbsFrame.tables)"))


class Editable:
    """A cell or an answer box."""

    def press(self, label):
        self.root.get_by_role("button", name=label, exact=True).click()

    @property
    def text(self):
        editor = self.root.locator(".CodeMirror, textarea").first
        return editor.evaluate("e => e.CodeMirror?.getValue() ?? e.value")

    def write(self, text):
        """Replace the text, as by pasting."""
        self.root.locator(".CodeMirror, textarea, .highlight pre").first.click()
        paste = "(e, text) => { e.CodeMirror.execCommand('selectAll'); e.CodeMirror.replaceSelection(text); }"
        self.root.locator(".CodeMirror").evaluate(paste, text)

    def settle(self):
        expect(self.root).not_to_have_attribute("data-state", "busy", timeout=5 * PATIENCE)
        return self.root.get_attribute("data-state")


class Box(Editable):
    """An answer box of a built page."""

    def __init__(self, page, name):
        self.root = page.locator(f".gibbs-exercise[data-exercise={name}]")
        self.verdict = self.root.locator(".gibbs-verdict")

    def check(self, text):
        self.write(text)
        self.press("Check")
        self.settle()
        return self.verdict.inner_text()


class Cell(Editable):
    """A code cell of a built page."""

    def __init__(self, page, index):
        self.root = page.locator(".gibbs-cell").nth(index)
        self.output = self.root.locator(".cell_output")
        self.status = self.root.locator(".gibbs-said")

    def run(self, text=None):
        """Its state after a run, of this text if that is given."""
        if text is not None:
            self.write(text)
        self.press("Run")
        return self.settle()
