from tests.app.api_client import created, fields, problem

ORDER = {"start": "07:45", "minutes": 45, "evaluations": 20}


def test_a_playbook_is_started_stopped_finished_and_read(api, timetable, work):
    def start():
        return api.post("/networks/1/playbooks", json=ORDER, headers={"Idempotency-Key": "once"})

    address = created(start(), 202)
    assert created(start(), 202) == address
    problem(api.post("/networks/1/playbooks"), 409)
    assert api.post(f"{address}/stop").json()["counts"] == {"stopped": 3}
    assert api.post(f"{address}/retry").json()["state"] == "running"
    work()
    (playbook,) = api.items("/networks/1/playbooks")
    assert (playbook["state"], playbook["start"], playbook["end"]) == ("done", "07:45", "08:30")
    entries = api.items(f"{address}/entries")
    assert [entry["rank"] for entry in entries] == [1, 2, 3]
    for entry in entries:
        outcome = entry["outcome"]
        plan = api.read(f"/jobs/{entry['job_id']}/plans/{outcome['plan_id']}")
        assert plan["scores"]["passenger_minutes"] == outcome["passenger_minutes"]
        assert api.read(f"/jobs/{entry['job_id']}")["budget"]["batch"]
    assert api.items("/disruptions") == []
    actions = [entry["action"] for entry in api.items("/audit")[:3]]
    assert actions == ["playbook.retry", "playbook.stop", "playbook.start"]


def test_a_solve_says_which_entry_it_started_from_unless_told_not_to(api, disruption, work):
    playbook = created(api.post("/networks/1/playbooks", json=ORDER), 202)
    work()
    warm, cold = (
        created(api.post(f"{disruption}/solves", json={"evaluations": 9, "playbook": wish}), 202)
        for wish in (True, False)
    )
    work()
    (entry,) = (e for e in api.items(f"{playbook}/entries") if e["stations"] == ["B", "C"])
    assert api.read(warm)["playbook_entry_ids"] == [entry["id"]]
    assert (api.read(cold)["playbook_entry_ids"], api.read(cold)["budget"]["playbook"]) == (
        [],
        False,
    )


def test_a_bad_order_is_refused(api, timetable):
    assert fields(api.post("/networks/1/playbooks", json={"start": "7 sharp"})) == ["start"]
    problem(api.post("/networks/1/playbooks", json={"seconds": 1, "evaluations": 1}), 422)
    problem(api.post("/networks/9/playbooks"), 404)
    problem(api.get("/networks/9/playbooks"), 404)
    problem(api.post("/playbooks/9/stop"), 404)
