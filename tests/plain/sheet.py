"""Reads a sheet of orders as staff would: from its words, the timetable and the trouble alone.

A sentence that is not one of `_SENTENCES` cannot be read, so each holds one instruction.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from turnout.model.clock import format_minute, parse_time

_PARTS = {
    "TRAIN": r"(?:the \d+:\d\d(?: [^@(),]+?)??(?: from @\d+)?(?: to @\d+| \[portion \d\])??"
    r"|train \S+ \(\d+:\d\d[^)]*\))",
    "PLACE": r"@\d+(?: \(due \d+:\d\d\))?",
    "PLACES": r"@\d+(?:(?:,| and| or) @\d+)*",
    "WAY": r"from @\d+ to @\d+(?: via @\d+(?:(?:,| and) @\d+)*)?",
    "TIME": r"(?:(?:at )?\d+:\d\d(?::\d\d)?|(?:when |\d+ min after |\d+ min before )?"
    r"the line reopens)",
    "UNIT": r"(?:a spare unit|a unit that stands there|a unit that must be found|the unit of .+?)",
    "SPAN": r"(?:\d+ min)? ?(?:\d+ s)?",
}
_SENTENCES = {
    "cancel": "cancel <TRAIN>(?:, for want of a unit)?",
    "cancel_part": "cancel <TRAIN> between <PLACE> and <PLACE>(?:, for want of a unit)?",
    "end": "end <TRAIN> at <PLACE>(?:, as its unit has failed)?",
    "turn": "turn <TRAIN> at <PLACE>, to form <TRAIN>, leaving (?:<PLACE> )?<TIME> for <PLACE>",
    "start": "start <TRAIN> at <PLACE> with <UNIT>(?: in place of the failed one)?, "
    "leaving <TIME> for <PLACE>",
    "keep_unit": "keep its unit for <TRAIN>",
    "leave_unit": "leave its unit (where it is|in the sidings)",
    "send_unit": "send its unit (empty|as an extra train) <WAY>, leaving <TIME>",
    "add": "(move a unit empty|run an extra train) <WAY>, leaving <TIME>(?:, ahead of .+)?",
    "use": "use <UNIT>",
    "work": "work <TRAIN> at <PLACE> with <UNIT>",
    "divert": "divert <TRAIN> at <PLACE>, to run (?:via <PLACES>|straight) to <PLACE>",
    "end_elsewhere": "divert <TRAIN> at <PLACE> to <PLACE>",
    "start_elsewhere": "start <TRAIN> from <PLACE> <TIME>, not from <PLACE>",
    "join": "it joins its way at <PLACE>",
    "stop_on_detour": "stop it at <PLACES>",
    "skip": "run <TRAIN> through <PLACE> without stopping",
    "shut": "(?:run|send) <TRAIN> (?:into|out of) <PLACE> without passengers",
    "stop": "stop <TRAIN> additionally at <PLACE>, <TIME>",
    "hold": r"hold <TRAIN> at <PLACE>(?: from \d+:\d\d)? until <TIME>(?:, (?:to|for) .+)?",
    "let": "let <TRAIN> leave <PLACE> <TIME>",
    "longer": "let <TRAIN> leave <PLACE> <TIME>, after a stop that is SPAN (?:longer|shorter)",
    "retime": r"run <TRAIN> SPAN (?:later|earlier), <TIME>(?:, with \d+ longer stops?)?",
    "nothing": "keep the stop of TRAIN at PLACE|it does not call at PLACES"
    "|set them down at PLACE|stop it at every station"
    "|do not let it beyond PLACE until the line reopens|the two run joined"
    "|it ends there|they go to PLACE, and end there|they join their way at PLACE",
}
_HEADLINE = re.compile(
    r"at @\d+, [^;]*\d+ trains[^;]*|cancel these \d+ .*|work the single line .* in this order"
    r"|make \d+ empty moves .*|give .* longer stops?|start \d+ trains from .* that were to leave .*"
)


def _compiled(sentence):
    for name in sorted(_PARTS, key=len, reverse=True):
        sentence = sentence.replace(f"<{name}>", f"({_PARTS[name]})").replace(name, _PARTS[name])
    return re.compile(sentence)


_GRAMMAR = {name: _compiled(sentence) for name, sentence in _SENTENCES.items()}


@dataclass
class Added:
    kind: str
    route: tuple[str, ...]
    times: set[int]
    unit: object = None


@dataclass
class Sheet:
    """A call is a train's id and a position. An added service is its kind, minute and origin.

    A time is the set of minutes that the words can mean, as several closures may reopen.
    """

    ends: set = field(default_factory=set)
    starts: set = field(default_factory=set)
    cancelled_runs: set = field(default_factory=set)
    detours: dict = field(default_factory=dict)
    tails: dict = field(default_factory=dict)
    heads: dict = field(default_factory=dict)
    """By the call where a train leaves or joins its way: its stops to or from another terminal."""
    stops: dict = field(default_factory=dict)
    """By train or added service, and position or station."""
    leaves: dict = field(default_factory=lambda: defaultdict(list))
    """The same."""
    shifts: dict = field(default_factory=dict)
    units: dict = field(default_factory=dict)
    """By train or added service, and station: words for a unit, or those who bring it."""
    staying: set = field(default_factory=set)
    added: list = field(default_factory=list)


def read(situation, lines):
    reader = _Reader(situation)
    for line in lines:
        reader.read(line)
    return reader.sheet


class _Reader:
    def __init__(self, situation):
        self.case, self.sheet = situation.case, Sheet()
        self.reopenings = {each.end // 60 for each in situation.felt_restrictions}
        self.codes = [station.code for station in self.case.network.stations]
        self.numbers = {s.name: n for n, s in enumerate(self.case.network.stations)}
        names = sorted(self.numbers, key=len, reverse=True)
        self.names = re.compile(rf"(?<= )(?<!:\d\d )(?:{'|'.join(map(re.escape, names))})(?!\w)")
        self.last = None
        """What "it" and "its" are about."""

    def read(self, line):
        line = self.names.sub(lambda name: f"@{self.numbers[name.group()]}", line)
        line = re.sub(r"(@\d+) (?=[A-Z])", r"\1. ", line)  # the name ended in a full stop
        for said in re.sub(r"^By \d+:\d\d: ", "", line).split(". "):
            sentence = said[0].lower() + said[1:]
            found = [(n, m) for n, words in _GRAMMAR.items() if (m := words.fullmatch(sentence))]
            assert found or _HEADLINE.fullmatch(sentence), f"Cannot read: {said}"
            for name, match in found[:1]:
                getattr(self, name)(*match.groups())

    def places(self, text):
        return [self.codes[int(number)] for number in re.findall(r"@(\d+)", text or "")]

    def trains(self, name, place=None):
        """The one that it names: a train's id, or an added service."""
        time = re.search(r"\d+:\d\d", name).group()
        origin, *end = self.places(name) or self.places(place)
        if " from " not in name and self.places(name):
            origin, end = self.places(place)[0], [origin]
        if kind := re.search("(extra|empty) train", name):
            return [("empty" if kind[1] == "empty" else "train", parse_time(time) // 60, origin)]
        line = re.search(r"\d:\d\d(.*?)(?: from @| to @| \[|\)|$)", name)[1].strip()
        number = name.split()[1] if name.startswith("train") else None
        found = [
            train
            for train in self.case.trains
            if (format_minute(train.departure), train.calls[0].station) == (time, origin)
            and line in ("", train.line)
            and end in ([], [train.calls[-1].station])
            and number in (None, train.number, train.id)
        ]
        if portion := re.search(r"\[portion (\d)", name):
            found = found[int(portion[1]) - 1 :][:1]
        assert len(found) == 1, f"Which is {name}?"
        return [found[0].id]

    def calls(self, name, place, origin=None):
        """Each with a position, or with its station if the train is not published to call there."""
        (code,), due = self.places(place), re.search(r"due (\d+:\d\d)", place)
        for train in self.trains(name, origin or place):
            calls = self.case.train[train].calls if isinstance(train, str) else ()
            own = [
                position
                for position, call in enumerate(calls)
                if call.station == code and (not due or format_minute(call.departure) == due[1])
            ]
            assert len(own) <= 1, f"{name} calls twice at {place}"
            yield train, own[0] if own else code

    def minutes(self, time):
        if clock := re.search(r"\d+:\d\d", time):
            return {parse_time(clock.group()) // 60}
        off = re.match(r"(\d+) min (after|before)", time)
        more = int(off[1]) * (1 if off[2] == "after" else -1) if off else 0
        return {minute + more for minute in self.reopenings}

    def unit(self, words):
        name = words.removeprefix("the unit of ")
        return words if name == words else self.trains(name)

    def route(self, way):
        first, last, *via = self.places(way)
        route, network = (first,), self.case.network
        for goal in *via, last:
            direct = network.section(route[-1], goal) and (route[-1], goal)
            route += (direct or network.shortest_path(route[-1], goal))[1:]
        return route

    def nothing(self):
        """It repeats what another sentence implies."""

    def cancel(self, name):
        for train in self.trains(name):
            self.sheet.cancelled_runs |= {
                (train, n) for n in range(len(self.case.train[train].calls))
            }

    def cancel_part(self, name, first, last):
        for (train, a), (_, b) in zip(self.calls(name, first), self.calls(name, last), strict=True):
            self.sheet.cancelled_runs |= {(train, position) for position in range(a, b)}

    def end(self, name, place):
        self.sheet.ends.update(self.calls(name, place))
        self.last = self.trains(name, place), self.places(place)[0]

    def turn(self, name, place, formed, there, time, _end):
        self.end(name, place)
        self.begin(formed, there or place.partition(" ")[0], self.last[0], time)

    def start(self, name, place, unit, time, _end):
        self.begin(name, place, self.unit(unit), time)

    def begin(self, name, place, unit, time):
        for call in self.calls(name, place):
            self.sheet.starts.add(call)
            self.sheet.leaves[call].append(self.minutes(time))
            self.sheet.units[call[0], self.places(place)[0]] = unit

    def keep_unit(self, name):
        bringers, station = self.last
        self.sheet.units |= {(taker, station): bringers for taker in self.trains(name)}

    def leave_unit(self, where):
        if where == "where it is":
            self.sheet.staying |= {(train, self.last[1]) for train in self.last[0]}

    def send_unit(self, how, way, time):
        bringers = self.last[0]
        self.add(how, way, time)
        self.last.unit = bringers

    def add(self, how, way, time):
        self.last = Added(
            "empty" if "empty" in how else "train", self.route(way), self.minutes(time)
        )
        self.sheet.added.append(self.last)

    def use(self, unit):
        if isinstance(self.last, Added):
            self.last.unit = self.unit(unit)
        else:
            self.sheet.units[self.trains(*self.last[:2])[0], self.last[2]] = self.unit(unit)

    def work(self, name, place, unit):
        for train in self.trains(name, place):
            self.sheet.units[train, self.places(place)[0]] = self.unit(unit)

    def divert(self, name, place, via, back):
        self.last = []
        for (train, a), (_, b) in zip(
            self.calls(name, place), self.calls(name, back, place), strict=True
        ):
            between = dict.fromkeys(self.places(via), False)
            self.sheet.detours[train, a] = between, b
            self.last.append(between)

    def end_elsewhere(self, name, place, terminal):
        (call,) = self.calls(name, place)
        self.last = [{}]
        self.sheet.tails[call] = self.last[0], self.places(terminal)[0]

    def start_elsewhere(self, name, terminal, time, origin):
        self.last = name, origin, self.places(terminal)[0]
        self.sheet.leaves[self.trains(name, origin)[0], self.last[2]].append(self.minutes(time))

    def join(self, place):
        name, origin, terminal = self.last
        (call,) = self.calls(name, place, origin)
        self.last = [{terminal: True}]
        self.sheet.heads[call] = self.last[0]

    def stop_on_detour(self, places):
        for between in self.last:
            between |= dict.fromkeys(self.places(places), True)

    def skip(self, name, place):
        self.sheet.stops |= dict.fromkeys(self.calls(name, place), False)

    shut = skip

    def stop(self, name, place, time):
        self.sheet.stops |= dict.fromkeys(self.calls(name, place), True)
        self.hold(name, place, time)

    def hold(self, name, place, time):
        for call in self.calls(name, place):
            self.sheet.leaves[call].append(self.minutes(time))

    let = hold

    def longer(self, name, place, time):
        for train, position in self.calls(name, place):
            self.shift(train, position, time)

    def retime(self, name, time):
        for train in self.trains(name):
            self.shift(train, 0, time)

    def shift(self, train, position, time):
        due = self.case.train[train].calls[position].departure
        self.sheet.shifts[train, position] = parse_time(time.removeprefix("at ")) - due
