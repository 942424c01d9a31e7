"""A planner's edits and new feeds, at random."""

from contextlib import suppress
from dataclasses import replace

from turnout.formats.edits import track
from turnout.troubles.restriction import Restriction


def edited(dice, case, troubles):
    """What was done, and the case after it. What the troubles name stays as it is."""
    edit = dice.choice([_no_turning] * 3 + [_track, _platforms, _fixed, _settings, _gone, _merged])
    what, new = edit(dice, case)
    trains = [each.train for each in troubles if hasattr(each, "train")]
    stretches = [each.stations for each in troubles if isinstance(each, Restriction)]
    is_same = all(t in new.train and new.train[t].calls == case.train[t].calls for t in trains)
    is_same &= all(code in new.network.station for stretch in stretches for code in stretch)
    return (f"{edit.__name__} {what}", new) if is_same else ("none", case)


def with_station(case, code, **fields):
    stations = (replace(s, **fields) if s.code == code else s for s in case.network.stations)
    return replace(case, network=replace(case.network, stations=tuple(stations)))


def _no_turning(dice, case):
    code = dice.choice(case.network.stations).code
    return code, with_station(case, code, turn=False)


def _platforms(dice, case):
    code = dice.choice(case.network.stations).code
    return code, with_station(case, code, platforms=dice.randint(1, 2))


def _track(dice, case):
    own = dice.choice(case.network.sections)
    sections = tuple(replace(s, tracks=1) if s is own else s for s in case.network.sections)
    return own, replace(case, network=replace(case.network, sections=sections))


def _fixed(dice, case):
    line = dice.choice(case.trains).line
    trains = tuple(replace(t, fixed=True) if t.line == line else t for t in case.trains)
    has_own = not all(train.fixed for train in trains)
    return line, replace(case, trains=trains) if has_own else case


def _settings(dice, case):
    name = dice.choice(["headway_minutes", "turn_minutes", "lead_minutes"])
    operations = case.settings.operations
    operations = operations.model_copy(update={name: getattr(operations, name) + 1})
    return name, replace(case, settings=case.settings.model_copy(update={"operations": operations}))


def _gone(dice, case):
    gone = dice.choice(case.trains).id
    trains = (
        replace(
            train, **{link: None for link in ("next", "joined") if getattr(train, link) == gone}
        )
        for train in case.trains
        if train.id != gone
    )
    return gone, replace(case, trains=tuple(trains))


def _merged(dice, case):
    section = dice.choice(case.network.sections)
    with suppress(ValueError):
        case = track.merged(case, *dice.sample([section.a, section.b], 2))
    return section, case
