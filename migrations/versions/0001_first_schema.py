"""Networks, uploads, timetables, disruptions, jobs, results and plans."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "networks",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("example", sa.Text, unique=True),
        sa.Column("created_at", TIME, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "uploads",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("capacity", sa.Integer),
        sa.Column("routes", sa.JSON, nullable=False),
        sa.Column("feed_name", sa.Text, nullable=False),
        sa.Column("feed", sa.LargeBinary, nullable=False),
        sa.Column("demand_name", sa.Text),
        sa.Column("demand", sa.LargeBinary),
        sa.Column("created_at", TIME, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "timetables",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("network_id", sa.Integer, sa.ForeignKey("networks.id"), nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("date", sa.Date),
        sa.Column("case_zip", sa.LargeBinary, nullable=False),
        sa.Column("notes", sa.JSON, nullable=False),
        sa.Column("upload_id", sa.Integer, sa.ForeignKey("uploads.id")),
        sa.Column("created_at", TIME, nullable=False),
        sa.UniqueConstraint("network_id", "version"),
        sa.Index("ix_timetables_upload_id", "upload_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "disruptions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("timetable_id", sa.Integer, sa.ForeignKey("timetables.id"), nullable=False),
        sa.Column("place", sa.Text, nullable=False),
        sa.Column("period", sa.Text, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
        sa.Column("example", sa.Text),
        sa.Column("created_at", TIME, nullable=False),
        sa.UniqueConstraint("timetable_id", "example"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("disruption_id", sa.Integer, sa.ForeignKey("disruptions.id")),
        sa.Column("upload_id", sa.Integer, sa.ForeignKey("uploads.id")),
        sa.Column("budget", sa.JSON, nullable=False),
        sa.Column("priority", sa.Integer, nullable=False),
        sa.Column("state", sa.String(20), nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("worker", sa.Text),
        sa.Column("lease_until", TIME),
        sa.Column("stop_requested", sa.Boolean, nullable=False),
        sa.Column("progress", sa.Double),
        sa.Column("activity", sa.Text, nullable=False),
        sa.Column("problems", sa.JSON, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("started_at", TIME),
        sa.Column("finished_at", TIME),
        sa.Index("ix_jobs_disruption_id", "disruption_id"),
        sa.Index("ix_jobs_state_priority", "state", "priority"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "results",
        sa.Column("job_id", sa.Integer, sa.ForeignKey("jobs.id"), primary_key=True),
        sa.Column("turnout_version", sa.Text, nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("outline", sa.LargeBinary, nullable=False),
        sa.Column("updated_at", TIME, nullable=False),
    )
    op.create_table(
        "plans",
        sa.Column("job_id", sa.Integer, sa.ForeignKey("results.job_id"), primary_key=True),
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
