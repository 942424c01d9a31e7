"""What a planner knows and a feed does not say, kept apart so that it outlasts the feed."""

from turnout.formats.edits.document import Edits
from turnout.formats.edits.files import read_edits, read_names

__all__ = ["Edits", "read_edits", "read_names"]
