"""A live source knows how fresh its feed is and how to ask for the next. Rehearsals have owners."""

import datetime as dt

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

TIME = sa.DateTime(timezone=True)
TEXTS = "trip_id_affix", "rehearsed_by", "feed_digest", "updates_digest", "etag", "last_modified"
CURRENT = dt.timedelta(minutes=15)

sources = sa.table(
    "sources",
    sa.column("network_id", sa.Integer),
    sa.column("is_capture", sa.Boolean),
    *(sa.column(name, TIME) for name in ("made_at", "received_at", "fresh_at")),
)


def upgrade() -> None:
    with op.batch_alter_table("sources") as table:
        for name in TEXTS:
            table.add_column(sa.Column(name, sa.Text))
        for name in "is_capture", "is_file":
            table.add_column(sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
        table.add_column(sa.Column("fresh_at", TIME))
        table.add_column(sa.Column("seconds_off", sa.BigInteger))
        table.drop_constraint("uq_sources_rehearses_id", type_="unique")
        table.create_unique_constraint(
            "uq_sources_rehearses_id_rehearsed_by", ["rehearses_id", "rehearsed_by"]
        )
    database = op.get_bind()
    for held in database.execute(
        sa.select(sources).where(sources.c.received_at.is_not(None))
    ).all():
        made = held.made_at or held.received_at
        change = sources.update().where(sources.c.network_id == held.network_id)
        is_capture = abs(made - held.received_at) > CURRENT
        database.execute(change.values(fresh_at=made, is_capture=is_capture))
