import pytest

from app.reports.store.tables import DisruptionRow
from tests.app.page_text import marked, values, words
from tests.app.report_fields import part
from tests.app.rows import queue_solve
from tests.app.visitors import at_the_machine, signed_in
from tests.live.small_feeds import feed, late, posix, update

NOW = "/networks/1"
LIVE = f"{NOW}/live"


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def client(app):
    return at_the_machine(app)


@pytest.fixture
def solved(store, settings, work):
    queue_solve(store, settings, evaluations=30)
    work()


def test_a_file_shows_its_age_its_trains_and_what_matched_none(client, solved):
    content = feed(update("A0730", late("B", 120)), update("<ghost>"), timestamp=posix("07:40"))
    page = client.post(f"{LIVE}/file", files={"feed": ("live.pb", content)})
    for text in "Live data is stale", "Matched 1 Unmatched 1 Late 1", "no such trip (1): <ghost>":
        assert text in words(page)
    assert "<ghost>" not in page.text
    assert "Live data is stale" in words(client.get("/solves/1"))
    assert "From live data: 1 train, 1 unmatched" in words(client.post("/disruptions/1/solves"))

    refused = client.post(f"{LIVE}/file", files={"feed": ("notes.txt", b"hello")})
    assert refused.status_code == 422 and "notes.txt: This is not" in words(refused)
    assert "stale" not in words(client.post(f"{LIVE}/forget"))


def test_the_loser_of_a_race_is_told_who_won(client, solved):
    signed_in(client.app, "dispatcher").post("/solves/1/plans/rule_of_thumb/adopt")
    other = signed_in(client.app, "planner")
    refused = other.post("/solves/1/plans/hold/adopt")
    assert refused.status_code == 409
    assert "Not adopted. dispatcher has adopted another plan" in words(refused)
    assert "This is the working plan" in words(other.get("/solves/1/plans/rule_of_thumb"))
    watching = signed_in(client.app, "viewer").get(NOW)
    assert "Adopted by dispatcher" in words(watching) and "/withdraw" not in watching.text


def test_a_longer_closure_shows_only_what_is_new(client, solved, work):
    client.post("/solves/1/plans/rule_of_thumb/adopt")
    refused = client.post("/disruptions/1/end", data={"now": "750", "end": "soon"})
    assert (marked(refused), values(refused, "now")) == (["end"], ["750"])
    client.post("/disruptions/1/end", data={"now": "750", "end": "850"})
    work()
    assert "Changed since the working plan" in words(client.get(NOW))
    page = words(client.get("/solves/2/plans/hold"))
    for text in "Now 07:50", "Carry on Keep", "New orders", "None to give", "already given":
        assert text in page


def test_to_amend_an_adopted_disruption_is_to_replace_it(client, store, solved):
    client.post("/solves/1/plans/hold/adopt")
    assert 'action="/networks/1/report?like=1"' in client.get("/networks/1/report?like=1").text
    typed = {"from": "B", "to": "C", "start": "07:40", "end": "08:00", "latest_end": "830"}
    page = client.post("/networks/1/report?like=1", data={"now": "07:45"} | part("closures", typed))
    assert "Station C closed 07:40–08:00 " in words(page) and "08:20" not in words(page)
    assert store.get(DisruptionRow, 2).content["closures"][0]["latest_end"] == "08:30"


def test_the_key_does_not_come_back_with_the_form(client, solved):
    typed = {"key_header": "x-api-key", "key": "s3cret"}
    refused = client.post(f"{LIVE}/source", data=typed | {"url": "nowhere"})
    assert marked(refused) == ["url"] and "s3cret" not in refused.text
    saved = client.post(f"{LIVE}/source", data=typed)
    assert "stored, and never shown" in saved.text and "s3cret" not in saved.text
