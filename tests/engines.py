"""Starts WebKit or Firefox. Playwright drives only its own builds of these, which no package supplies.

Each yields a function of a WebDriver command, "url" or "script", and its parameters.
"""

import json
import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager, suppress

import psutil
from browsing import PATIENCE
from hosting import free_port, wait_for_port

PROGRAMS = {"webkit": "WebKitWebDriver and xvfb-run", "firefox": "firefox-esr or firefox"}
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
INSTALLED = {"webkit": shutil.which("WebKitWebDriver") and shutil.which("xvfb-run"), "firefox": FIREFOX}
FIREFOX_PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0}  # it may not call home
# The test ends before optimised WebAssembly pays, and WebKit would emulate a graphics card.
FIREFOX_PREFERENCES["javascript.options.wasm_optimizingjit"] = False
WEBKIT_SETTINGS = {"JSC_useOMGJIT": "0", "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}


@contextmanager
def _running(command, port, folder):
    """Run a program with its home in `folder`, and afterwards end it and all that it started."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    env |= WEBKIT_SETTINGS | {"HOME": str(folder)}
    with open(folder / "log", "wb") as log:
        process = psutil.Popen(command, env=env, stdout=log, stderr=subprocess.STDOUT)
    try:
        wait_for_port(port, process, folder / "log")
        yield
    finally:
        for each in [*process.children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                each.terminate()
        process.wait()


@contextmanager
def webkit(folder):
    port = free_port()

    def post(path, body):
        request = urllib.request.Request(f"http://127.0.0.1:{port}/session{path}", json.dumps(body).encode())
        with urllib.request.urlopen(request, timeout=PATIENCE / 1000) as reply:
            return json.load(reply)["value"]

    with _running(["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"], port, folder):
        session = post("", {"capabilities": {}})["sessionId"]
        paths = {"url": "url", "script": "execute/sync"}
        yield lambda command, body: post(f"/{session}/{paths[command]}", body)


@contextmanager
def firefox(folder):
    port = free_port()
    preferences = (FIREFOX_PREFERENCES | {"marionette.port": port}).items()
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences)
    (folder / "user.js").write_text("".join(lines), encoding="utf-8")
    with (
        _running([FIREFOX, "--headless", "--marionette", "--profile", str(folder)], port, folder),
        socket.create_connection(("127.0.0.1", port), PATIENCE / 1000) as connection,
        connection.makefile("rb") as replies,
    ):

        def receive():  # a message of Marionette is its length, a colon and JSON
            return json.loads(replies.read(int(b"".join(iter(lambda: replies.read(1) or b":", b":")))))

        def send(command, body):
            message = json.dumps([0, 1, f"WebDriver:{command}", body]).encode()
            connection.sendall(b"%d:%s" % (len(message), message))
            *_, error, result = receive()
            assert error is None, error
            return result.get("value")

        receive()  # its greeting
        send("NewSession", {})
        names = {"url": "Navigate", "script": "ExecuteScript"}
        yield lambda command, body: send(names[command], body)


class Page:
    """A page open in one of these engines."""

    def __init__(self, send, address):
        self.send = send
        send("url", {"url": address})

    def run(self, selector, script, *values):
        """Run a script in which `e` is the element and `arguments` are the values."""
        script = f"const e = document.querySelector({json.dumps(selector)}); {script}"
        return self.send("script", {"script": script, "args": values})

    def wait(self, selector, condition):
        deadline = time.monotonic() + PATIENCE / 1000
        while not self.run(selector, f"return Boolean({condition})"):
            assert time.monotonic() < deadline, self.run(selector, "return e.innerText")
            time.sleep(0.25)

    def enter(self, selector, value):
        self.run(
            selector, "e.value = arguments[0]; e.dispatchEvent(new Event('input', {bubbles: true}))", value
        )

    def text(self, selector):
        return self.run(selector, "return e.textContent")
