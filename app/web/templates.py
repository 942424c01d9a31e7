"""The templates, with the filters and the functions that any of them may call."""

from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.accounts.hashes import SHORTEST_PASSWORD
from app.jobs.store.jobs import problems_of
from app.live.alerts import open_alert
from app.live.railway import railway
from app.networks.overview import overview
from app.reports import titles
from app.shared import numerals, orders, resources
from app.solves import cards
from turnout.model.clock import format_minute
from turnout.words import count, without_article

TEMPLATES = Environment(
    loader=FileSystemLoader(resources.folder("templates")),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters.update(
    clock=format_minute,
    figure=numerals.figure,
    counted=count,
    without_article=without_article,
    span=numerals.span,
    segment=lambda text: quote(text, safe=""),
)
TEMPLATES.globals.update(
    cards=cards,
    titles=titles,
    plan_orders=orders,
    listings=overview,
    railway=railway,
    problems_of=problems_of,
    open_alert=open_alert,
    SHORTEST_PASSWORD=SHORTEST_PASSWORD,
)
