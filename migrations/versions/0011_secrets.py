"""The addresses and keys of live sources are encrypted. An idempotency key names what it made."""

import sqlalchemy as sa
from alembic import context, op

revision = "0011"
down_revision = "0010"

sources = sa.table("sources", *map(sa.column, ("network_id", "sealed_url", "sealed_key")))


def upgrade() -> None:
    for name in "url", "key":
        op.alter_column("sources", name, new_column_name=f"sealed_{name}")
    database = op.get_bind()
    for network_id, url, key in database.execute(sa.select(sources)).all():
        seal = context.config.attributes["vault"].seal
        change = sources.update().where(sources.c.network_id == network_id)
        database.execute(change.values(sealed_url=seal(url), sealed_key=seal(key)))

    op.execute("DELETE FROM idempotency_keys WHERE created_id IS NULL")
    with op.batch_alter_table("idempotency_keys") as table:
        table.alter_column("created_id", existing_type=sa.Integer, nullable=False)
