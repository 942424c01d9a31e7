"""The Report form as a browser sends it."""

from collections import defaultdict
from html.parser import HTMLParser


def part(key, fields, number=0):
    """The inputs of one trouble, under their names in the page."""
    return {f"{key}-{number}-{name}": value for name, value in fields.items()}


def as_filled_in(page):
    """What the page's form sends if nothing is touched."""
    reader = _FormReader()
    reader.feed(page.text[page.text.index('<form id="report"') :].partition("</form>")[0])
    return dict(reader.sent)


class _FormReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.sent, self._select, self._in_template = defaultdict(list), None, False

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self._in_template |= tag == "template"
        if self._in_template:
            return
        if tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            self.sent[given["name"]].append(given["value"])
        elif tag == "select":
            self._select = given["name"]
        elif (
            tag == "option"
            and self._select
            and ("selected" in given or not self.sent[self._select])
        ):
            self.sent[self._select] = [given["value"]]

    def handle_endtag(self, tag):
        self._in_template &= tag != "template"
        if tag == "select":
            self._select = None
