"""What an operator needs of the service: probes, metrics, logs and a bound on requests."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fastapi import FastAPI


def install(app: "FastAPI") -> None:
    """Call it after other middleware is added, so that their refusals are logged too."""
    # Workers import `app.ops.logs`, and need no web stack for that.
    from app.ops.wiring import wire

    wire(app)
