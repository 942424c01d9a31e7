"""Parts of sentences that several kinds of action share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE
from turnout.model.action import Step
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.schedule.steps import END, StepRow
from turnout.words import Words, count, is_short, listed

_MOST_NAMED = 3
_LONGEST_LIST = 36


def trains_of(case: Case, steps: Sequence[Step]) -> str:
    """As "3 S2 and S3 trains", or "14 trains" if that would be long. One alone is named."""
    trains = {step.train for step in steps if step.train}
    if len(trains) == 1:
        return Words(case.network).train(case.train[min(trains)])
    lines = sorted({case.train[train].line for train in trains})
    if 0 < len(lines) <= _MOST_NAMED and all(map(is_short, lines)):
        return count(len(trains), f"{listed(lines)} train")
    return count(len(trains), "train")


def stations_of(case: Case, steps: Sequence[Step]) -> str:
    """The busiest first."""
    busy = Counter(case.train[s.train].calls[s.call or 0].station for s in steps if s.train)
    names = [case.network.station[code].name for code, _ in busy.most_common()] or [""]
    if len(names) <= 2 or len(listed(names)) <= _LONGEST_LIST:
        return listed(names)
    named = 2 if len(names) > 3 and len(listed(names[:2])) <= _LONGEST_LIST else 1
    return listed([*names[:named], f"{len(names) - named} other stations"])


def if_late(timed: TimedDay, row: int) -> str:
    is_late = timed.departure(row) // 60 > timed.due(timed.calls["published"][row]) // 60
    return f", leaving {timed.leaving(row)}" if is_late else ""


def every_train(timed: TimedDay, verb: str, steps: list[StepRow]) -> str:
    """A standing order: "at Vevey, turn every S2 train towards Montreux that is due …"."""
    train, position = timed.index.locate(steps[0].call)
    here, there = (timed.words.station(c.station) for c in train.calls[position : position + 2])
    lines = sorted({timed.index.locate(step.call)[0].line for step in steps})
    every = f"every {listed(lines)} train" if _spares_others(timed, steps) else "every train"
    due, how_many = when_due(timed, steps), count(len(steps), "train")
    return f"at {here}, {verb} {every} towards {there} that is due {due} ({how_many})"


def when_due(timed: TimedDay, steps: list[StepRow]) -> str:
    first, last = (format_minute(timed.due(step.call)) for step in (steps[0], steps[-1]))
    return f"at {first}" if first == last else f"from {first} to {last}"


def _spares_others(timed: TimedDay, steps: list[StepRow]) -> bool:
    """Whether trains of other lines get there in the same period, and are not meant."""
    published = timed.index.railway.published.calls
    present = timed.calls["published"][timed.service_of != NONE]
    present = present[published["track"][present] == published["track"][steps[0].call]]
    others = np.setdiff1d(present, [NONE, *(step.call for step in steps)])
    minutes = published["departure"][others] // 60
    first, last = (timed.due(step.call) // 60 for step in (steps[0], steps[-1]))
    return bool(((first <= minutes) & (minutes <= last)).any())


def not_from_origin(timed: TimedDay, following: list[StepRow]) -> str:
    """A train that starts on its way must be stopped at its origin, and someone there be told."""
    trains = [timed.index.locate(step.call)[0] for step in following if step.do == END]
    if len(trains) > 1:
        origins = listed(dict.fromkeys(timed.words.station(t.calls[0].station) for t in trains))
        return f"; cancel {len(trains)} trains from {origins} up to there"
    return f"; cancel {timed.words.train(trains[0])} up to there" if trains else ""
