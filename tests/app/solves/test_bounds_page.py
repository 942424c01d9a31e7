"""Searching again within bounds, and what the Decide page says of the passenger figure."""

from app.solves import cross_checks
from tests.app.page_text import words
from tests.app.rows import job, queue_solve
from tests.app.sqlite_only import database_url as database_url
from tests.builders import example
from turnout.model.budget import Budget
from turnout.model.result import CrossCheck
from turnout.solve import solve

AGAIN = "/disruptions/1/solves"


def test_a_search_within_bounds_keeps_to_them_and_says_so(client, store, settings, work):
    queue_solve(store, settings, evaluations=20)
    form = {"max_passenger_hours": "40", "max_cost": "0", "max_orders": "3", "first": "deviation"}
    for _ in range(2):
        assert (
            client.post(AGAIN, data=form, follow_redirects=False).headers["location"] == "/solves/2"
        )
    assert job(store, 2).budget["bounds"] == {"passenger_minutes": 2400, "cost": 0}
    work()
    page = words(client.get("/solves/2"))
    assert "Held to at most: passenger hours lost 40" in page
    assert "The least deviation that was found" in page
    assert "If other people get the places (5 trials)" in page


def test_a_search_for_the_whole_front_joins_no_usual_one_and_says_so(client, store, settings, work):
    queue_solve(store, settings, evaluations=20)
    sent = client.post(AGAIN, data={"front": "whole"}, follow_redirects=False)
    assert sent.headers["location"] == "/solves/2"
    work()
    assert client.get("/api/v1/jobs/2/result").json()["search"]["front"] == "whole"
    assert "Searched for the whole front" in words(client.get("/solves/2"))
    assert "Searched for the whole front" not in words(client.get("/solves/1"))


def test_bad_steering_is_refused(client, store, settings):
    queue_solve(store, settings)
    for form, message in [
        ({"max_cost": "cheap"}, "not a number"),
        ({"first": "x"}, "no score 'x'"),
        ({"front": "x"}, "no front 'x'"),
    ]:
        response = client.post(AGAIN, data=form)
        assert response.status_code == 400
        assert message in words(response)


def test_the_spread_is_set_against_the_rule_of_thumb_order_by_order():
    result = solve(example("tiny", "b-c"), Budget(evaluations=1))

    def having(*minutes):
        check = CrossCheck(in_other_orders=minutes[:2], by_boarding=minutes[2], left_behind=())
        return result.hold.model_copy(update={"cross_check": check})

    result = result.model_copy(update={"rule_of_thumb": having(1200, 2400, 600)})
    assert [
        line.partition(", ")[2] for line in cross_checks.sentences(result, having(600, 1800, 660))
    ] == [
        "passengers lose 10 to 30 hours: 25 to 50% less than by the rule of thumb.",
        "passengers lose 11 hours: 10% more than by the rule of thumb.",
    ]
    assert "from 50% less to 25% more" in cross_checks.sentences(result, having(600, 3000, 0))[0]
