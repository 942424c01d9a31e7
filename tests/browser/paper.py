"""A page as it comes out of the printer."""

import io
import re
import unicodedata
from collections import Counter

from pypdf import PdfReader

_FOOT = re.compile(r"Page \d+ of \d+|Solve \d+, plan \w+(: NOT THE WORKING PLAN)?")
_SHOWN = """(main) => {
  const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) {
    const { parentElement: parent, data } = walker.currentNode;
    const isSeen = parent.checkVisibility({ visibilityProperty: true });
    if (isSeen && parent.getBoundingClientRect().width > 1 && !parent.closest("svg")) {
      texts.push(data);
    }
  }
  return texts;
}"""


def squeezed(text):
    """Without what lines and ligatures change."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def read_back(page):
    """The text of each sheet of its PDF. All that the page means to print must be there."""
    page.emulate_media(media="print")
    meant = Counter(map(squeezed, page.locator("main").evaluate(_SHOWN)))
    pdf = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    page.emulate_media(media="screen")
    sheets = [_FOOT.sub("", each.extract_text()) for each in pdf.pages]
    printed = squeezed("".join(sheets))
    assert len(meant) > 5
    assert [text for text, times in meant.items() if printed.count(text) < times] == []
    return sheets
