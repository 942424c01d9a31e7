"""What a page says, read from its HTML."""

import html
import re


def words(response):
    """A page as it reads."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def values(response, name):
    """What the inputs of this name hold."""
    found = re.findall(rf'<input name="{name}" value="([^"]*)"', response.text)
    return [html.unescape(value) for value in found]


def marked(response):
    """The names of the inputs that are marked as wrong."""
    return re.findall(r'name="([\w-]+)"[^>]* aria-invalid="true"', response.text)
