"""What a built page owes a reader with a screen reader, a keyboard or a phone."""

from axe_playwright_python.sync_playwright import Axe

UNFOLD = """() => {
  document.querySelectorAll('.toggle-hidden').forEach(e => e.classList.remove('toggle-hidden'));
  document.querySelectorAll('details').forEach(e => e.open = true);
}"""
# The insides of formulas are most of a page's elements, and axe walks even those that it is told to
# leave out. An emptied picture keeps its size, and a formula keeps its text for any link around it.
EMPTY_FORMULAS = """() => {
  document.querySelectorAll('mjx-container > svg, #MJX-SVG-global-cache').forEach(e => e.replaceChildren());
  document.querySelectorAll('mjx-assistive-mml > math').forEach(e => e.replaceChildren(e.textContent));
}"""
# While only a demo or an answer box is under test, each frame need not lay out and paint a chapter.
HIDE_PROSE = """() => {
  const live = [...document.querySelectorAll('.gibbs-demo, .gibbs-exercise')];
  const parts = [...document.querySelectorAll('.bd-article section > *')];
  const prose = parts.filter((part) => !live.some((e) => part.contains(e)));
  const places = prose.map((part) => [part, new Text()]);
  places.forEach(([part, place]) => part.replaceWith(place));
  window.showProse = () => places.forEach(([part, place]) => place.replaceWith(part));
}"""
# Whatever reaches past the right edge without a scrolling box around it.
TOO_WIDE = """() => [...document.querySelectorAll('.bd-article *')].filter(e => {
  if (e.matches('svg *, mjx-assistive-mml *, .CodeMirror *')) return false;
  if (e.getBoundingClientRect().right <= innerWidth + 1) return false;
  for (let box = e.parentElement; !box.matches('.bd-article'); box = box.parentElement) {
    if (getComputedStyle(box).overflowX === 'auto') return false;
  }
  return true;
}).map(e => e.outerHTML.slice(0, 120))"""
# axe is slow, and a page is mostly repeats. So a piece is lifted out while it runs, if each of its
# elements has an earlier twin, in this page or one that passed: the same attributes, computed
# colours, text or none, and overflow, under the same ancestors apart from plain, transparent wrappers.
# So are the insides of the sidebars, which are not judged.
RUN_AXE = """async (passed) => {
  const seen = new Map(JSON.parse(passed)), repeats = [], INLINE = 'pre > span, p > *, dt > *';
  const number = (text) => seen.get(text) ?? seen.set(text, seen.size).size - 1;
  const FREE = /^(id|href|src|alt|title|aria-label|width|height|data-(cell|exercise|button|(.*-)?target))$/;
  const plain = (value) => value.replace(/admonition-(?!title)\\S+/, ''); // a class made from a box's title
  const demos = [...document.querySelectorAll('.gibbs-demo')]; // their scripts may be at work
  (function visit(e, above) {
    const free = (name) => FREE.test(name) || e.tagName === 'svg';
    const says = (name, value) => `${name}=${free(name) ? !!value.trim() : plain(value)}`;
    const attributes = e.getAttributeNames().map((name) => says(name, e.getAttribute(name)));
    const known = seen.size, earlier = repeats.length;
    const {color, backgroundColor, opacity, fontSize, display} = getComputedStyle(e);
    const self = `${e.tagName} ${attributes} ${[color, backgroundColor, opacity, fontSize, display]}`;
    const content = `${/\\w/.test(e.textContent)} ${e.scrollWidth > e.clientWidth}`;
    number(`${above} ${e.parentElement.tagName} > ${self}: ${content}`);
    const wrapper = e.matches('section, div, span') && attributes.every((a) => /^(class|id|data-)/.test(a));
    const clear = backgroundColor === 'rgba(0, 0, 0, 0)' && opacity === '1' && display !== 'none';
    const path = wrapper && clear ? above : number(`${above} ${self}`);
    for (let child = e.firstElementChild; child; child = child.nextElementSibling) visit(child, path);
    if (seen.size > known || !e.matches(`${INLINE}, :is(section, .admonition, dd, tbody) > *`)) return;
    if (!demos.some((demo) => demo.contains(e) || e.contains(demo))) repeats.splice(earlier, Infinity, e);
  })(document.querySelector('.bd-article'), '');
  repeats.push(...document.querySelectorAll('.bd-sidebar-primary > *, .bd-sidebar-secondary > *'));
  const places = repeats.map(e => [e, new Text(e.matches(INLINE) ? e.textContent : '')]);
  places.forEach(([e, place]) => e.replaceWith(place));
  const context = {include: ['.bd-article'], exclude: ['mjx-container > *']};
  const {violations} = await axe.run(context, {resultTypes: ['violations'], preload: false});
  places.forEach(([e, place]) => place.replaceWith(e));
  const found = violations.filter(rule => ['serious', 'critical'].includes(rule.impact)).flatMap(rule =>
    rule.nodes.slice(0, 5).map(n => `${rule.id}: ${n.html.slice(0, 150)} ${n.failureSummary.slice(0, 250)}`));
  return [found, found.length ? passed : JSON.stringify([...seen])];
}"""
# It takes a few frames for scrolling boxes to be marked.
SETTLE = "async () => { for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame); }"
PASSED = {}  # the kinds of element, for each theme


def serious_violations(page):
    if not page.evaluate("Boolean(window.axe)"):
        page.add_script_tag(content=Axe().axe_script)  # as a script it is compiled once for all pages
    look = page.evaluate("`${document.documentElement.dataset.theme} ${innerWidth}`")
    found, PASSED[look] = page.evaluate(RUN_AXE, PASSED.get(look, "[]"))
    return found


def check_formulas(page):
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.locator("[data-mjx-error]").count() == 0
    assert page.locator("mjx-container [fill=red]").count() == 0, "an undefined TeX command"


def check_in_the_light(page):
    page.evaluate(f"({EMPTY_FORMULAS})(), ({UNFOLD})(), ({SETTLE})()")
    assert not (found := serious_violations(page)), "\n".join(found)


def check_on_a_dark_phone(page):
    dark = "() => { document.documentElement.dataset.theme = 'dark'; window.showProse?.(); }"
    page.evaluate(f"addEventListener('resize', {dark}, {{once: true}})")  # so the charts redraw only once
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("document.documentElement.dataset.theme === 'dark'")
    page.evaluate(SETTLE)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate(TOO_WIDE) == []
    assert not (found := serious_violations(page)), "\n".join(found)
