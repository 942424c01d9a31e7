"""The check that every other browser test relies on can fail."""

from tests.browser.axe import findings

FAULTY = """<!doctype html><html lang="en" data-theme="light"><title>Faulty</title>
<style>[data-theme=dark] p { color: #444; background: #333 }</style>
<main><h1>Faulty</h1><p>Hard to read in the dark</p><input></main>"""


def test_axe_finds_a_field_without_a_name_and_text_that_is_faint_only_in_the_dark(browser):
    page = browser.new_page()
    page.set_content(FAULTY)
    found = [finding.partition(", at")[0] for finding in findings(page)]
    assert found == ["label, in light", "color-contrast, in dark"]
    assert page.evaluate("document.documentElement.dataset.theme") == "light"
    page.close()
