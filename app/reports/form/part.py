"""One trouble of a report, as it is typed."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from app.reports.form.inputs import Input, inputs_of
from app.shared.pages.inputs import with_date
from turnout.formats.disruptions import written_on
from turnout.model.case import Case
from turnout.troubles.trouble import Trouble


@dataclass(frozen=True)
class Part:
    """This serves any trouble on a stretch or at a station. A kind that is asked for in other
    terms than a file has it in, such as a train from a list, has a subclass."""

    kind: type[Trouble]
    case: Case
    number: int
    """It tells the parts of one form apart."""
    typed: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By the input's name. Only ticks have more than one text."""
    now: int | None = None
    day: dt.date | None = None
    """With it, a trouble is shown with dates, its times being those of this day."""

    @cached_property
    def inputs(self) -> Sequence[Input]:
        return inputs_of(self.kind.ENTRY)

    def id_of(self, name: str) -> str:
        """What an input is called in the page: `closures-0-end`."""
        return f"{self.kind.KEY}-{self.number}-{name}"

    def text(self, name: str) -> str:
        return next(iter(self.typed.get(name, ())), "").strip()

    def with_texts(self, texts: Mapping[str, str]) -> Self:
        return replace(self, typed={**self.typed, **{name: [t] for name, t in texts.items()}})

    def at(self, stations: Sequence[str]) -> Self:
        """With as many of these stations as it has inputs for."""
        names = (each.name for each in self.inputs if each.control == "station")
        return self.with_texts(dict(zip(names, stations, strict=False)))

    def showing(self, trouble: Any, names: Mapping[str, str]) -> Self:
        """Filled in, so that it reads back as this trouble. `names` are what to type for codes."""
        written = written_on(self.day, trouble, self.case)
        if self.day:
            written |= _apart(written)
        codes = written.get("between") or [written.get("at")]
        texts = {each.name: each.shown(written.get(each.name)) for each in self.inputs}
        return self.with_texts(texts).at([names[code] for code in codes if code])

    @property
    def is_blank(self) -> bool:
        """Whether nothing has been put into it."""
        return not any(
            self.text(each.name)
            for each in self.inputs
            if not each.comes_filled and each.control != "date"
        )

    def missing(self) -> dict[str, str]:
        """What to say at each input that must not be empty."""
        empty = {i.name: i.if_empty for i in self.inputs if i.if_empty and not self.text(i.name)}
        for name in "start", "end":
            if self.text(f"{name}_date") and not self.text(name):
                empty[name] = "Give the time on that date, such as 05:00."
        return empty

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        entry: dict[str, Any] = {i.name: i.written(self.text(i.name)) for i in self.inputs}
        if "start_date" in entry:
            start, end = entry.pop("start_date"), entry.pop("end_date")
            entry |= {
                "start": with_date(start, entry["start"]),
                "end": with_date(end, entry["end"]),
            }
        if "from" in entry:
            first, last = entry.pop("from"), entry.pop("to")
            entry |= {"between": [first, last]} if last else {"at": first}
        return entry

    def input_for(self, key: str) -> str:
        """The one at which to show a fault in this key of the entry, or in the whole entry."""
        names = [each.name for each in self.inputs]
        name = "to" if key in ("between", "between[1]") else key
        return name if name in names else names[0]


def _apart(written: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The dates of its start and its end have inputs of their own."""
    for name in "start", "end":
        if text := written.get(name):
            date, time = text.split()
            yield from ((f"{name}_date", date), (name, time))
