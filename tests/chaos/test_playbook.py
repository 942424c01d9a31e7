from tests.app.kit import add_network
from tests.builders import example
from tests.chaos.cluster import SHORT
from tests.services.programs import eventually


def test_a_playbook_outlasts_its_server_and_gives_the_only_worker_up(cluster):
    def start(network, **order):
        network_id = add_network(cluster.store, example(network).case).network_id
        started = cluster.ask("POST", f"/networks/{network_id}/playbooks", json=order)
        return f"/playbooks/{started['id']}"

    cluster.keep_workers(1)
    endless = start("vaud", seconds=3600)
    eventually(lambda: "running" in cluster.ask("GET", endless)["counts"])
    short = start("tiny", evaluations=20)
    cluster.only_result(cluster.submit(**SHORT))
    cluster.server.kill()
    cluster.start_server()
    cluster.ask("POST", f"{endless}/stop")
    eventually(lambda: cluster.ask("GET", short)["counts"] == {"done": 3})
