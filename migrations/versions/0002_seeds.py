"""Solves that are spread over workers as seeds, and a time limit for each search."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    with op.batch_alter_table("jobs", table_kwargs={"sqlite_autoincrement": True}) as jobs:
        jobs.add_column(sa.Column("parent_id", sa.Integer))
        jobs.add_column(sa.Column("seeds", sa.Integer, nullable=False, server_default="1"))
        jobs.add_column(sa.Column("most_seconds", sa.Double))
        jobs.create_foreign_key("fk_jobs_parent_id", "jobs", ["parent_id"], ["id"])
        jobs.create_index("ix_jobs_parent_id", ["parent_id"])
