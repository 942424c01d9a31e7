"""Now, the log, the live data and the strip of a network, and what their buttons do."""

from fastapi import APIRouter

from app.pages.live import showing, sources, working

router = APIRouter()
for _module in (showing, sources, working):
    router.include_router(_module.router)
