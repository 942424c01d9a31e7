"""The templates, with the filters and the functions that any of them may call."""

from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from app.accounts.hashes import SHORTEST_PASSWORD
from app.adoption.working_plan import can_follow, is_too_late, railway_of, why_out_of_date
from app.days.calendar import days_ahead
from app.jobs.store.jobs import problems_of
from app.live.alerts import open_alert
from app.live.moment import Moment
from app.live.railway import railway
from app.networks.overview import overview
from app.networks.store import networks
from app.networks.store.tables import NetworkRow, TimetableRow
from app.playbooks.store import playbooks
from app.reports import titles
from app.shared import numerals, orders, resources, times
from app.solves import cards
from turnout.contingency import full_closures
from turnout.model.clock import format_minute
from turnout.words import count, number, train_number, without_article


@pass_context
def _network_of(context: Context, timetable: TimetableRow) -> NetworkRow:
    return networks.find(context["store"], timetable.network_id)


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
    train_number=train_number,
    in_brackets=number,
    size=numerals.size_of,
    span=numerals.span,
    local=times.local_time,
    weekday=times.weekday,
    segment=lambda text: quote(text, safe=""),
)
TEMPLATES.globals.update(
    cards=cards,
    full_closures=full_closures,
    titles=titles,
    plan_orders=orders,
    listings=overview,
    network_of=_network_of,
    playbook_is_kept=playbooks.is_kept,
    railway=railway,
    problems_of=problems_of,
    open_alert=open_alert,
    Moment=Moment,
    railway_of=railway_of,
    can_follow=can_follow,
    is_too_late=is_too_late,
    why_out_of_date=why_out_of_date,
    days_ahead=days_ahead,
    SHORTEST_PASSWORD=SHORTEST_PASSWORD,
)
