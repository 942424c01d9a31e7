import subprocess

import redis

from tests.services.programs import eventually, free_port, program


class Redis:
    """It saves nothing, so it starts empty every time."""

    def __init__(self, certificate=None):
        """With a certificate and its key, it also speaks TLS, at `tls_url`."""
        self._program = program("redis-server")
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self._tls = []
        if certificate:
            port, (file, key) = free_port(), certificate
            self.tls_url = f"rediss://127.0.0.1:{port}/0"
            self._tls = ["--tls-port", str(port), "--tls-auth-clients", "no"]
            self._tls += ["--tls-cert-file", file, "--tls-key-file", key]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", "", *self._tls]
        self.process = subprocess.Popen([self._program, *options], stdout=subprocess.DEVNULL)
        eventually(self._answers)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def run(self, *command):
        with redis.Redis.from_url(self.url) as client:
            return client.execute_command(*command)

    def _answers(self):
        assert self.process.poll() is None, "Redis did not start."
        try:
            return self.run("PING")
        except redis.ConnectionError:
            return False
