import re

import pytest

from app.jobs.store import jobs
from app.networks.examples import load_examples
from app.networks.store import networks
from app.reports.store import disruptions
from app.solves.store.results import ResultWriter
from tests.app import rows
from tests.app.page_text import words
from tests.app.rows import EXPIRED, add_network, claim, outline_of, queue_solve
from tests.app.sqlite_only import database_url as database_url
from tests.builders import EXAMPLES, case, closure, example, network, passengers, situation, train
from turnout.errors import Problem
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.solve import solve

NEWS = "/parts/solves/1/news"
SEEN = {"revision": 1, "plan": "hold"}


@pytest.fixture(scope="module")
def result():
    return solve(example("vaud", "lau-ren-sudden"), Budget(evaluations=600))


@pytest.fixture
def lease(store, settings):
    queue_solve(store, settings, "vaud", "lau-ren-sudden")
    return claim(store)


@pytest.fixture
def writer(store, lease, result):
    """A search that has reported once."""
    writer = ResultWriter(store, lease)
    writer.write(result)
    return writer


@pytest.fixture
def solved(writer, result):
    writer.write(result, final=True)
    return result


def figures(response):
    """Each row of the cards, by the heads of their columns."""
    table = response.text.partition('class="cards ')[2].partition("</table>")[0]
    rows = (re.findall(r'class="number">([^<]*)<', row) for row in table.split("</tr>"))
    heads, *plans = filter(None, rows)
    return [dict(zip(heads, plan, strict=True)) for plan in plans]


def listed(response):
    return re.findall(r'<th scope="row"><a [^>]*data-plan="([^"]+)"', response.text)


def test_a_first_visit_opens_on_vaud_with_one_example_solved_and_each_a_click_away(
    client, store, settings, work
):
    load_examples(store, settings)
    load_examples(store, settings)
    work()
    home = client.get("/")
    assert "Vaud" in words(home) and "Open disruptions None" in words(home)
    [solved] = re.findall(r'href="(/solves/\d+)"', home.text)
    page = client.get(solved)
    assert "Now 07:05" in words(page)
    assert "Lausanne – Renens VD closed 07:05–08:20" in words(page)
    assert 'data-state="done"' in page.text
    every = "".join(
        client.get(f"/networks/{n}").text
        for n in re.findall(r'rail-network" href="/networks/(\d+)', home.text)
    )
    others = re.findall(r'action="(/disruptions/\d+/solves)">\s*<button title', home.text + every)
    assert len(others) + 1 == len(list(EXAMPLES.glob("*/disruptions/*.json")))
    for address in others:
        solving = client.post(address)
        work()
        assert 'data-state="done"' in client.get(solving.url).text
    for timetable in (networks.current_timetable(store, n.id) for n in networks.every(store)):
        for _, job in disruptions.what_ifs(store, timetable.network_id, examples=True, limit=99):
            plan = outline_of(store, job.id).result.recommended[0].plan
            assert client.get(f"/parts/solves/{job.id}/plans/{plan}/diagram").json()["data"]


def test_with_no_network_a_visit_opens_on_the_upload(client):
    assert client.get("/").url.path == "/imports/new"


def test_the_cards_stand_beside_both_baselines(client, solved):
    page = words(client.get("/solves/1"))
    plans = [solved.plan(pick.plan) for pick in solved.recommended]
    for pick, plan in zip(solved.recommended, plans, strict=True):
        share = int(100 * solved.least_passenger_minutes / plan.scores.passenger_minutes + 0.005)
        assert f"{pick.label} ≥{share}% unavoidable {plan.summary} {pick.reason}" in page
    assert f"At least {solved.least_passenger_minutes // 60:.0f} passenger hours are lost" in page
    shown = [*plans, solved.hold, solved.rule_of_thumb]
    for plan, row in zip(shown, figures(client.get("/solves/1")), strict=True):
        assert row["Passenger hours lost"] == f"{plan.scores.passenger_minutes / 60:,.0f}"
        assert row["People who give up"] == f"{plan.figures.gave_up:,}"
        assert row["Back to normal at"] == format_minute(plan.figures.back_to_normal)
        assert row["Orders to give"] == str(plan.scores.decisions)


def test_a_plan_shows_its_holds_its_orders_by_deadline_and_its_limits(client, solved):
    plan = solved.rule_of_thumb
    page = words(client.get("/solves/1/plans/rule_of_thumb"))
    timed = [action for action in plan.actions if action.decide_by is not None]
    places = [page.index(action.text) for action in sorted(timed, key=lambda a: a.decide_by)]
    assert len(places) > 1 and places == sorted(places)
    waits = (wait.text for wait in (*plan.trapped, *plan.waits))
    for text in (*waits, *solved.assumptions, *solved.not_checked):
        assert text in page


