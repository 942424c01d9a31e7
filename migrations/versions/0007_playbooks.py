"""Playbooks, and the entry and the locks that a solve starts from."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

LASTING_IDS = {"sqlite_autoincrement": True}


def upgrade() -> None:
    # SQLite would otherwise put the new columns after the table's constraints.
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    with op.batch_alter_table("jobs", recreate=recreate, table_kwargs=LASTING_IDS) as table:
        table.add_column(sa.Column("locks", sa.JSON))
        table.add_column(sa.Column("precedents", sa.JSON))
    op.create_table(
        "playbooks",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "timetable_id", sa.Integer, sa.ForeignKey("timetables.id"), nullable=False, index=True
        ),
        sa.Column("start", sa.Integer, nullable=False),
        sa.Column("end", sa.Integer, nullable=False),
        sa.Column("seconds", sa.Double),
        sa.Column("evaluations", sa.BigInteger),
        sa.Column("is_stopped", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        **LASTING_IDS,
    )
    op.create_table(
        "playbook_entries",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "playbook_id", sa.Integer, sa.ForeignKey("playbooks.id"), nullable=False, index=True
        ),
        sa.Column("stations", sa.JSON, nullable=False),
        sa.Column("disruption_id", sa.Integer, sa.ForeignKey("disruptions.id"), nullable=False),
        sa.Column("job_id", sa.Integer, sa.ForeignKey("jobs.id"), index=True),
        sa.Column("outcome", sa.JSON),
        sa.Column("precedent", sa.JSON),
        **LASTING_IDS,
    )
