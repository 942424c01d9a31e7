"""A station's changed departures, a row for each."""

from collections import Counter
from collections.abc import Iterable

from turnout.model.notice import Departure
from turnout.results.announcements.departures import WAITS_HERE, Leaving
from turnout.words import capitalised, train_number


def board(leavings: Iterable[Leaving]) -> list[Departure]:
    return [
        row.model_copy(update={"text": f"{times} buses"} if row.kind == "bus" and times > 1 else {})
        for row, times in Counter(map(_row, leavings)).items()
    ]


def marked_against(rows: list[Departure], before: list[Departure]) -> list[Departure]:
    known = set(map(_as_shown, before))
    return [row.model_copy(update={"is_new": _as_shown(row) not in known}) for row in rows]


def _as_shown(row: Departure) -> tuple[object, ...]:
    return row.train, row.destination, row.published, (row.departure or 0) // 60, row.text


def _row(leaving: Leaving) -> Departure:
    kind, minutes = leaving.movement.kind if leaving.movement else "train", leaving.minutes_late
    said = [remark.one.removeprefix("is ") for remark in leaving.remarks]
    if leaving.published is None:
        said.insert(0, "bus" if kind == "bus" else "extra stop" if leaving.train else "extra train")
    elif minutes and WAITS_HERE not in leaving.remarks:
        said.insert(0, f"{abs(minutes)} min {'late' if minutes > 0 else 'early'}")
    text = "; ".join(said) or "as usual"
    return Departure(
        train=leaving.train.id if leaving.train else None,
        number=train_number(leaving.train) if leaving.train else None,
        kind=kind,
        line=leaving.line,
        destination=leaving.destination,
        published=leaving.published,
        departure=leaving.departure,
        text=capitalised(text),
    )
