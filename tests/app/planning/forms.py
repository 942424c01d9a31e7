"""A page's forms, as a browser would send them."""

from html.parser import HTMLParser


class Forms(HTMLParser):
    """What a browser would send for each form of a page, untouched."""

    def __init__(self, page):
        super().__init__()
        self.sent = []
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.sent.append({})
        elif tag == "input" and "name" in given:
            is_sent = given.get("type") not in ("checkbox", "file") or "checked" in given
            self.sent[-1] |= {given["name"]: given.get("value", "on")} if is_sent else {}
        elif tag == "select":
            self._select = given.get("name")
        elif tag == "option" and "selected" in given:
            self.sent[-1][self._select] = given["value"]
