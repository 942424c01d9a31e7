"""The manual agrees with the code, and its links lead somewhere."""

import json
import re
from importlib import import_module
from pathlib import Path

import pytest

from app.shared.limits import Limits
from app.shared.settings import Settings
from docs import reference
from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.formats.plans import read_plan

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "examples/README.md"]


def text_of(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def links(page):
    return re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page))


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_library_example_runs(monkeypatch, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", text_of("library"), re.S)
    monkeypatch.chdir(ROOT)
    exec(example, {})
    assert "at Renens VD, turn every" in capsys.readouterr().out


def test_the_stable_names_exist():
    rows = re.findall(r"^\| `(turnout[\w.]+)` \| (.+)", text_of("library"), re.M)
    assert rows
    for module, names in rows:
        for name in re.findall(r"`(\w+)", names.partition("whose")[0]):
            assert hasattr(import_module(module), name), f"{module}.{name}"


def test_the_examples_of_the_formats_can_be_read(tmp_path):
    case, file = read_case(ROOT / "examples/vaud"), tmp_path / "example.json"
    examples = re.findall(r"```json\n(.*?)```", text_of("formats"), re.S)
    for read, example in zip((read_disruption, read_plan), examples, strict=True):
        file.write_text(example)
        read(file, case)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_anchors_lead_somewhere(page):
    for file, anchor in links(page):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_index_lists_every_page():
    listed = {file for file, _ in links(ROOT / "docs/README.md")}
    assert {page.name for page in ROOT.glob("docs/*.md")} - listed == {"README.md"}


def test_the_reference_is_up_to_date():
    assert reference.PAGE.read_text() == reference.page(), "Run: python -m docs.reference"


def test_every_variable_is_listed_with_its_default():
    defaults = {"TURNOUT_LOG_FORMAT": "", "TURNOUT_LOG_LEVEL": ""}
    for model in Settings, Limits:
        for name, field in model.model_fields.items():
            is_unset = field.default_factory or field.default is None
            variable = model.model_config["env_prefix"] + name.upper()
            defaults[variable] = "" if is_unset else json.dumps(field.default)
    assert dict(re.findall(r"^\| `(TURNOUT_\w+)` \| (\w*)", text_of("running"), re.M)) == defaults
