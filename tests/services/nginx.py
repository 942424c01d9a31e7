import subprocess
from contextlib import contextmanager
from socket import socket

from tests.services.programs import eventually, program

_TEMPORARY = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"


@contextmanager
def nginx(folder, sites, port):
    """It serves these lines of an `http` block, and is ready once that port answers."""
    paths = "".join(f"{name}_temp_path {name};" for name in _TEMPORARY)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {paths}\n{sites}\n}}"
    )
    command = [program("nginx", "/usr/sbin"), "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]

    def answers():
        assert process.poll() is None, (folder / "nginx.log").read_text()
        with socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command) as process:
        try:
            eventually(answers)
            yield
        finally:
            process.terminate()
