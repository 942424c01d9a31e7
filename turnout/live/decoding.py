"""From bytes to a GTFS-Realtime feed."""

from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedHeader, FeedMessage

from turnout.errors import InputError, Problem
from turnout.live.stamps import is_in_seconds


def decode(content: bytes, file: str | None = None) -> FeedMessage:
    """Its header is sound. Some of its entities may not be."""

    def refusal(cause: str) -> InputError:
        return InputError(Problem(cause, file))

    feed = FeedMessage()
    try:
        feed.ParseFromString(content)
    except (DecodeError, UnicodeDecodeError):
        feed.Clear()
    # Empty bytes, and much that is no feed, parse without an error.
    if not feed.header.IsInitialized():
        raise refusal(f"This is not a GTFS-Realtime feed in protocol buffers.{_looks(content)}")
    if feed.header.incrementality == FeedHeader.DIFFERENTIAL:
        raise refusal("This feed gives only what has changed. Turnout needs a FULL_DATASET.")
    if not is_in_seconds(feed.header.timestamp):
        raise refusal("The feed's timestamp is not in seconds since 1970.")
    return feed


def _looks(content: bytes) -> str:
    if content.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        return " It looks compressed: unpack it first."
    if content.lstrip().startswith((b"<", b"{")):
        return " It looks like a web page or JSON."
    return " It looks like their text form." if b"gtfs_realtime_version" in content else ""
