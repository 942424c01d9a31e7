"""Each user rehearses on a copy of their own."""

from app.live.railway import railway
from app.networks.examples import load_examples
from app.networks.store import networks
from tests.app.page_text import words
from tests.app.visitors import signed_in
from tests.builders import at


def test_starting_a_rehearsal_leaves_everybody_elses(app, store, settings):
    def start(client, network, time):
        page = client.post(f"/networks/{network}/rehearsal", data={"time": time})
        return int(page.headers["location"].rpartition("/")[2])

    load_examples(store, settings)
    with store.glance() as session:
        vaud, example = (networks.example_id(session, name) for name in ("vaud", "rehearsal"))
    paused_at = railway(store, example).clock
    one, other = signed_in(app, "dispatcher"), signed_in(app, "planner")
    mine = start(one, vaud, "06:30")
    theirs = start(other, mine, "06:40")
    assert start(one, example, "06:50") == mine
    clocks = [railway(store, copy).clock for copy in (example, mine, theirs)]
    assert clocks == [paused_at, at("06:50"), at("06:40")]
    assert "Start afresh" in words(one.get(f"/networks/{mine}/live"))
    page = words(one.get(f"/networks/{theirs}"))
    assert "Start your own" in page and ", for planner" in page
