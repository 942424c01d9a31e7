"""Feeds that outlast one import, and versions that know what they were made from."""

import hashlib

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

TIME = sa.DateTime(timezone=True)
LASTING_IDS = {"sqlite_autoincrement": True}


def upgrade() -> None:
    files = op.create_table(
        "files",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    feeds = op.create_table(
        "feeds",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, sa.ForeignKey("files.digest"), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        **LASTING_IDS,
    )
    # SQLite would otherwise put the new columns after the table's constraints.
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    with op.batch_alter_table("timetables", recreate=recreate, table_kwargs=LASTING_IDS) as table:
        table.add_column(sa.Column("change", sa.Text))
        table.add_column(sa.Column("recipe", sa.JSON))
    op.add_column("uploads", sa.Column("feed_id", sa.Integer))
    op.add_column("uploads", sa.Column("network_id", sa.Integer))
    op.add_column("uploads", sa.Column("counts", sa.JSON))
    _move_files(op.get_bind(), files, feeds)
    with op.batch_alter_table("uploads", table_kwargs=LASTING_IDS) as uploads:
        for column in "feed_name", "feed", "demand_name", "demand":
            uploads.drop_column(column)
        uploads.alter_column("feed_id", nullable=False)
        uploads.create_foreign_key("fk_uploads_feed_id", "feeds", ["feed_id"], ["id"])
        uploads.create_foreign_key("fk_uploads_network_id", "networks", ["network_id"], ["id"])


def _move_files(connection: sa.Connection, files: sa.Table, feeds: sa.Table) -> None:
    uploads = sa.table(
        "uploads",
        *map(sa.column, ("id", "feed_name", "demand_name", "feed_id")),
        *(sa.column(name, sa.LargeBinary) for name in ("feed", "demand")),
        sa.column("created_at", TIME),
        sa.column("counts", sa.JSON),
    )

    def keep(content: bytes) -> str:
        digest = hashlib.sha256(content).hexdigest()
        if connection.scalar(sa.select(files.c.digest).filter_by(digest=digest)) is None:
            connection.execute(files.insert().values(digest=digest, content=content))
        return digest

    # One at a time, as an upload can have hundreds of megabytes.
    for id in connection.scalars(sa.select(uploads.c.id).order_by(uploads.c.id)).all():
        old = connection.execute(uploads.select().filter_by(id=id)).one()
        feed = {"name": old.feed_name, "digest": keep(old.feed), "created_at": old.created_at}
        moved = {"feed_id": connection.scalar(feeds.insert().values(feed).returning(feeds.c.id))}
        if old.demand is not None:
            moved["counts"] = {"table": {"name": old.demand_name, "digest": keep(old.demand)}}
        connection.execute(uploads.update().filter_by(id=id).values(moved))
