"""A network's state follows from a list of events, which this makes from what was stored.

Disruptions and adoptions no longer change, so the columns that did change go.
"""

import datetime as dt
import io
import re
import tomllib
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

TIME = sa.DateTime(timezone=True)
LASTING_IDS = {"sqlite_autoincrement": True}
UNKNOWN = "(not recorded)"
LONGEST_DAY = 28 * 3600

Row = dict[str, Any]


def upgrade() -> None:
    _add_columns()
    events = _create_tables()
    stored = _Stored()
    made = sorted(stored.events(), key=lambda event: event["at"])
    for event in made:
        op.get_bind().execute(events.insert().values(event))
    stored.fill_columns()
    _drop_columns()


def _altering(name: str) -> Any:
    # SQLite would otherwise put the new columns after the table's constraints.
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    return op.batch_alter_table(name, recreate=recreate, table_kwargs=LASTING_IDS)


def _add_columns() -> None:
    with _altering("timetables") as table:
        table.add_column(
            sa.Column("is_version", sa.Boolean, nullable=False, server_default=sa.true())
        )
        table.drop_constraint("uq_timetables_network_id_version", type_="unique")
        table.create_index("ix_timetables_network_id_version", ["network_id", "version"])
    with _altering("disruptions") as table:
        table.add_column(
            sa.Column("purpose", sa.String(20), nullable=False, server_default="report")
        )
        table.add_column(sa.Column("day", sa.Date))
    with _altering("jobs") as table:
        table.add_column(sa.Column("timetable_id", sa.Integer))
        table.add_column(sa.Column("day", sa.Date))
        table.add_column(sa.Column("asked_by", sa.Text))
        table.create_foreign_key("fk_jobs_timetable_id", "timetables", ["timetable_id"], ["id"])
    with _altering("adoptions") as table:
        table.add_column(sa.Column("follows_id", sa.Integer))
        table.create_foreign_key("fk_adoptions_follows_id", "adoptions", ["follows_id"], ["id"])


def _drop_columns() -> None:
    with _altering("disruptions") as table:
        table.drop_column("state")
        table.drop_column("closed_time")
    with _altering("adoptions") as table:
        for name in "ended_by", "ended_at", "is_withdrawn":
            table.drop_column(name)


