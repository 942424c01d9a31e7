"""What a disruption is called in a list and in a heading."""

import datetime as dt

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.service_day import moment_of
from turnout.troubles.delay import lateness
from turnout.troubles.disruption import Disruption
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.restriction import Restriction
from turnout.words import Words, count, listed, without_article


def place(disruption: Disruption, case: Case) -> str:
    """With `period`, its name in a list."""
    places = [listed(cut.lines) for cut in disruption.cuts]
    places += [each.place(case.network) for each in disruption.restrictions]
    places += [f"Duty {each.duty}" for each in disruption.missing_drivers]
    places += [f"{count(each.duties, 'duty', 'duties')} out" for each in disruption.duties_out]
    if places:
        return ", ".join(dict.fromkeys(places))
    first, *others = dict.fromkeys(each.train for each in disruption.of_trains)
    name = without_article(Words(case.network).train(case.train[first]))
    kinds = ["late"] * bool(disruption.delays) + ["cancelled"] * bool(disruption.cancellations)
    return count(1 + len(others), f"{listed(kinds, 'or')} train") if others else name


def moment(time: int, case: Case, day: dt.date | None) -> str:
    """Given the day that it is a time of, with its date: "Sat 21 Feb 22:00"."""
    if day is None:
        return format_minute(time)
    shown = moment_of(day, case.settings.timezone, time)
    return f"{shown:%a} {shown.day} {shown:%b %H:%M}"


def period(disruption: Disruption, case: Case, day: dt.date | None = None) -> str:
    restrictions, cuts = disruption.restrictions, disruption.cuts
    periods: list[Restriction | FleetCut] = [*restrictions, *cuts]
    if not periods and disruption.of_crews:
        return f"from {moment(min(each.start for each in disruption.of_crews), case, day)}"
    if not periods:
        start = min(each.begins(case) for each in disruption.of_trains)
        time = start if disruption.now is None else disruption.now
        words = [f"{lateness(disruption.delays)} late"] if disruption.delays else []
        if cancelled := disruption.cancellations:
            words.append("cancelled" + " in part" * all(each.position for each in cancelled))
        return ", ".join([moment(time, case, day), *words])
    start, end = min(each.start for each in periods), max(each.end for each in periods)
    first, last = moment(start, case, day), moment(end, case, day)
    if any(each.end_assumed for each in restrictions):
        words = [f"from {first}"]
    else:
        words = [f"{first} to {last}" if day else f"{first}–{last}"]
    words += [count(c.keep, "train") if c.keep else count(c.units or 0, "unit") for c in cuts]
    if len(disruption.phases) > len(restrictions):
        words.append("in stages")
    elif all(each.tracks is not None for each in restrictions):
        words += dict.fromkeys(each.state for each in restrictions)
    if restrictions and disruption.now is not None and not disruption.failures:
        words.append("sudden")
    return ", ".join(words)


def title(disruption: Disruption, case: Case) -> str:
    parts = [cut.line(case) for cut in disruption.cuts]
    parts += [each.line(case) for each in (*disruption.restrictions, *disruption.cancellations)]
    parts += [each.line(case) for each in disruption.of_crews]
    delays = disruption.delays
    if len(delays) > 1:
        trains = count(len({delay.train for delay in delays}), "train")
        return "; ".join([*parts, f"{trains}, {lateness(delays)} late"])
    return "; ".join([*parts, *(delay.line(case) for delay in delays)])
