"""Where live data comes from: an address, a file or a rehearsal."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from app.accounts.guards import Admin, Dispatcher
from app.live import feeds, rehearsals
from app.live.pages.context import TheRailway
from app.live.pages.now import attempt
from app.shared.pages.context import Text
from app.shared.pages.inputs import typed_time
from app.shared.uploads import received

router = APIRouter()


@router.post("/networks/{network_id}/live/source")
def set_source(
    request: Request,
    caller: Admin,
    now: TheRailway,
    url: Text = "",
    key_header: Text = "",
    key: Text = "",
    trip_id_affix: Text = "",
    every_seconds: Annotated[int, Form()] = 30,
    is_public: Annotated[bool, Form()] = False,
) -> Response:
    def act() -> None:
        feeds.set_source(
            now.store,
            now.network_id,
            caller.name,
            url=url,
            key_header=key_header,
            key=key,
            every_seconds=every_seconds,
            is_public=is_public,
            trip_id_affix=trip_id_affix,
        )

    typed = {"url": url, "key_header": key_header, "every_seconds": every_seconds}
    typed |= {"is_public": is_public, "trip_id_affix": trip_id_affix}
    return attempt(request, now, "source", typed, act, on="live")


@router.post("/networks/{network_id}/live/file")
def upload(request: Request, caller: Dispatcher, now: TheRailway, feed: UploadFile) -> Response:
    file = received(feed, "feed")

    def act() -> None:
        feeds.send(now.store, now.network_id, file.content, caller.name, file.name)

    return attempt(request, now, "file", {}, act, on="live")


@router.post("/networks/{network_id}/live/forget")
def forget(request: Request, caller: Dispatcher, now: TheRailway) -> Response:
    def act() -> None:
        feeds.forget(now.store, now.network_id, caller.name)

    return attempt(request, now, "file", {}, act, on="live")


@router.post("/networks/{network_id}/rehearsal")
def start_rehearsal(
    request: Request, caller: Dispatcher, now: TheRailway, time: Text = ""
) -> Response:
    def act() -> str:
        copy_id = rehearsals.start(now.store, now.network_id, caller.name, typed_time(time), 0)
        return f"/networks/{copy_id}"

    return attempt(request, now, "start", {"time": time}, act, on="live")


@router.post("/networks/{network_id}/rehearsal/clock")
def set_clock(
    request: Request,
    caller: Dispatcher,
    now: TheRailway,
    time: Text = "",
    speed: Annotated[float | None, Form()] = None,
) -> Response:
    def act() -> None:
        rehearsals.steer(now, caller.name, time=typed_time(time), speed=speed)

    return attempt(request, now, "clock", {"time": time}, act)


@router.post("/networks/{network_id}/rehearsal/delays")
def make_late(
    request: Request, caller: Dispatcher, now: TheRailway, train: Text = "", minutes: Text = ""
) -> Response:
    def act() -> None:
        rehearsals.make_late(now, caller.name, train, minutes)

    return attempt(request, now, "delay", {"train": train, "minutes": minutes}, act)
