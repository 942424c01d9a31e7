"""Live sources, adopted plans, disruptions that change, and what each solve started from."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

TIME = sa.DateTime(timezone=True)
LASTING_IDS = {"sqlite_autoincrement": True}


def upgrade() -> None:
    # SQLite would otherwise put the new columns after the table's constraints.
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    with op.batch_alter_table("disruptions", recreate=recreate, table_kwargs=LASTING_IDS) as table:
        table.add_column(sa.Column("state", sa.String(20), nullable=False, server_default="open"))
        table.add_column(sa.Column("first_id", sa.Integer))
        table.add_column(
            sa.Column("is_alert", sa.Boolean, nullable=False, server_default=sa.false())
        )
        table.add_column(sa.Column("closed_time", sa.Integer))
        table.create_foreign_key("fk_disruptions_first_id", "disruptions", ["first_id"], ["id"])
    with op.batch_alter_table("jobs", recreate=recreate, table_kwargs=LASTING_IDS) as table:
        table.add_column(sa.Column("start", sa.JSON))
    op.create_table(
        "sources",
        sa.Column("network_id", sa.Integer, sa.ForeignKey("networks.id"), primary_key=True),
        sa.Column("url", sa.Text),
        sa.Column("key_header", sa.Text),
        sa.Column("key", sa.Text),
        sa.Column("every_seconds", sa.Integer, nullable=False),
        sa.Column("is_public", sa.Boolean, nullable=False),
        sa.Column("rehearses_id", sa.Integer, sa.ForeignKey("networks.id"), unique=True),
        sa.Column("rehearsal", sa.JSON),
        sa.Column("poll_at", TIME),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("failure", sa.Text),
        sa.Column("feed", sa.LargeBinary),
        sa.Column("made_at", TIME),
        sa.Column("received_at", TIME),
        sa.Column("day", sa.Date),
        sa.Column("alerted", sa.JSON, nullable=False),
    )
    op.create_table(
        "adoptions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "network_id", sa.Integer, sa.ForeignKey("networks.id"), nullable=False, index=True
        ),
        sa.Column("timetable_id", sa.Integer, sa.ForeignKey("timetables.id"), nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("job_id", sa.Integer, sa.ForeignKey("jobs.id"), nullable=False),
        sa.Column("plan_id", sa.Text, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("plan", sa.LargeBinary, nullable=False),
        sa.Column("since", sa.Integer, nullable=False),
        sa.Column("now", sa.Integer),
        sa.Column("disruption_ids", sa.JSON, nullable=False),
        sa.Column("late", sa.JSON, nullable=False),
        sa.Column("adopted_by", sa.Text, nullable=False),
        sa.Column("adopted_at", TIME, nullable=False),
        sa.Column("ended_by", sa.Text),
        sa.Column("ended_at", TIME),
        sa.Column("is_withdrawn", sa.Boolean, nullable=False),
        **LASTING_IDS,
    )
