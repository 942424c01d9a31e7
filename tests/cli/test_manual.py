import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_library_example_runs(monkeypatch, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)
    monkeypatch.chdir(ROOT)
    exec(example, {})
    assert "at Renens VD, turn every" in capsys.readouterr().out


def test_links_between_pages_lead_somewhere():
    for page in ROOT / "README.md", *ROOT.glob("docs/*.md"):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