def _create_tables() -> sa.Table:
    op.create_table(
        "sightings",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("network_id", sa.Integer, sa.ForeignKey("networks.id"), nullable=False),
        sa.Column("timetable_id", sa.Integer, sa.ForeignKey("timetables.id"), nullable=False),
        sa.Column("at", TIME, nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("time", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_index("ix_sightings_network_id_day", "sightings", ["network_id", "day"])
    events = op.create_table(
        "events",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("network_id", sa.Integer, sa.ForeignKey("networks.id"), nullable=False),
        sa.Column("at", TIME, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("time", sa.Integer),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("incident_id", sa.Integer, sa.ForeignKey("disruptions.id")),
        sa.Column("disruption_id", sa.Integer, sa.ForeignKey("disruptions.id")),
        sa.Column("adoption_id", sa.Integer, sa.ForeignKey("adoptions.id")),
        sa.Column("timetable_id", sa.Integer, sa.ForeignKey("timetables.id")),
        sa.Column("details", sa.JSON, nullable=False),
        **LASTING_IDS,
    )
    op.create_index("ix_events_network_id_id", "events", ["network_id", "id"])
    return events


class _Stored:
    """What the database holds, without its large values."""

    def __init__(self) -> None:
        self._database, self._now = op.get_bind(), dt.datetime.now(dt.UTC)
        self._schema = sa.MetaData()
        self._schema.reflect(self._database)
        self._timetables = self._rows("timetables", but=("case_zip", "recipe", "notes"))
        self._reports = self._rows("disruptions")
        self._adoptions = self._rows("adoptions", but=("plan",))
        self._jobs = self._rows("jobs", but=("locks", "precedents", "budget", "problems"))
        self._audit = list(self._rows("audit_entries").values())
        sources = self._schema.tables["sources"].c
        copies = sa.select(sources.network_id).where(sources.rehearses_id.is_not(None))
        self._rehearsals = set(self._database.scalars(copies))
        latest = {each["network_id"]: each["id"] for each in self._timetables.values()}
        self._zones = {network: self._zone(timetable) for network, timetable in latest.items()}
        self._versions: dict[int, list[Row]] = defaultdict(list)
        for row in self._reports.values():
            self._versions[row["first_id"] or row["id"]].append(row)
        self._plans: dict[int, list[Row]] = defaultdict(list)
        for plan in self._adoptions.values():
            for incident in self._incidents_of(plan):
                self._plans[incident].append(plan)
        self._said = self._index_audit()

    def _rows(self, name: str, but: tuple[str, ...] = ()) -> dict[int, Row]:
        table = self._schema.tables[name]
        query = sa.select(*(each for each in table.c if each.name not in but)).order_by(table.c.id)
        rows = self._database.execute(query).mappings()
        return {row["id"]: {key: _in_utc(value) for key, value in row.items()} for row in rows}

    def _zone(self, timetable_id: int) -> ZoneInfo:
        table = self._schema.tables["timetables"].c
        packed = self._database.scalar(sa.select(table.case_zip).where(table.id == timetable_id))
        with zipfile.ZipFile(io.BytesIO(packed)) as case:
            return ZoneInfo(
                tomllib.loads(case.read("settings.toml").decode()).get("timezone", "UTC")
            )

    def _index_audit(self) -> dict[tuple[str, int], Row]:
        """By what each entry made or closed."""
        patterns = {
            "filed": r"disruption\.(?:report disruption|change disruption \d+, now) (\d+)",
            "closed": r"disruption\.close disruption (\d+)",
            "version": r"(?:network\.\w+|timetable\.upload) timetable (\d+)",
            "import": r"network\.import job (\d+)",
        }
        found = {}
        for entry in self._audit:
            for what, pattern in patterns.items():
                if match := re.match(pattern, f"{entry['action']} {entry['subject']}"):
                    found[what, int(match[1])] = entry
        return found

    def _who(self, what: str, row_id: int | None) -> str:
        return str(self._said.get((what, row_id or 0), {}).get("actor", UNKNOWN))

    def _network_of(self, report: Row) -> int:
        return int(self._timetables[report["timetable_id"]]["network_id"])

    def _incidents_of(self, plan: Row) -> set[int]:
        return {self._reports[each]["first_id"] or each for each in plan["disruption_ids"]}

    def _date(self, network_id: int, moment: dt.datetime) -> dt.date:
        return moment.astimezone(self._zones[network_id]).date()

    def _day_of(self, versions: list[Row]) -> dt.date:
        """With no date, that of its last plan, or else the one on which it was written."""
        first, plans = versions[0], self._plans[versions[0]["id"]]
        written = self._date(self._network_of(first), first["created_at"])
        return self._timetables[first["timetable_id"]]["date"] or (
            plans[-1]["day"] if plans else written
        )

    def _is_over(self, versions: list[Row]) -> bool:
        last = versions[-1]
        entries = [e for v in last["content"].values() for e in (v if isinstance(v, list) else [v])]
        ends = [entry.get("end") for entry in entries if isinstance(entry, dict)]
        end = max(_seconds(each) if each else LONGEST_DAY for each in ends)
        noon = dt.datetime.combine(
            self._day_of(versions), dt.time(12), self._zones[self._network_of(last)]
        )
        return (
            last["state"] != "open" or noon.timestamp() - 12 * 3600 + end <= self._now.timestamp()
        )

    def _purpose(self, versions: list[Row]) -> str:
        first = versions[0]
        if first["state"] == "playbook":
            return "playbook"
        if self._plans[first["id"]] or first["is_alert"]:
            return "report"
        return "what_if" if first["example"] or self._is_over(versions) else "report"

    def events(self) -> Iterator[Row]:
        yield from self._timetable_events()
        for versions in self._versions.values():
            if self._purpose(versions) == "report":
                yield from self._report_events(versions)
        yield from self._plan_events()
        yield from self._other_entries()

    def _timetable_events(self) -> Iterator[Row]:
        imports = {job["upload_id"]: job["id"] for job in self._jobs.values() if job["upload_id"]}
        dates: dict[int, dt.date | None] = {}
        for row in self._timetables.values():
            network, at = row["network_id"], row["created_at"]
            today, details = self._date(network, at), {}
            is_move = network not in dates or dates[network] != row["date"]
            if is_move and network not in self._rehearsals:
                details["follows"] = (today - (row["date"] or today)).days <= 1
            dates[network] = row["date"]
            by = (
                self._who("import", imports.get(row["upload_id"]))
                if row["upload_id"]
                else self._who("version", row["id"])
            )
            text = ": ".join(filter(None, (f"Timetable version {row['version']}", row["change"])))
            about = {"day": row["date"] or today, "timetable_id": row["id"], "details": details}
            yield _event(network, at, by, "timetable.changed", text, **about)
        for network in self._rehearsals:
            # A rehearsal's day is that of its plans, as it never moves on.
            standing = [
                p
                for p in self._adoptions.values()
                if p["network_id"] == network and not p["ended_at"]
            ]
            latest = max(t["id"] for t in self._timetables.values() if t["network_id"] == network)
            if standing and dates[network] is None:
                day = standing[-1]["day"]
                at, text = standing[-1]["adopted_at"], f"{day:%A} {day} is rehearsed"
                yield _event(
                    network, at, "(Turnout)", "day.started", text, day=day, timetable_id=latest
                )

    def _report_events(self, versions: list[Row]) -> Iterator[Row]:
        first, last = versions[0], versions[-1]
        network, about = (
            self._network_of(first),
            {"day": self._day_of(versions), "incident_id": first["id"]},
        )
        for row in versions:
            kind, by, verb = "report.filed", self._who("filed", row["id"]), "Reported"
            if row is not first:
                kind, verb = "report.amended", "Amended to"
            elif row["is_alert"]:
                kind, by, verb = "alert.raised", "(live data)", "A delay will spread:"
            time = _seconds(row["content"]["now"]) if row["content"].get("now") else None
            text = f"{verb} {row['place']} ({row['period']})"
            yield _event(
                network,
                row["created_at"],
                by,
                kind,
                text,
                time=time,
                disruption_id=row["id"],
                **about,
            )
        name, about["disruption_id"] = f"{last['place']} ({last['period']})", last["id"]
        plans = self._plans[first["id"]]
        if closing := self._said.get(("closed", last["id"])):
            at, by, time = closing["at"], closing["actor"], last["closed_time"]
            yield _event(network, at, by, "report.closed", f"Closed {name}", time=time, **about)
        elif last["state"] != "open" or (
            self._is_over(versions) and not any(map(self._stands, plans))
        ):
            ends = [plan["ended_at"] or plan["adopted_at"] for plan in plans]
            at = max([last["created_at"], *ends]) + dt.timedelta(milliseconds=1)
            kind = (
                "alert.replaced"
                if last["is_alert"] and last["state"] == "replaced"
                else "report.lapsed"
            )
            yield _event(network, at, "(Turnout)", kind, f"{name} was over", **about)

    def _stands(self, plan: Row) -> bool:
        """Whether it had not ended, and its network had not moved to another day."""
        own = [
            each for each in self._timetables.values() if each["network_id"] == plan["network_id"]
        ]
        return plan["ended_at"] is None and own[-1]["date"] in (None, plan["day"])

    def _plan_events(self) -> Iterator[Row]:
        """All that stood were ended at once. Only the last of those was in force, and so ended."""
        changes = [(each["adopted_at"], 0, each["id"]) for each in self._adoptions.values()]
        changes += ((p["ended_at"], 1, -p["id"]) for p in self._adoptions.values() if p["ended_at"])
        standing: dict[tuple[int, dt.date], list[Row]] = defaultdict(list)
        for at, is_end, key in sorted(changes):
            plan = self._adoptions[abs(key)]
            network, stack = plan["network_id"], standing[plan["network_id"], plan["day"]]
            about, name = {"day": plan["day"], "adoption_id": plan["id"]}, f"“{plan['summary']}”"
            if not is_end:
                plan["follows_id"] = stack[-1]["id"] if stack else None
                stack.append(plan)
                text = f"Adopted: {plan['summary']}"
                yield _event(
                    network, at, plan["adopted_by"], "plan.adopted", text, time=plan["now"], **about
                )
            elif stack and stack[-1] is plan and plan["is_withdrawn"]:
                stack.pop()
                yield _event(
                    network,
                    at,
                    plan["ended_by"],
                    "plan.withdrawn",
                    f"Withdrew the plan {name}",
                    **about,
                )
                if stack:
                    text, about["adoption_id"] = (
                        f"The plan “{stack[-1]['summary']}” is in force again",
                        stack[-1]["id"],
                    )
                    yield _event(network, at, plan["ended_by"], "plan.reinstated", text, **about)
            elif stack and stack[-1] is plan:
                stack.clear()
                yield _event(
                    network, at, plan["ended_by"], "plan.ended", f"The plan {name} ended", **about
                )
        for stack in filter(None, standing.values()):
            if not self._stands(plan := stack[-1]):
                text, about = (
                    f"The plan “{plan['summary']}” expired with its day",
                    {"day": plan["day"]},
                )
                yield _event(
                    plan["network_id"],
                    self._now,
                    "(Turnout)",
                    "plan.expired",
                    text,
                    adoption_id=plan["id"],
                    **about,
                )

    def _other_entries(self) -> Iterator[Row]:
        """What the audit log has on live data. Its other entries have made events above."""
        texts = {
            "live.set": "Set the live source",
            "live.upload": "Sent live data as a file",
            "live.forget": "Forgot the live data",
        }
        for entry in self._audit:
            named = re.search(r"^network (\d+)|, for network (\d+)$", entry["subject"])
            if (
                entry["action"] in texts
                and named
                and (network := int(named[1] or named[2])) in self._zones
            ):
                day = self._date(network, entry["at"])
                yield _event(
                    network,
                    entry["at"],
                    entry["actor"],
                    "live.changed",
                    texts[entry["action"]],
                    day=day,
                )

    def fill_columns(self) -> None:
        for versions in self._versions.values():
            purpose, date = (
                self._purpose(versions),
                self._timetables[versions[0]["timetable_id"]]["date"],
            )
            for row in versions:
                row["day"] = self._day_of(versions) if purpose == "report" else date
                self._set("disruptions", row["id"], purpose=purpose, day=row["day"])
        for plan in self._adoptions.values():
            self._set("adoptions", plan["id"], follows_id=plan["follows_id"])
        imported = {
            each["upload_id"]: each["id"] for each in self._timetables.values() if each["upload_id"]
        }
        for job in self._jobs.values():
            if report := self._reports.get(job["disruption_id"]):
                self._set("jobs", job["id"], timetable_id=report["timetable_id"], day=report["day"])
            elif job["upload_id"]:
                made = imported.get(job["upload_id"])
                self._set(
                    "jobs", job["id"], timetable_id=made, asked_by=self._who("import", job["id"])
                )

    def _set(self, name: str, row_id: int, **values: object) -> None:
        table = self._schema.tables[name]
        self._database.execute(table.update().where(table.c.id == row_id).values(values))


def _event(network_id: int, at: dt.datetime, by: str, kind: str, text: str, **more: Any) -> Row:
    return {
        "network_id": network_id,
        "at": at,
        "actor": by,
        "kind": kind,
        "text": text,
        "details": {},
    } | more


def _in_utc(value: Any) -> Any:
    """SQLite keeps no zone."""
    if not isinstance(value, dt.datetime):
        return value
    return value.astimezone(dt.UTC) if value.tzinfo else value.replace(tzinfo=dt.UTC)


def _seconds(time: str) -> int:
    hours, minutes, *seconds = map(int, time.split(":"))
    return 3600 * hours + 60 * minutes + sum(seconds)
