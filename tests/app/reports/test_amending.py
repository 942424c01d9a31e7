"""Whatever a file or the API can report, the form shows and sends back unchanged."""

import random
from dataclasses import replace

import pytest

from app.reports import reports
from tests.app import rows
from tests.app.page_text import words
from tests.app.report_fields import as_filled_in
from tests.app.rows import add_network, reported
from tests.app.sqlite_only import database_url as database_url
from tests.builders import example
from turnout.formats.disruptions import parse_disruption

PERIOD = {"start": "06:55", "end": "08:20"}
STAGES = [
    {"start": "07:20", "tracks": 3, "speed_kmh": 40},
    {"start": "07:30"},
    {"start": "07:40", "tracks": 2},
    {"start": "08:00:30", "tracks": 0, "speed_kmh": 60},
]
STATION_STAGES = [{"start": "08:00", "platforms_left": 1}, {"start": "08:30", "platforms": 1}]
ENTRIES = [
    ("closures", {"between": ["LAU", "REN"], "traps": True, **PERIOD}),
    ("closures", {"at": "MON", "start": "07:00:30", "latest_end": "09:00"}),
    ("closures", {"between": ["REN", "MOR"], "tracks": 1, "speed_kmh": 32.123456789, **PERIOD}),
    ("closures", {"between": ["MOR", "REN"], "tracks": 3, "setup_minutes": 100 / 60, **PERIOD}),
    ("closures", {"between": ["VEV", "MON"], "tracks": 2, **PERIOD}),
    ("closures", {"at": "LAU", "platforms": 1, **PERIOD}),
    ("closures", {"at": "VEV", "evacuated": True, "stages": STATION_STAGES, "start": "06:55"}),
    ("closures", {"between": ["REN", "MOR"], "stages": STAGES, **PERIOD}),
    ("cancellations", {"train": "S2-VAL-0810"}),
    ("cancellations", {"train": "S3-VIL-0851", "ends_at": "LAU"}),
    ("cancellations", {"train": "S3-VIL-0851", "starts_at": "VEV"}),
    ("failures", {"train": "S3-VIL-0751", "at": "VIL", "start": "07:40"}),
    ("no_stops", {"at": "MOR", "start": "06:00", "end": "06:30"}),
    ("speed_limits", {"between": ["VEV", "LAU"], "speed_kmh": 30, "setup_minutes": 5, **PERIOD}),
    ("failures", {"train": "S2-VAL-0610", "after": "REN", **PERIOD}),
    ("failures", {"train": "S2-VAL-0710", "at": "LAU", "start": "08:00"}),
    ("delays", {"train": "S2-VAL-0610", "station": "COS", "minutes": 412 / 60}),
    ("delays", {"train": "S2-VAL-0710", "station": "VAL", "minutes": 0}),
    ("fleet", {"lines": ["S3", "S2"], "start": "07:00", "end": "10:00", "keep": 1}),
    ("fleet", {"line": "S1", "start": "07:00", "end": "10:00", "units": 1}),
]


@pytest.fixture
def case():
    """Vaud, with four tracks from Morges to Renens."""
    vaud = example("vaud").case
    sections = tuple(
        replace(section, tracks=4) if section.ends == {"MOR", "REN"} else section
        for section in vaud.network.sections
    )
    return replace(vaud, network=replace(vaud.network, sections=sections))


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_is_amended_without_loss(client, store, case, seed):
    chance = random.Random(seed)
    written = chance.choice([{}, {"now": "06:55"}, {"now": "06:54:20", "until": "11:00"}])
    for key, entry in chance.sample(ENTRIES, chance.randint(2, 6)) if seed else ENTRIES:
        written.setdefault(key, []).append(entry)
    disruption = parse_disruption(written, case)
    reports.file(store, rows.filing(store, add_network(store, case), disruption))

    sent = as_filled_in(client.get("/networks/1/report?like=1"))
    preview = words(client.post("/parts/networks/1/impact", data=sent))
    answer = client.post("/networks/1/report?like=1", data=sent | {"cause": "Ice"})

    assert all(trouble.line(case) in preview for trouble in disruption.troubles)
    assert answer.url.path == "/solves/1", words(answer)
    assert len(rows.stored(store)) == 2
    assert reported(store) == disruption
