"""axe-core's verdict on a page."""

from axe_playwright_python.sync_playwright import Axe

GRAVE = ("serious", "critical")
# A figure is one labelled image to a screen reader, and its thousands of marks are slow to walk.
CONTEXT = {"exclude": [".plot-container"]}
RUN = "async ([context, options]) => (await axe.run(context, options)).violations"
SWITCH_THEME = """() => {
    const { dataset } = document.documentElement;
    dataset.theme = dataset.theme === "dark" ? "light" : "dark";
}"""

# A plan's orders are dimmed for as long as a slow request is out, which any run could meet.
NEVER_DIMMED = """() => {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(".plan-orders { opacity: 1 !important; }");
  document.adoptedStyleSheets.push(sheet);
}"""


def findings(page):
    """The serious and critical ones, in light and in dark. The page is left as it was."""
    found = _run(page, {})
    page.evaluate(SWITCH_THEME)
    found += _run(page, {"runOnly": ["color-contrast", "link-in-text-block"]})
    page.evaluate(SWITCH_THEME)
    return found


def assert_accessible(page):
    found = findings(page)
    assert not found, "\n".join([f"On {page.url}:", *found])


def _run(page, options):
    theme = page.evaluate("document.documentElement.dataset.theme")
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate(Axe().axe_script)
        page.evaluate(NEVER_DIMMED)
    violations = page.evaluate(RUN, [CONTEXT, {"resultTypes": ["violations"], **options}])
    return [
        f"{rule['id']}, in {theme}, at {node['target'][0]}: {node['failureSummary']}"
        for rule in violations
        for node in rule["nodes"]
        if node["impact"] in GRAVE
    ]
