"""Each reader, with the sound files from which its inputs are made."""

import datetime as dt
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from google.protobuf import text_format
from google.transit.gtfs_realtime_pb2 import FeedMessage

from app.shared.sandbox import files, messages
from tests.builders import EXAMPLES
from tests.formats.sample_workbooks import binary_workbook, old_workbook, open_document
from tests.fuzzing.spoiling import spoil, spoil_bytes, spoil_message
from tests.live.orchard import orchard
from turnout.formats.assembly import Base
from turnout.formats.bundles import pack
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case
from turnout.formats.demand import Counts
from turnout.formats.disruptions import disruption_to_json, parse_disruption, parse_report
from turnout.formats.documents import load_json, validated
from turnout.formats.edits import Edits
from turnout.formats.files import File
from turnout.formats.plans import parse_plan
from turnout.formats.results import read_result
from turnout.formats.rotations.made_up import made_up_rotations
from turnout.formats.rotations.table import rotations_as_csv
from turnout.formats.workbooks import read_workbook
from turnout.impact import impact
from turnout.live.decoding import decode
from turnout.live.reading import match_feed
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.solve import solve

SEEDS = Path(__file__).with_name("seeds")
_DATA = Path(__file__).parents[1] / "data"
_DAY = dt.date(2026, 3, 10)
_CLOSURE = File("closure.json", b'{"now": "06:55", "closures": [{"between": ["B", "C"]}]}')


@dataclass(frozen=True)
class Target:
    seeds: Callable[[], list[File]]
    read: Callable[[File], object]
    """It may raise `InputError`, and nothing else."""
    spoil: Callable[[str, bytes, Random], bytes] = spoil

    def spoilt(self, seed: int) -> File:
        random = Random(seed)
        file = random.choice(self.seeds())
        return File(file.name, self.spoil(file.name, file.content, random))


def _files(folder, pattern):
    return [File(path.name, path.read_bytes()) for path in sorted(folder.glob(pattern))]


def _zipped(folder):
    return File(f"{folder.name}.zip", pack({f.name: f.content for f in _files(folder, "*.*")}))


def _kept(case):
    """What is taken in must open again."""
    try:
        return case_from_bytes(case_to_bytes(case), "stored.zip")
    except ValueError as error:
        raise AssertionError(f"It was read, but does not open again: {error}") from None


@cache
def _railway():
    return read_case(SEEDS / "case")


def _feed(file):
    files.check(file)
    files.offer(file, _DAY).best_date(_DAY)
    _kept(files.day(file, _DAY, 500, (), None, lambda step: None).case)


def _version(edits, counts):
    _kept(files.version(Base(_railway()), edits, counts, True, Edits()).case)


def _edits(file):
    _version(validated(Edits, load_json(file.content, file.name), file.name), None)


def _disruption(file):
    case, document = _railway(), load_json(file.content, file.name)
    parse_disruption(document, case, file.name)
    stored = disruption_to_json(parse_report(document, case, _DAY), case, _DAY)
    try:
        parse_report(json.loads(json.dumps(stored)), case, _DAY)
    except ValueError as error:
        raise AssertionError(f"It was read, but does not open again: {error}") from None


def _solved(case, file):
    """What is taken in must not break the solver either, nor what the server works out itself."""
    situation = Situation(case, parse_disruption(load_json(file.content, file.name), case))
    impact(situation)
    solve(situation, Budget(evaluations=2))


def _result(file):
    with TemporaryDirectory() as folder:
        (path := Path(folder, file.name)).write_bytes(file.content)
        read_result(path)


def _plans():
    result = json.loads((SEEDS / "result.json").read_text())
    return [File("plan.json", json.dumps(plan).encode()) for plan in result["plans"]]


def _live_feeds():
    texts = _files(_DATA / "live", "*.textproto")
    parsed = (text_format.Parse(file.content, FeedMessage()) for file in texts)
    return [File("live.pb", feed.SerializePartialToString()) for feed in parsed]


def _spoil_live(name, data, random):
    feed = FeedMessage.FromString(data)
    for _ in range(random.randint(1, 4)):
        spoil_message(feed, random)
    data = feed.SerializePartialToString()
    return spoil_bytes(data, random) if random.random() < 0.2 else data


def _live(file):
    messages.live_feed(file.content, file.name)
    case = orchard()
    for each in case, replace(case, settings=case.settings.model_copy(update={"date": None})):
        live = match_feed(decode(file.content), each)
        live.late(live.now or 0)
        assert all(isinstance(remark, str) for remark in live.remarks)


def _workbooks():
    made = {"a.ods": open_document(), "a.xls": old_workbook(), "a.xlsb": binary_workbook()}
    return [*map(File, made, made.values()), *_files(_DATA, "inputs/workbook-times/*.xlsx")]


def _cases():
    return [_zipped(SEEDS / "case"), _zipped(SEEDS / "case"), _zipped(EXAMPLES / "tiny")]


def _rotations():
    return [File("rotations.csv", rotations_as_csv(made_up_rotations(_railway())))]


def _named(pattern):
    return cache(lambda: _files(SEEDS, pattern))


TARGETS = {
    "case": Target(cache(_cases), lambda file: _kept(files.case(file))),
    "case-workbook": Target(
        cache(lambda: [File("case.xlsx", case_to_workbook(_railway()))]),
        lambda file: _kept(files.case(file)),
    ),
    "workbook": Target(cache(_workbooks), lambda file: read_workbook(file.content, file.name)),
    "feed": Target(cache(lambda: [_zipped(SEEDS / "feed")]), _feed),
    "counts": Target(_named("counts-*.csv"), lambda file: _version(Edits(), Counts(file))),
    "profile": Target(
        _named("profile.csv"),
        lambda file: _version(Edits(), Counts(*_files(SEEDS, "counts-matrix.csv"), file)),
    ),
    "names": Target(_named("names.csv"), lambda file: _version(files.names(file), None)),
    "duties": Target(
        _named("case/duties.csv"),
        lambda file: _version(Edits.of(files.duties(file, _railway())), None),
    ),
    "rotations": Target(
        cache(_rotations),
        lambda file: _version(Edits.of(files.rotations(file, _railway())), None),
    ),
    "edits": Target(_named("edits-*.json"), _edits),
    "disruption": Target(_named("disruption-*.json"), _disruption),
    "plan": Target(cache(_plans), lambda f: parse_plan(load_json(f.content, f.name), _railway())),
    "result": Target(_named("result.json"), _result),
    "live": Target(cache(_live_feeds), _live, _spoil_live),
    "solved-case": Target(
        cache(lambda: [_zipped(SEEDS / "case")]), lambda file: _solved(files.case(file), _CLOSURE)
    ),
    "solved-disruption": Target(_named("disruption-*.json"), lambda f: _solved(_railway(), f)),
}
