import socket
import subprocess

from tests.app.server import TURNOUT, environment


def refusal(tmp_path, *options):
    command = [TURNOUT, "serve", *options]
    env = environment(tmp_path, examples=False)
    ended = subprocess.run(command, env=env, capture_output=True, text=True)
    assert ended.returncode == 2
    return ended.stderr


def test_it_listens_only_on_this_machine(tmp_path):
    assert "listens only on this machine" in refusal(tmp_path, "--host", "0.0.0.0", "--port", "0")


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"port {port}: Address already in use" in refusal(tmp_path, "--port", port)
