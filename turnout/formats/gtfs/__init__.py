"""Makes a case from a GTFS feed, guessing what GTFS does not say and marking every guess."""

from turnout.formats.gtfs.importer import Imported, import_gtfs

__all__ = ["Imported", "import_gtfs"]
