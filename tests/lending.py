"""Opens built pages beside one that stays open, since a new process and a new Python take seconds.

They share its process, and so its compiled code. A page may also borrow a running Python from it,
through a message port. A Python is lent again only to a demo that lists the same packages, and only if
it has loaded no others. So a page meets the packs that it would in a Python of its own.
"""

LENDER = """<!doctype html><title>Lender</title><script>
const FORGET = {
  module: "builtins", name: "exec",
  values: ["from gibbsbook.live import session; session._sessions.clear()"],
};
const idle = new Map();
let lent = [];

onmessage = ({ data: { url, kind }, ports: [port] }) => {
  const python = idle.get(kind) ?? { worker: new Worker(url, { type: "module" }), kind, count: 0 };
  const { worker, count: used } = python, asked = new Map();
  idle.delete(kind);
  lent.push(python);
  port.onmessage = ({ data: { id, action, payload } }) => {
    if (used && action === "boot") [action, payload] = ["call", FORGET];
    if (used && action === "install" && !python.changed) return port.postMessage({ id });
    asked.set(++python.count, id);
    worker.postMessage({ id: python.count, action, payload });
  };
  worker.onmessage = ({ data }) => {
    if (data.error || data.wanted?.length) python.changed = true;
    if (asked.has(data.id)) port.postMessage({ ...data, id: asked.get(data.id) });
  };
};

function takeBack(sound) {
  for (const python of lent.splice(0)) {
    if (sound && !python.changed && !idle.has(python.kind)) idle.set(python.kind, python);
    else python.worker.terminate();
  }
  localStorage.clear();
}
</script>"""

BORROWER = """if (name.startsWith("borrower")) {
  window.Worker = function (url) {
    const { port1, port2 } = new MessageChannel();
    const forDemo = !document.activeElement?.closest(".gibbs-exercise");
    const kind = forDemo ? document.querySelector("script[data-packs]").dataset.packs : "answers";
    opener.postMessage({ url, kind }, "*", [port2]);
    return port1;
  };
}"""


class Lender:
    """The page that stays open, and keeps the workers."""

    def __init__(self, page, folder):
        (file := folder / "lender.html").write_text(LENDER, encoding="utf-8")
        page.context.add_init_script(BORROWER)
        page.goto(file.as_uri())
        self.page = page

    def open(self, borrow):
        """A blank page. One that borrows cannot press Stop."""
        with self.page.expect_popup() as opened:
            self.page.evaluate("borrow => void open('', borrow ? `borrower ${Date.now()}` : '')", borrow)
        return opened.value

    def take_back(self, sound):
        """After a failure a Python may still be busy, so it is lent again only if all was `sound`."""
        self.page.evaluate("takeBack", sound)
