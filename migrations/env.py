"""Alembic's entry point. `app.shared.store.migrate` gives it the connection."""

from alembic import context

from app.ops.store.schema import SCHEMA

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=SCHEMA,
    # SQLite alters a table by copying it.
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
