import re
from dataclasses import replace

import pytest

from app.jobs.store import jobs
from app.playbooks import playbooks
from app.solves.store import results
from tests.app.page_text import marked, values, words
from tests.app.rows import add_network, claim
from tests.app.sqlite_only import database_url as database_url
from tests.builders import example
from turnout.errors import Problem
from turnout.model.network import Network

FORM = {"start": "745", "minutes": "45", "seconds": ""}
TINY = example("tiny").case


@pytest.fixture
def timetable(store):
    return add_network(store, TINY)


def test_the_form_offers_the_busiest_hour_and_keeps_what_was_wrong(client, timetable):
    empty = client.get("/networks/1/playbook")
    assert (values(empty, "start"), values(empty, "minutes")) == (["08:00"], ["60"])
    for name, wrong in {"start": "15:00", "minutes": "1.5", "seconds": "0"}.items():
        refused = client.post("/networks/1/playbook", data=FORM | {name: wrong})
        assert (refused.status_code, marked(refused)) == (422, [name])
        assert values(refused, name) == [wrong]
    client.post("/networks/1/playbook", data=FORM)
    again = client.post("/networks/1/playbook", data=FORM)
    assert again.status_code == 409 and "07:45–08:30 is being made" in words(again)


def test_the_ranking_follows_the_work_and_offers_a_retry(client, store, timetable, work):
    begun = client.post("/networks/1/playbook", data=FORM)
    assert "0 of 3 sections solved; waiting for a free worker" in words(begun)
    poll = re.search(r'hx-get="(/parts/playbooks[^"]*)"', begun.text).group(1)
    assert "<table" not in client.get(poll).text
    jobs.fail(store, claim(store), [Problem("Out of memory.")])
    work()
    news = client.get(poll)
    assert "hx-get" not in news.text
    for said in "2 of 3 sections solved, 1 failed", "Failed. Out of memory.", "Retry the failed":
        assert said in words(news)
    client.post("/playbooks/1/retry")
    work()
    assert "3 of 3 sections solved" in words(client.get("/networks/1/playbook"))


def test_a_sheet_has_its_plans_orders_and_says_when_it_is_out_of_date(
    client, store, timetable, work
):
    client.post("/networks/1/playbook", data=FORM)
    assert client.get("/playbooks/1/sheets/1").status_code == 404
    work()
    every = words(client.get("/playbooks/1/sheets"))
    for rank, entry in enumerate(playbooks.find(store, 1).entries, 1):
        sheet = words(client.get(f"/playbooks/1/sheets/{entry.id}"))
        plan = results.plan(store, entry.job.id, entry.outcome.plan_id)
        for said in f"Number {rank} of 3", plan.summary, *(a.text for a in plan.actions):
            assert said in sheet and said in every
        decide = words(client.get(f"/solves/{entry.job.id}"))
        assert "entry of the playbook" in decide and "Adopt this plan" not in decide
    assert "has changed" not in every
    edit = {"sections": [{"between": ["A", "B"], "tracks": 1}]}
    client.patch("/api/v1/networks/1/edits", json=edit).raise_for_status()
    for address in "/networks/1/playbook", "/playbooks/1/sheets/1":
        assert "solved on version 1, and version 2 is in use" in words(client.get(address))


def test_a_search_that_was_too_short_is_marked(client, timetable, work):
    for playbook, evaluations in enumerate((2, 500), 1):
        client.post("/api/v1/networks/1/playbooks", json={"evaluations": evaluations})
        work()
        ranking, sheets = (client.get(f"/playbooks/{playbook}{to}").text for to in ("", "/sheets"))
        assert ("overstate" in ranking) == ("tried only 2 plans" in sheets) == (evaluations == 2)


def test_names_stay_text(client, store, work):
    stations = tuple(replace(each, name=f"<i>{each.code}") for each in TINY.network.stations)
    add_network(store, replace(TINY, network=Network(stations, TINY.network.sections)))
    client.post("/networks/1/playbook", data=FORM)
    work()
    for address in "/playbooks/1", "/playbooks/1/sheets":
        text = client.get(address).text
        assert "&lt;i&gt;B" in text and "<i>" not in text
