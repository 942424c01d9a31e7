"""Moving the end of a disruption, and closing it."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from app.accounts.guards import Dispatcher
from app.live.pages.looking import TheLooking
from app.live.pages.now import attempt
from app.live.railway import Railway, railway
from app.reports import ends
from app.reports.store.tables import DisruptionRow
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.context import Text
from app.shared.pages.inputs import typed_time, with_date
from app.shared.store.database import Store

router = APIRouter()


def _railway_of(store: Store, disruption_id: int) -> Railway:
    return railway(store, store.get(DisruptionRow, disruption_id).timetable.network_id)


@router.post("/disruptions/{disruption_id}/end")
def move_end(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    disruption_id: int,
    closure: Annotated[int, Form()] = 0,
    end: Text = "",
    end_date: Text = "",
    latest_end: Text = "",
    now: Text = "",
    reopen: Annotated[bool, Form()] = False,
) -> Response:
    def act() -> str | None:
        job = ends.move_end(
            store,
            settings,
            disruption_id,
            caller.name,
            end=None if reopen else with_date(end_date, typed_time(end)),
            latest_end=None if reopen else with_date(end_date, typed_time(latest_end)),
            now=typed_time(now),
            closure=closure,
        )
        return f"/solves/{job.id}" if job else None

    form, typed = f"end-{disruption_id}-{closure}", {"end": end, "latest_end": latest_end}
    return attempt(
        request,
        _railway_of(store, disruption_id),
        form,
        typed | {"now": now, "end_date": end_date},
        act,
    )


@router.post("/disruptions/{disruption_id}/close")
def close(
    request: Request, store: TheStore, caller: Dispatcher, disruption_id: int, looking: TheLooking
) -> Response:
    def act() -> None:
        ends.close(store, disruption_id, caller.name, looking.time)

    return attempt(request, _railway_of(store, disruption_id), "close", {}, act)
