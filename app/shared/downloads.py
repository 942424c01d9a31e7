"""Files to save, which the pages and the API offer alike."""

from fastapi import Response


class CsvResponse(Response):
    media_type = "text/csv"


def timetable_file(content: bytes) -> Response:
    return CsvResponse(
        content, headers={"Content-Disposition": 'attachment; filename="timetable.csv"'}
    )


class ZipResponse(Response):
    media_type = "application/zip"


def gtfs_file(content: bytes) -> Response:
    return ZipResponse(content, headers={"Content-Disposition": 'attachment; filename="gtfs.zip"'})
