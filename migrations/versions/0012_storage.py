"""Networks can be archived, and results compacted or cleared. Indexes for a long history."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

TIME = sa.DateTime(timezone=True)
INDEXES = (
    ("adoptions", "job_id"),
    ("disruptions", "first_id"),
    ("disruptions", "purpose", "example"),
    ("events", "adoption_id"),
    ("events", "disruption_id"),
    ("events", "incident_id"),
    ("events", "timetable_id"),
    ("sightings", "timetable_id"),
    ("timetables", "network_id", "date"),
    ("timetables", "network_id", "is_version", "version"),
)


def upgrade() -> None:
    op.add_column("networks", sa.Column("archived_at", TIME))
    op.create_table(
        "plan_bundles",
        sa.Column("job_id", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_plan_bundles"),
        sa.ForeignKeyConstraint(["job_id"], ["results.job_id"], name="fk_plan_bundles_job_id"),
    )
    op.create_table(
        "cleared_results",
        sa.Column("job_id", sa.Integer, nullable=False),
        sa.Column("cleared_at", TIME, nullable=False),
        sa.Column("passenger_minutes_holding", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_cleared_results"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_cleared_results_job_id"),
    )
    op.create_table(
        "retention",
        sa.Column("id", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("days", sa.Integer, nullable=False),
        sa.Column("set_by", sa.Text, nullable=False),
        sa.Column("applied_on", sa.Date),
        sa.PrimaryKeyConstraint("id", name="pk_retention"),
    )
    op.create_table(
        "removed_examples",
        sa.Column("example", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("example", name="pk_removed_examples"),
    )
    op.drop_index("ix_timetables_network_id_version", "timetables")
    for table_name, *columns in INDEXES:
        op.create_index(f"ix_{table_name}_{'_'.join(columns)}", table_name, columns)
