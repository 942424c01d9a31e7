"""Files that come with a request."""

from fastapi import UploadFile

from turnout.formats.files import File

_LONGEST_NAME = 100


def received(upload: UploadFile, field: str) -> File:
    """Under a name that is fit to be stored and shown."""
    name = "".join(c if c.isprintable() else "_" for c in upload.filename or field)
    return File(name[-_LONGEST_NAME:], upload.file.read())


def chosen(upload: UploadFile | None, field: str) -> File | None:
    """A browser sends a field in which no file was chosen as a file without a name."""
    is_chosen = upload is not None and (upload.filename or upload.size)
    return received(upload, field) if upload and is_chosen else None
