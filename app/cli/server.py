"""`turnout serve` and `turnout worker`.

The web stack is imported inside the commands, so that the others start without it.
"""

import gc
import os
import socket
from contextlib import suppress
from typing import Annotated

import typer

from app.solves.commands import warm_up
from turnout.errors import InputError


def serve(
    host: Annotated[
        str, typer.Option(help="Where to listen. Beyond loopback, an account must exist.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
) -> None:
    """Serve the app: with its own workers, or with Celery's if TURNOUT_REDIS_URL is set."""
    import uvicorn

    from app.accounts.local import check_address
    from app.server import create_app, open_store
    from app.shared import logs
    from app.shared.settings import read_settings

    logs.configure()
    settings = read_settings()
    store = open_store(settings)
    check_address(store, host)
    # The port comes first: nobody should wait for the compiler to hear that it is taken.
    with _listen(host, port) as listener:
        warm_up()
        typer.echo(f"Turnout is at {_address(listener)} (Ctrl-C stops it)")
        typer.echo(f"Its data is in {store.place}")
        if settings.redis_url:
            typer.echo("Its jobs go to Celery: start workers with `turnout worker`")
        config = uvicorn.Config(
            create_app(store, settings),
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=3,
        )
        # Each full collection would hold up every request while it walked numba's objects.
        gc.freeze()
        # A diagram or a changed plan is some 100,000 objects, which die young and in no cycle.
        gc.set_threshold(50_000)
        # uvicorn raises this again after it has shut down, and Ctrl-C is no failure.
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def worker() -> None:
    """Run a worker, which does one job at a time. Give it the server's TURNOUT_ settings."""
    from app.jobs.supervisor import WORKER_COMMAND
    from app.shared import logs
    from app.shared.settings import read_settings
    from app.shared.store.database import Store
    from app.shared.store.migrate import migrate

    logs.configure()
    store = Store(read_settings())
    migrate(store)
    store.close()
    typer.echo(f"Taking jobs from {store.place} once the solver is ready (Ctrl-C stops it)")
    os.execv(WORKER_COMMAND[0], WORKER_COMMAND)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port, "
            "or as in: make run PORT=8080"
        ) from None
    # Connections inherit this. Without it each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
