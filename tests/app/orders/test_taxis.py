"""Taxis on a running railway."""

from tests.app.page_text import words
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url

DEMAND = b"origin,destination,start,end,passengers\nA,E,23:20,23:20,3\n"


def test_taxis_are_shown_told_and_ticked_and_a_refusal_brings_a_bus(api, wall):
    desk = Running(api, wall, demand=DEMAND, hours=(20, 24))
    desk.at("23:05")
    closure = desk.close_line(end="29:00")
    job = desk.done(api.post(f"{closure}/solves", json={"evaluations": 60}))
    result = desk.solved(job)[1]
    plan = result.plan(result.recommended[0].plan)
    page = desk.client.get(f"/solves/{job.rpartition('/')[2]}/plans/{plan.id}")
    desk.adopt(job, plan.id)
    [order] = (each for each in desk.picture.orders() if each["kind"] == "taxi")
    sheets = words(desk.client.get(f"/solves/{job.rpartition('/')[2]}/plans/{plan.id}/tell/sheets"))

    assert "Left for the night" in words(page)
    assert "call 1 taxi for 3 people" in order["text"]
    assert "Have 1 taxi at" in sheets.partition("Buses and taxis")[2]
    desk.picture.check()
    assert desk.mark(order, "refused", reason="None to be had").is_success
    again = desk.solved(desk.done(api.post(f"{closure}/solves", json={"evaluations": 60})))[1]
    best = again.plan(again.recommended[0].plan)
    assert (best.has_taxis, best.figures.stranded) == (False, 0)
    assert best.figures.bus_trips
