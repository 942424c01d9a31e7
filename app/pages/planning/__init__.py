"""A planner's pages of a network: its track, stock, settings, demand, loads and versions."""

from fastapi import APIRouter

from app.pages.planning import demand, editor, loads, versions

router = APIRouter()
for _part in (editor, demand, loads, versions):
    router.include_router(_part.router)