def test_trapped_trains_come_first_then_what_to_hold_now(client, store, settings, work):
    railway = case(
        network("A-B-C"),
        train("stuck", "B 06:58, C 07:08"),
        train("soon", "A 06:55, B 07:05-07:06, C 07:16"),
        train("later", "A 07:20, B 07:30-07:31, C 07:41"),
        demand=[passengers(30, "B-C", "06:58")],
    )
    blocked = situation(railway, closure("B-C", "07:00", "07:45", traps=True), now="07:00")
    rows.report(store, settings, add_network(store, railway), blocked.disruption)
    work()
    in_order = (
        "Trapped between stations 30 passengers on board",
        *("Hold now", "06:55", "Orders", "None to give", "Hold later", "07:20"),
    )
    assert re.search(".*".join(in_order), words(client.get("/solves/1/plans/hold")))


def test_two_plans_can_be_compared(client, solved):
    page = client.get("/solves/1/compare?a=hold&b=rule_of_thumb")
    assert figures(page) == figures(client.get("/solves/1"))[-2:]
    assert words(page).count("only here") == len(solved.rule_of_thumb.actions)


def test_the_front_has_three_projections_and_each_point_names_its_plan(client, solved):
    figures = client.get("/parts/solves/1/front?plan=hold").json()
    assert [figure["data"][0]["type"] for figure in figures] == ["scatter3d", *["scatter"] * 3]
    for figure in figures:
        points = {trace["name"]: set(trace["customdata"]) for trace in figure["data"]}
        assert points["On the front"] == {plan.id for plan in solved.plans if plan.on_front}
        assert points["Recommended"] == {pick.plan for pick in solved.recommended}
        assert (points["Hold"], points["Rule of thumb"]) == ({"hold"}, {"rule_of_thumb"})


def test_a_bound_narrows_the_front(client, solved):
    front = {plan.id: plan.scores.decisions for plan in solved.plans if plan.on_front}
    most = min(front.values())
    page = client.get("/parts/solves/1/front-list", params={"plan": "hold", "max_orders": most})
    assert set(listed(page)) == {plan for plan, orders in front.items() if orders <= most}
    assert len(listed(page)) < len(front)
    assert "Loosen a bound" in words(client.get("/solves/1?max_orders=-1"))


def test_news_brings_cards_only_when_there_are_new_ones_and_never_the_open_plan(
    client, writer, result
):
    assert 'id="cards"' not in client.get(NEWS, params=SEEN).text
    writer.write(result)
    news = client.get(NEWS, params=SEEN).text
    assert 'id="cards"' in news
    assert 'id="plan-orders"' not in news


def test_a_finished_search_ends_the_polling(client, solved):
    assert "hx-get" not in client.get(NEWS, params=SEEN).text


def test_a_page_keeps_its_plan_open_when_the_job_begins_again(client, store, settings, result):
    queue_solve(store, settings, "vaud", "lau-ren-sudden")
    for _ in range(2):
        jobs.sweep(store)
        ResultWriter(store, claim(store, EXPIRED)).write(result)
    news = client.get(NEWS, params=SEEN | {"plan": result.recommended[0].plan})
    assert "hx-redirect" not in news.headers
    assert f'data-plan="{result.recommended[0].plan}r2"' in news.text


def test_a_failed_search_says_why_and_keeps_its_plans(client, store, lease, writer):
    jobs.fail(store, lease, [Problem("Out of <memory>.")])
    page = words(client.get("/solves/1"))
    assert "The search failed. Out of <memory>." in page
    assert "Orders to give" in page


def test_a_search_stopped_before_any_plan_says_what_to_do(client, store, settings):
    queue_solve(store, settings)
    assert "Solve again to get one" in words(client.post("/solves/1/stop"))


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [
        ("/solves/2", 404, "There is no solve 2."),
        ("/solves/x", 404, "There is no page"),
        ("/imports/1", 404, "There is no import 1."),
        ("/networks/9", 404, "There is no network 9."),
        ("/solves/1/plans/none", 404, "has no plan none"),
        ("/solves/1?max_cost=cheap", 400, "'cheap' is not a number"),
        ("/solves/1?via=LAU&via=ZZZ", 400, "no station ZZZ"),
        ("/solves/1/compare?a=hold", 400, "b: Field required"),
    ],
)
def test_a_wrong_address_is_explained(client, solved, address, status, message):
    page = client.get(address)
    assert page.status_code == status
    assert message in words(page)


def test_a_closed_disruption_offers_no_search_and_leads_to_now(client, store, settings, work):
    job_id = queue_solve(store, settings, evaluations=30)
    work()
    assert 'id="search-within"' in client.get(f"/solves/{job_id}").text
    client.post("/disruptions/1/close")
    page = client.get(f"/solves/{job_id}").text
    assert 'id="search-within"' not in page
    assert '<a href="/networks/1">See how things stand</a>' in page
